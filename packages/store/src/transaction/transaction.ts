import { HgError } from "@amalgam/base/errors";
import type { Ui } from "@amalgam/base/ui";
import { formatDescription, newMark } from "./description.ts";
import { cutBack, type Location, locate } from "./journal.ts";
import { JournalWriter } from "./journal-writer.ts";
import { removeSnapshots, restoreDirstate, type SnapshotPlaces, takeSnapshots } from "./snapshots.ts";

export type { Location };

export interface GeneratedFile {
  readonly name: string;
  readonly location: Location;
  /** Called when a hook needs to see the file, and again at the close. */
  contents(): Buffer | string;
  /** Written after the changelog, as files that name changesets must be: bookmarks and the dirstate. */
  readonly afterChangelog?: boolean;
}

/**
 * When a callback runs.
 * - `pending`: before an external hook, to show it what is not written yet.
 * - `validate`: first at the close; it may throw to abort.
 * - `finalize`: at the close, just before the changelog is written.
 * - `close`: once the transaction is final.
 * - `abort`: once the files are back as they were.
 */
export type Stage = "pending" | "validate" | "finalize" | "close" | "abort";

/** The store's own part in a transaction. */
export interface Participant {
  /** Gives whether anything is pending. */
  writePending(transaction: Transaction): boolean;
  finalize(transaction: Transaction): void;
  ended(committed: boolean): void;
}

export interface TransactionOptions {
  readonly name: string;
  readonly places: SnapshotPlaces;
  readonly originalLength: number;
  readonly hasDirstateV2: boolean;
  readonly participant: Participant;
  /** Hears of an abort. */
  readonly report: Ui["warn"];
}

/** A set of changes to the store that happens whole or not at all. Begin one with `Store.begin`. */
export class Transaction {
  readonly name: string;
  /** How many changesets there were at the start. */
  readonly originalLength: number;
  /** What the hooks at its close are told, by lowercase name. */
  readonly hookArguments: Record<string, string> = {};
  private readonly journal: JournalWriter;
  private readonly generated = new Map<string, GeneratedFile>();
  private readonly callbacks = new Map<Stage, Map<string, () => void>>();
  private depth = 1;

  constructor(private readonly options: TransactionOptions) {
    this.name = options.name;
    this.originalLength = options.originalLength;
    if (options.places.store.directory.exists("journal")) {
      throw new HgError("abort", "abandoned transaction found", {
        hint: "run 'hg recover' to clean up transaction",
      });
    }
    const mark = newMark();
    takeSnapshots(options.places, formatDescription(options, mark), options.hasDirstateV2);
    this.journal = new JournalWriter(options.places, mark);
  }

  get running(): boolean {
    return this.depth > 0;
  }

  /** Whether no file has been touched. */
  get isEmpty(): boolean {
    return this.journal.isEmpty && this.generated.size === 0;
  }

  /** Whether a hook has been given pending files to read. */
  get wasShownToHooks(): boolean {
    return this.journal.backups.some(({ name }) => name === "");
  }

  /** Opens an inner level, which needs a `close` of its own. An `abort` at any level ends them all. */
  nest(): this {
    this.requireRunning();
    this.depth++;
    return this;
  }

  /** Runs `callback` at a stage, in the order of registration. A later one with the same key replaces it. */
  on(stage: Stage, key: string, callback: () => void): void {
    const callbacks = this.callbacks.get(stage) ?? new Map<string, () => void>();
    this.callbacks.set(stage, callbacks.set(key, callback));
  }

  /** Call before appending to a store file that is now `size` bytes long. */
  willAppend(name: string, size: number): void {
    this.requireRunning();
    if (this.journal.sizes.has(name) || this.journal.hasBackup(name, "store")) return;
    this.journal.recordSizes([[name, size]]);
  }

