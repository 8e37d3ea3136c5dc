import type { Bisection } from "./bisection.ts";
import type { Changes, Changeset, CommitDate, Phase } from "./changeset.ts";
import type {
  CommitFlags,
  CommitOptions,
  CreateChangesetOptions,
  NewChangeset,
  WorkingCommitOptions,
} from "./commit.ts";
import type { Config } from "./config.ts";
import type { Notes, NotesOptions } from "./data.ts";
import type { HttpClient } from "./http.ts";
import type { TemplateValue } from "./languages.ts";
import type { Mail } from "./mail.ts";
import type { MergeCounts } from "./merging.ts";
import type { Patches } from "./patches.ts";
import type { ArrivingChangeset } from "./peers.ts";
import type { PlanDefinition, PlanRunner } from "./plan.ts";
import type { Marker, RepositoryHooks } from "./repository-hooks.ts";
import type { Replacement, Rewrite, RewriteOptions } from "./rewrite.ts";
import type { Source, SourceOptions } from "./source.ts";
import type { Storage } from "./storage.ts";
import type { TemporaryWork } from "./temporary.ts";
import type { Ui } from "./ui.ts";
import type { Remote, RemoteOptions } from "./wire.ts";
import type { FileSelection, WorkingCopy } from "./working-copy.ts";

/**
 * An extension's own files under `.hg`, by relative name. A change inside a transaction is part of it, and is taken
 * back by its failure, `hg recover`, `hg rollback` and `hg undo`. See `Extension.lastingFiles` for the exceptions.
 */
export interface MetadataFiles {
  /** The absolute path that a name stands for. */
  pathOf(name: string): string;
  exists(name: string): boolean;
  /** Undefined if there is no such file. */
  read(name: string): Uint8Array | undefined;
  /** Replaces the file in one step, and makes missing folders. With `durable`, it is on the disk when this returns. */
  write(name: string, contents: Uint8Array | string, options?: { readonly durable?: boolean }): void;
  append(name: string, contents: Uint8Array | string): void;
  rename(from: string, to: string): void;
  /** The names in a folder, sorted. None if it is missing. */
  list(folder: string): string[];
  /** Removes a file, if it exists. */
  remove(name: string): void;
}

export interface Bookmarks {
  /** The bookmark that moves with the next commit. */
  readonly active: string | undefined;
  /** Sorted. */
  names(): string[];
  get(name: string): Changeset | undefined;
  set(name: string, changeset: Changeset): void;
  delete(name: string): void;
  /** Undefined leaves none active. */
  activate(name: string | undefined): void;
}

export interface Obsolescence {
  /** Whether rewriting hides old changesets behind markers, instead of stripping them. */
  readonly createsMarkers: boolean;
  readonly allowsOrphans: boolean;
  readonly allowsDivergence: boolean;
  /** For each marker on this hash, the hashes that replace it. They need not be in the repository. */
  successorsOf(id: string): string[][];
  /** The hashes of the changesets that this one directly replaces. */
  predecessorsOf(id: string): string[];
  /** The newest known versions of a changeset: one list, several if it diverged, or none if it was pruned. */
  latestVersionsOf(changeset: Changeset): Changeset[][];
  /** Those that the repository already has are left out. */
  addMarkers(markers: readonly Marker[]): void;
  /** Only for markers that no other repository has been sent. */
  removeMarkers(markers: readonly Marker[]): void;
}

/** The markers themselves. Hashes need not be in the repository. */
export interface MarkerHistory {
  /** Those that say what became of a changeset. */
  markersFrom(id: string): readonly Marker[];
  /** Those that have it among their successors. */
  markersTo(id: string): readonly Marker[];
  /** As `latestVersionsOf`, for a hash. */
  latestIdsOf(id: string): (readonly string[])[];
}

/** A value in a `query` template. A string is a quoted argument, never syntax. */
export type QueryValue = string | Changeset | readonly Changeset[];

export interface RevsetOptions {
  /** Extra names that the revset may use. */
  readonly symbols?: Readonly<Record<string, readonly Changeset[]>>;
  /** For `revs` alone: is called if it selects `wdir()`, which is then left out instead of being refused. */
  onWorkingCopy?(): void;
}

