// How an extension has small files stand in for real ones in the history. It is public, and so imports nothing.

/** A real file, and the contents of the stand-in that names one version of it. */
export interface StandInFile {
  readonly path: string;
  readonly standIn: Uint8Array;
}

/** A real file's contents, which may be too large to hold. */
export interface StreamedContents {
  readonly size: number;
  /** Throws, at the latest after the last piece, if the contents are not the ones that were asked for. */
  pieces(): Iterable<Uint8Array>;
}

/** Real files that the working copy needs, since their stand-ins have changed. */
export interface StandInDelivery {
  /** Nothing has their names, but a folder above may be missing. */
  readonly files: readonly (StandInFile & { readonly isExecutable: boolean })[];
  /** How many real files have gone with their stand-ins. */
  readonly removed: number;
  /** Whether an update or a merge asks, as opposed to a revert or a patch. */
  readonly isCheckout: boolean;
  /** To be called as soon as a file is whole. */
  wrote(path: string): void;
}

/** The real contents of one repository. Paths are those of the real files. */
export interface StandInStore {
  /** The stand-in for the working file as it is now. */
  describe(path: string): Uint8Array;
  /** Whether a file that is being added gets a stand-in. */
  claims(path: string, size: number): boolean;
  /** Saves the working file, which is about to be replaced or removed. Throws if it no longer fits the stand-in. */
  keep(file: StandInFile): void;
  /**
   * A changeset is being written with this stand-in. It describes the working `file`, stands for one that is
   * `missing` from the working copy, or comes from the `history`.
   */
  commit(file: StandInFile, origin: "file" | "missing" | "history"): void;
  /** Writes working files. One that cannot be had is reported and left out, which is no failure. */
  deliver(delivery: StandInDelivery): void;
  /** Whether a working file is missing because it could not be had, and not because the user deleted it. */
  isUndelivered(file: StandInFile): boolean;
  /** For `hg cat` and archives. Throws if any cannot be had. */
  open(files: readonly StandInFile[]): StreamedContents[];
  /** Asks the user about a file that both sides of a merge have changed. */
  chooseVersion(
    path: string,
    standIns: Readonly<Record<"base" | "local" | "other", Uint8Array>>,
  ): "local" | "other";
  /** Asks whether a file is to have a stand-in, where only one side of a merge has given it one. */
  chooseStandIn(path: string, side: "local" | "other"): boolean;
}

export interface StandInLayout {
  /** The stand-in of `PATH` is `FOLDER/PATH`. */
  readonly folder: string;
  /** The folder under `.hg` whose `dirstate` has the sizes and times of the real files. */
  readonly stateFolder: string;
  /** A repository gets it with its first stand-in. See `host.requirements`. */
  readonly requirement: string;
  /** What messages call a real file, such as `largefile`. */
  readonly noun: string;
}