  /** Appends to a store file, such as `obsstore`. */
  append(name: string, contents: Uint8Array | string): void {
    const { store } = this.options.places;
    const encoded = store.encode(name);
    this.willAppend(name, store.directory.stat(encoded)?.size ?? 0);
    store.register(name);
    store.directory.append(encoded, contents);
  }

  /** Call before replacing or removing a file. */
  backup(name: string, location: Location): void {
    this.requireRunning();
    if (this.journal.hasBackup(name, location)) return;
    const size = location === "store" ? this.journal.sizes.get(name) : undefined;
    if (size === undefined) {
      this.journal.backUp(name, location);
    } else if (size > 0) {
      const [directory, file] = locate(this.options.places, location, name);
      this.journal.backUpContents(name, directory.read(file).subarray(0, size));
    }
  }

  /** Has a file removed when the transaction ends, either way. */
  addTemporary(name: string, location: Location): void {
    this.requireRunning();
    this.journal.recordTemporary(name, location);
  }

  /** Has a file written at the close. Hooks see it before that as `<name>.pending`. */
  generate(file: GeneratedFile): void {
    this.requireRunning();
    this.generated.set(`${file.location}/${file.name}`, file);
  }

  /** Cuts store files short, in the order given. An abort or a recovery completes this, and cannot undo it. */
  truncate(sizes: ReadonlyMap<string, number>): void {
    this.requireRunning();
    this.journal.recordSizes(sizes);
    for (const [name, size] of sizes) cutBack(this.options.places.store, name, size);
  }

  /** Shows the changes so far to processes that are given `HG_PENDING`. Gives whether there are any. */
  writePending(): boolean {
    this.requireRunning();
    const hasRevisions = this.options.participant.writePending(this);
    const hasCallbacks = Boolean(this.callbacks.get("pending")?.size);
    this.run("pending");
    for (const file of this.generated.values()) {
      this.addTemporary(`${file.name}.pending`, file.location);
      this.write(`${file.name}.pending`, file);
    }
    return hasRevisions || hasCallbacks || this.generated.size > 0;
  }

  /** Ends one level. The outermost makes the changes final, or aborts if that fails. */
  close(): void {
    this.requireRunning();
    if (this.depth > 1) {
      this.depth--;
      return;
    }
    try {
      this.run("validate");
      this.writeGenerated(false);
      this.run("finalize");
      this.options.participant.finalize(this);
      this.writeGenerated(true);
      this.journal.commit();
    } catch (error) {
      this.abort();
      throw error;
    }
    this.depth = 0;
    this.options.participant.ended(true);
    this.journal.cleanUp();
    this.run("close");
  }

  /** Puts every file back as it was, the dirstate too. Does nothing once the transaction has ended. */
  abort({ quiet = false }: { readonly quiet?: boolean } = {}): void {
    if (!this.running) return;
    this.depth = 0;
    const { places, participant, report } = this.options;
    const announce = quiet || this.journal.isEmpty ? () => {} : report;
    announce("transaction abort!\n");
    try {
      this.journal.playBack();
      restoreDirstate(places.plain);
      removeSnapshots(places, "journal");
      announce("rollback completed\n");
    } catch (error) {
      report(`rollback failed - please run hg recover\n(failure reason: ${(error as Error).message})\n`);
    }
    participant.ended(false);
    this.run("abort");
  }

  private writeGenerated(includingLate: boolean): void {
    for (const [key, file] of this.generated) {
      if (file.afterChangelog && !includingLate) continue;
      this.generated.delete(key);
      this.backup(file.name, file.location);
      this.write(file.name, file);
    }
  }

  private write(name: string, file: GeneratedFile): void {
    const [directory, encoded] = locate(this.options.places, file.location, name);
    directory.write(encoded, file.contents());
  }

  private run(stage: Stage): void {
    for (const callback of this.callbacks.get(stage)?.values() ?? []) callback();
  }

  private requireRunning(): void {
    if (!this.running) throw new Error("cannot use a transaction that has ended");
  }
}