export interface MatcherOptions {
  /** Reads the patterns as on a command line: names by default, relative to the command's directory. */
  readonly typed?: boolean;
  /** What filesets are evaluated in. The working copy by default. */
  readonly changeset?: Changeset;
}

export interface PrintOptions {
  /** As `-T` takes it. The user's log template by default. */
  readonly template?: string;
  readonly style?: string;
  /** Further keywords for the template or style. */
  readonly keywords?: Readonly<Record<string, string>>;
  readonly patch?: boolean;
  readonly git?: boolean;
  readonly stat?: boolean;
  /** Draws them as `hg log --graph` does, newest first. */
  readonly graph?: boolean;
}

/** Beyond plain values: a list whose items a template knows by a name, and changesets to map over. */
export type RowValue =
  | TemplateValue
  | {
      readonly itemName: string;
      readonly items: readonly string[];
      readonly separator?: string;
    }
  | { readonly changesets: readonly Changeset[] };

export interface Row {
  /** Text is in the user's encoding. */
  readonly fields: Readonly<Record<string, RowValue>>;
  /** What the usual keywords, such as `{desc}`, speak of. */
  readonly changeset?: Changeset;
}

/** A row whose fields may also be lists of dates, or of further rows. */
export interface DeepRow extends Omit<Row, "fields"> {
  readonly fields: Readonly<
    Record<
      string,
      | RowValue
      | { readonly itemName: string; readonly dates: readonly CommitDate[] }
      | { readonly rows: readonly DeepRow[] }
    >
  >;
}

/** A node of a graph that need not be the repository's. */
export interface GraphNode {
  readonly id: string;
  readonly parents: readonly string[];
  /** Further nodes that it descends from, drawn with dotted lines. */
  readonly ancestors?: readonly string[];
  /** One character, such as `o` or `@`. */
  readonly symbol: string;
  readonly text: string;
}

export interface StripOptions {
  /** Whether to save the changesets in `.hg/strip-backup`. `rewrite.backup-bundle` by default. */
  readonly backup?: boolean;
  /** The one of them whose hash begins the backup's name. The newest root by default. */
  readonly namedAfter?: Changeset;
  /** Takes no descendant along: a changeset that others descend from stays, with a warning. */
  readonly spareAncestors?: boolean;
  /** The end of the backup's name. `backup` by default. */
  readonly operation?: string;
}

export interface OutgoingOptions {
  /** Only these and their ancestors, as with `--rev`. */
  readonly heads?: readonly Changeset[];
  /** Compares even with an unrelated repository. */
  readonly force?: boolean;
  /** Leaves out the lines about comparing. */
  readonly quiet?: boolean;
  /** Accepts any certificate from the server. */
  readonly insecure?: boolean;
}

export interface Repository {
  /** The absolute path of the working copy. */
  readonly root: string;
  readonly config: Config;
  /** Whoever opened the repository. This is for hooks: a command is given its own. */
  readonly ui: Ui;
  /** The arguments of the command that opened it, as typed. None in the library. */
  readonly commandLine: readonly string[];
  readonly metadata: MetadataFiles;
  /** In a share, the files of the repository whose history it uses. */
  readonly shareSource: MetadataFiles | undefined;
  readonly workingCopy: WorkingCopy;
  readonly bookmarks: Bookmarks;
  readonly obsolescence: Obsolescence & MarkerHistory;
  readonly bisection: Bisection;
  readonly patches: Patches;
  readonly mail: Mail;
  readonly storage: Storage;
  readonly hooks: RepositoryHooks;
  /** The number of changesets, hidden ones included. */
  readonly size: number;
  /** The empty changeset that every root descends from. */
  readonly nullChangeset: Changeset;

  /** The notes of one kind, which is usually named after the extension. */
  notes<Value>(kind: string, options?: NotesOptions<Value>): Notes<Value>;

