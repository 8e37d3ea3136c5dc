// How an extension takes part in the wire protocol. It is public, and so imports nothing.

/** A command's arguments, by name. */
export type WireValues = Readonly<Record<string, string>>;

/** What a server's command gives. Text keeps any bytes, as `toText` gives them. */
export type WireAnswer =
  | string
  /** For `Remote.download`. The pieces must come to exactly this size. */
  | { readonly size: number; readonly pieces: Iterable<Uint8Array> }
  /** For `Remote.upload`. */
  | { readonly result: number }
  /** The client stops, and shows this to its user. */
  | { readonly error: string };

export interface WireRequest {
  readonly args: WireValues;
  /** Empty unless the command is an upload. It can be read once. */
  readonly body: Iterable<Uint8Array>;
  /** What one of the protocol's own commands answers to these arguments, if that is text. */
  builtIn(command: string): string;
}

/** A command that a server answers over HTTP and ssh. One whose answer is text can be part of a batch. */
export interface WireCommand {
  /** It may be that of one of the protocol's own, which it then replaces. */
  readonly name: string;
  /** A client must give exactly these. */
  readonly arguments: readonly string[];
  /** It is sent with a body, and only by clients that may push. Any other needs the right to pull. */
  readonly isUpload?: boolean;
  answer(request: WireRequest): WireAnswer;
}

/** What `--ssh`, `--remotecmd` and `--insecure` say. */
export interface RemoteOptions {
  readonly ssh?: string;
  readonly remotecmd?: string;
  readonly insecure?: boolean;
}

/** An open connection to another repository. Only one behind HTTP or ssh takes commands. */
export interface Remote {
  /** Without a password. */
  readonly url: string;
  /** What it takes to reach it again. The location has any password that the user has given, so never show it. */
  access(): RemoteOptions & { readonly location: string };
  /** The absolute path of the repository, if it is on this machine. */
  readonly root: string | undefined;
  /** By name. One with no value has the empty string. */
  readonly capabilities: ReadonlyMap<string, string>;
  /** Sends a command whose answer is text. */
  call(command: string, args?: WireValues): Promise<string>;
  /** The answers to many calls of one command, in few round trips. */
  callEach(command: string, calls: readonly WireValues[]): Promise<string[]>;
  /** Hands over the answer as it arrives, after a line with its size. Throws if it ends early. */
  download(command: string, args: WireValues, receive: (piece: Uint8Array) => void): Promise<void>;
  /** Gives the command's result. `read` is called again if the server asks for a login. */
  upload(
    command: string,
    args: WireValues,
    body: { readonly length: number; read(): Iterable<Uint8Array> },
  ): Promise<number>;
  /** Has the program send another command wherever it would send this one of the protocol's own. */
  substitute(command: string, replacement: string): void;
}

/** The other repository of a pull, a push or a clone. Its names are in stored form, and its hashes need not be known here. */
export interface Counterpart {
  /** Its absolute path, or its URL with no user or password. */
  readonly location: string;
  /** The entries of `[paths]` that lead to it. */
  readonly pathNames: readonly string[];
  bookmarks(): Promise<ReadonlyMap<string, string>>;
  branchHeads(): Promise<ReadonlyMap<string, readonly string[]>>;
}