  /** A changeset by its number, or the last one that a user's revset selects. Throws if there is none. */
  changeset(revision: string | number, options?: RevsetOptions): Changeset;
  /** A changeset, even a hidden one, by its hash or a prefix that fits no other. */
  find(id: string): Changeset | undefined;
  /** A changeset by one name, number or hash, which is not read as a revset. Throws if there is none in view. */
  lookup(name: string): Changeset;
  /** The tags that `.hgtags` gives. */
  globalTags(): Map<string, Changeset>;
  /** Lets names and revsets reach hidden changesets while `action` runs, as `--hidden` does. */
  withHidden<Result>(action: () => Result): Result;
  /** The changesets that the user's revsets select, in their order. */
  revs(revsets: string | readonly string[], options?: RevsetOptions): Changeset[];
  /** A revset written by a program, which the user's aliases do not affect: repo.query`${base}::${head}`. */
  query(parts: TemplateStringsArray, ...values: readonly QueryValue[]): Changeset[];
  /**
   * The one other head that `hg rebase` would move these changesets to. Throws if there are several. If there
   * is none it throws too, unless the candidates were limited by `among`.
   */
  rebaseDestination(sources: readonly Changeset[]): Changeset;
  rebaseDestination(sources: readonly Changeset[], among: readonly Changeset[]): Changeset | undefined;
  /** Where `hg update` would go. */
  updateDestination(): Changeset;
  /** The files that differ between two changesets. A side that is left out is the working copy. */
  compare(options: FileSelection & { readonly from?: Changeset; readonly to?: Changeset }): Changes;
  /** For the files of `to`, or of the working copy, that are copies or renames of files of `from`: those files' paths. */
  copies(from: Changeset, to?: Changeset): Map<string, string>;
  /** The visible changesets that made a further version from a changeset's file. It costs by the file's history. */
  nextChanges(changeset: Changeset, path: string): Changeset[];
  /** Opens a path, a URL, a bundle or a name from `[paths]` for reading. The caller closes it. */
  openSource(location: string, options?: SourceOptions): Promise<Source>;
  /** Connects to a path, a URL or a name from `[paths]`, until `use` has finished. */
  withRemote<Result>(
    location: string,
    options: RemoteOptions,
    use: (remote: Remote) => Promise<Result>,
  ): Promise<Result>;
  /** Lends an HTTP client, whose connections last until `use` has finished. */
  withHttpClient<Result>(use: (client: HttpClient) => Promise<Result>): Promise<Result>;
  /** The changesets that a push would send, after the usual "comparing with" lines. */
  outgoing(destination?: string, options?: OutgoingOptions): Promise<Changeset[]>;

  /** Expands a template, giving text in the user's encoding. `keywords` come on top of the usual ones. */
  render(template: string, changeset: Changeset, keywords?: DeepRow["fields"]): string;
  /** A test for paths, from patterns such as a config file holds: globs by default, relative to the root. */
  matcher(selection: FileSelection, options?: MatcherOptions): (path: string) => boolean;
  /** The one-line form that a command's messages use, from `command-templates.oneline-summary`. */
  describe(changeset: Changeset, command: string): string;
  /** Asks the user to pick one by its place in a list. Undefined if they do not, or cannot be asked. */
  chooseChangeset(heading: string, candidates: readonly Changeset[]): Changeset | undefined;
  /** Shows changesets as `hg log` does. */
  print(changesets: readonly Changeset[], options?: PrintOptions): void;
  /** Draws nodes in the order given, in which children must come before their parents. */
  printGraph(nodes: readonly GraphNode[]): void;
  /** A test for stored names, from a user's `NAME`, `literal:NAME` or `re:EXPRESSION`. */
  namePattern(pattern: string): (name: string) => boolean;
  /** Shows a command's results as `-T` asks: through a template with their fields as keywords, or as `json`. */
  printRows(rows: readonly DeepRow[], template: string): void;
  /** Shows the line that ends an update, and what to do about any conflicts. */
  printCounts(counts: MergeCounts): void;
  /** Shows a rewrite's result through a `-T` template, as `nodechanges`. */
  printReplacements(replacements: readonly Replacement[], template: string): void;

  /**
   * Fires an extension's own event for `[hooks]` and `hooks.event`, and throws if one of those fails. A list or an object
   * is spelled as a Python literal, which is what Mercurial's shell hooks get.
   */
  fireEvent(name: string, values: Readonly<Record<string, unknown>>): void;

  /** Holds the working-copy and store locks while `action` runs, also if it is asynchronous. May be nested. */
  withLock<Result>(action: () => Result): Result;
  /** The same for a synchronous action, if the locks can be had at once. The lock hooks hear nothing of it. */
  tryWithLock(action: () => void): boolean;
  /** Holds a lock of the extension's own, a file under `.hg`, while `action` runs. False if another process has it. */
  tryWithOwnLock(name: string, action: () => Promise<void>): Promise<boolean>;
  /** Takes the locks, and makes what `action` writes permanent together. An error rolls it all back. */
  transaction<Result>(name: string, action: () => Result): Result;
  /** With `quiet`, a rollback is not reported. */
  transaction<Result>(name: string, action: () => Result, options: { readonly quiet?: boolean }): Result;
  /**
   * Takes the locks, and silently rolls back what `action` adds to the history. The parents, tracked files and branch
   * that it ends with stay, unless it throws. It cannot run inside a transaction.
   */
  withTemporaryChangesets<Result>(name: string, action: (work: TemporaryWork) => Result): Result;
  /** The name of the operation that is waiting for the user, such as `rebase` or `merge`. */
  unfinishedOperation(): string | undefined;
  /** Throws if an operation that must be finished first is under way, other than those named in `except`. */
  requireNoUnfinishedState(options?: { readonly except?: readonly string[] }): void;
  /** Throws the error for a `--continue` that has nothing to continue, with a hint if something else does. */
  refuseToContinue(operation: string): never;

  /** What `--message`, `--user` and the like ask for, in stored form. The message is empty if none is given. */
  parseCommitFlags(flags: CommitFlags): Pick<CommitOptions, "message" | "user" | "date">;
  /** Commits the working copy. Gives undefined if nothing changed. */
  commit(options: WorkingCommitOptions): Changeset | undefined;
  /** Writes a changeset, and leaves the working copy and bookmarks alone. */
  createChangeset(changeset: NewChangeset, options?: CreateChangesetOptions): Changeset;

  /** Adds changesets that are converted from elsewhere, in one transaction, as a pull from that URL would. They are draft. */
  receive(url: string, fill: (add: (changeset: ArrivingChangeset) => Changeset) => void): void;

  /** Moves changesets to a phase, either way. Ancestors or descendants follow where they have to. */
  setPhase(changesets: readonly Changeset[], phase: Phase): void;

  /** Throws if the changesets are public, or rewriting them would leave orphans or diverge. */
  requireRewritable(changesets: readonly Changeset[], verb: string): void;
  /** Throws if a `beforeRewrite` listener refuses to let them be stripped. Ask before changing anything for a strip. */
  requireStrippable(changesets: readonly Changeset[]): void;
  /** Takes the locks and runs `plan` on the rewrite engine. */
  rewrite<Result>(options: RewriteOptions, plan: (rewrite: Rewrite) => Result): Result;
  /** The runner of a command whose work on that engine can stop for the user, and go on or be taken back later. */
  plan<Step, Data>(definition: PlanDefinition<Step, Data>): PlanRunner<Step, Data>;
  /** Removes changesets with their descendants. The working copy must not be on one of them. */
  strip(changesets: readonly Changeset[], options?: StripOptions): void;
  /** Saves `first::last` as a bundle in `.hg/strip-backup`, and gives its name under `.hg`. */
  writeBackup(first: Changeset, last: Changeset, operation: string): string;
  /** Saves changesets with their phases and markers under `.hg`. The file is on the disk when this returns. */
  writeBundle(name: string, changesets: readonly Changeset[]): void;
  /** Adds the changesets of a bundle, named as under `.hg`. */
  restoreBackup(name: string, operation: string): void;
  /** Gives a share its own copy of all that it shared. The repository must be opened again afterwards. */
  unshare(): void;
}
