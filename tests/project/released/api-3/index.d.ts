// The declarations of `amalgam-hg` at API version 3, as released. Never edit this file.
/**
 * How a successor differs from the changeset that it replaces. `extra` adds to the extras that are kept, `files`
 * stand in for the changeset's own, and the `parents` are by default its own, or what has replaced those.
 */
export type Alterations = Partial<NewChangeset> & {
    /** Keeps all of the old changeset's files, and not only its changes, whatever the new parents have. */
    readonly snapshot?: boolean;
};
/** Grows by one with each release that adds to the extension API. Nothing is ever taken away. */
export declare const API_VERSION = 3;
export interface AppliedPatch {
    /** The files and subrepositories that were changed, added or removed, sorted. */
    readonly paths: readonly string[];
    /** Why not everything applied. Hunks that did not are in `.rej` files. */
    readonly failure: string | undefined;
}
/**
 * A changeset that comes from another kind of repository. No commit hook hears of it. In a merge, a file that the
 * parents have in different revisions gets its two histories joined, even if `files` does not list it.
 */
export interface ArrivingChangeset extends Required<Pick<NewChangeset, "parents" | "user" | "date" | "message" | "extra">> {
    /**
     * What differs from the first parent. `null` removes a file, and a parent stands for its version of it. Contents
     * are not copied, and must not be changed afterwards.
     */
    readonly files: ReadonlyMap<string, NewFile | Changeset | null>;
}
/** Like `Hook`, and waits for each listener before it calls the next. */
export interface AsyncHook<Arguments extends unknown[]> {
    tap(name: string, listener: (...args: Arguments) => void | Promise<void>): void;
}
/** Gives the one of these options that is in use, if any. Two together are refused in Mercurial's words. */
export declare function atMostOneOf<Values, Name extends keyof Values & string>(options: Values, ...names: Name[]): Name | undefined;
/** The search that `hg bisect` keeps, and that the revset `bisect()` and the keyword `{bisect}` speak of. */
export interface Bisection {
    /** Empty lists if no search is under way. */
    read(): BisectionMarks;
    write(marks: BisectionMarks): void;
    /** Ends the search. */
    reset(): void;
}
/** The hashes that have each mark, in the order in which they got it. `current` is the one that is being tested. */
export type BisectionMarks = Readonly<Record<"good" | "bad" | "skip" | "current", readonly string[]>>;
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
/** A flag, which `--no-name` turns off. Without a default it is undefined when neither form is given. */
export interface BooleanOption extends OptionBase {
    readonly type: "boolean";
    readonly default?: boolean;
}
export interface BundledChangeset {
    readonly id: string;
    readonly parents: readonly string[];
    readonly message: string;
}
/** Bundle files by their absolute paths, such as `pathOf` gives. */
export interface BundleFiles {
    /** The file is on the disk when this returns. */
    write(path: string, changesets: readonly Changeset[], options?: BundleOptions): void;
    /** Oldest first. It changes nothing. */
    list(path: string): BundledChangeset[];
    /** Adds the changesets as drafts or secrets, and none of the bundle's markers, phases or bookmarks. */
    addChangesets(path: string, operation: string): void;
}
export interface BundleOptions {
    /** Leaves out phases and markers, and compresses: slower to write, but smaller to keep. */
    readonly compact?: boolean;
    /** Why the changesets are saved, as hooks are told. `strip` by default. */
    readonly operation?: string;
}
/** What differs between two states of the files. Each list is sorted. */
export interface Changes {
    readonly modified: readonly string[];
    readonly added: readonly string[];
    readonly removed: readonly string[];
}
/**
 * One changeset. Compare changesets by `id`: the same one may be several objects. Its fields are read on
 * demand, so that a list of thousands is cheap.
 */
export interface Changeset {
    /** The hash, as 40 hexadecimal digits. */
    readonly id: string;
    readonly shortId: string;
    /** The number in this repository, which a strip can change. The null changeset has -1. */
    readonly rev: number;
    readonly user: string;
    readonly date: CommitDate;
    readonly message: string;
    readonly branch: string;
    /** Further metadata, the branch included. */
    readonly extra: Readonly<Record<string, string>>;
    readonly phase: Phase;
    /** None for a root, two for a merge. */
    readonly parents: readonly Changeset[];
    /** The visible children. Finding them costs by the number of later changesets. */
    readonly children: readonly Changeset[];
    readonly bookmarks: readonly string[];
    readonly tags: readonly string[];
    /** The paths that it records as changed. */
    readonly files: readonly string[];
    readonly obsolete: boolean;
    readonly hidden: boolean;
    file(path: string): FileVersion | undefined;
    /** Every file, sorted. */
    paths(): string[];
    /** What changes from `base` to this changeset. */
    changesSince(base: Changeset): Changes;
    /** Each changeset counts as its own ancestor. */
    isAncestorOf(other: Changeset): boolean;
}
/** An update or a merge that is about to write working files. */
export interface Checkout {
    readonly target: Changeset;
    readonly isMerge: boolean;
    /** The files that differ from the working copy's parent, missing ones included. */
    readonly uncommitted: readonly string[];
    /** The files that it changes, leaving out those that simply go from the parent's version to the target's. */
    readonly affected: readonly string[];
}
export interface CheckoutOptions extends Pick<UpdateOptions, "clean"> {
    /** Merges uncommitted changes where it has to, as `hg update` does: only to an ancestor or a descendant. */
    readonly merge?: boolean;
}
/** Which files a sparse working copy holds. Patterns are globs from the root, unless they have a prefix. */
export interface CheckoutRules {
    /** None means every file. */
    readonly include: readonly string[];
    readonly exclude: readonly string[];
    /** Files that it holds for now, whatever the patterns say. See `beforeBorrowing`. */
    readonly borrowed?: readonly string[];
    /** The error for an attempt to track a file that the rules leave out. */
    refusal(path: string): Error;
}
export interface CombineOptions extends Omit<CommitOptions, "allowEmpty"> {
    /** In the place of those of the first changeset. */
    readonly parents?: readonly Changeset[];
}
interface CommandArguments {
    /** The whole command line. */
    readonly args: string;
    /** What is left of it without the command and the options. */
    readonly pats: readonly string[];
    /** Each of the command's options under Mercurial's name for it, such as `dry_run`. */
    readonly opts: Readonly<Record<string, string | number | boolean | readonly string[] | undefined>>;
    /** After the command, its exit code. */
    readonly result?: number;
}
/** One run of a command. A wrapper may pass on a changed copy: `next({ ...call, args })`. */
export interface CommandCall<Values = Readonly<Record<string, unknown>>, Need extends RepositoryNeed = "required"> extends Invocation<Need> {
    /** The command's full name, whatever alias or prefix was typed. */
    readonly name: string;
    readonly options: Values;
    readonly args: readonly string[];
}
export interface CommandDefinition<Options extends OptionTable = OptionTable, Need extends RepositoryNeed = "required"> {
    readonly name: string;
    readonly aliases?: readonly string[];
    /** One line, for lists of commands. */
    readonly summary: string;
    /** The rest of `hg help NAME`, as paragraphs of plain text. */
    readonly description?: string;
    /** Whole command lines for help, each with what it does. */
    readonly examples?: Readonly<Record<string, string>>;
    /** What follows the name in the usage line, such as `[OPTION]... [FILE]...`. */
    readonly usage?: string;
    readonly options?: Options;
    /** How many arguments are accepted. Any number by default. */
    readonly arguments?: {
        readonly min?: number;
        readonly max?: number;
    };
    /** `required` by default. */
    readonly repository?: Need;
    run(call: CommandCall<OptionValues<Options>, Need>): CommandResult | Promise<CommandResult>;
    /**
     * The words that a shell may complete. Undefined leaves it to what `usage` or `valueName` calls the value: `REV`,
     * `BOOKMARK`, `BRANCH`, `TAG`, `SOURCE`, `DEST` and `TOOL` are known, and so is each namespace's item.
     */
    complete?(repo: Repository, place: CompletionPlace): readonly string[] | undefined;
}
type CommandEvent = `${"pre" | "post" | "fail"}-${string}`;
/** An exit code. Returning nothing means 0. */
export type CommandResult = number | void;
export interface CommandTable {
    add<const Options extends OptionTable = Record<never, never>, Need extends RepositoryNeed = "required">(command: CommandDefinition<Options, Need>): void;
    addLazy(command: LazyCommand): void;
    /** Gives the flag to every command that uses a repository, but for this extension's own. Every real host has it. */
    addRedirection?(redirection: Redirection): void;
    /** Adds an alias as `[alias]` would, unless the name is a command's or the user's. Every real host has it. */
    addAlias?(name: string, definition: string): void;
    /** Adds options to another's command. Gives a function that reads them from a wrapper's call, typed. */
    addOptions<const Options extends OptionTable>(command: string, options: Options): (call: WrappedCall) => OptionValues<Options>;
}
/**
 * Runs around a command. Wrappers stack in load order: the last one loaded is outermost. One that gives no exit code
 * leaves the command's own.
 */
export type CommandWrapper = (next: (call: WrappedCall) => Promise<number>, call: WrappedCall) => CommandResult | Promise<CommandResult>;
/** The options that `repo.parseCommitFlags` reads. Spread them into a command's own, or pick some. */
export declare const COMMIT_FLAGS: Readonly<Record<"message" | "logfile" | "date" | "user", StringOption> & Record<"currentdate" | "currentuser", BooleanOption>>;
export interface CommitDate {
    /** Seconds since 1970. */
    readonly time: number;
    /** Seconds west of UTC. */
    readonly offset: number;
}
/** The values of `COMMIT_FLAGS`, as the user typed them. A command's `options` fit as they are. */
export interface CommitFlags {
    readonly message?: string;
    readonly logfile?: string;
    readonly user?: string;
    readonly date?: string;
    readonly currentuser?: boolean;
    readonly currentdate?: boolean;
}
/** What describes a new changeset. Text is in stored form (see `Ui.fromLocal`). */
export interface CommitOptions {
    readonly message: string;
    /** The configured user by default. */
    readonly user?: string;
    /** Now by default. */
    readonly date?: CommitDate;
    /** A `branch` entry overrides the branch that the changeset would be on. */
    readonly extra?: Readonly<Record<string, string>>;
    /** `phases.new-commit` by default. Never lower than a parent's. */
    readonly phase?: Phase;
    /** Whether to commit even if nothing changed. `ui.allowemptycommit` by default. */
    readonly allowEmpty?: boolean;
    /** Lets the user edit the message first. The value picks the `[committemplate]`, as `rebase.normal` does. */
    readonly editForm?: string;
    /** The message if the user leaves it empty in the editor, which would otherwise abort the commit. */
    readonly fallbackMessage?: string;
}
/** Orders strings by their bytes, as Mercurial sorts names and paths. */
export declare function compareText(left: string, right: string): number;
/** Where the cursor is. Options are named by their keys. */
export interface CompletionPlace {
    /** The one whose value is being typed, or undefined for an argument. */
    readonly option: string | undefined;
    /** Those that are on the line so far. */
    readonly given: ReadonlySet<string>;
}
/** The settings in force: every hgrc file, with `--config` on top. A value of the wrong type is an error. */
export interface Config {
    has(section: string, name: string): boolean;
    /** Even an empty one counts. Always there, except in settings that you make. */
    hasSection?(section: string): boolean;
    string(section: string, name: string): string | undefined;
    /** False when the item is unset and has no default. */
    boolean(section: string, name: string): boolean;
    integer(section: string, name: string): number | undefined;
    /** A size such as `2MB`, in bytes. Always there, except in settings that you make. */
    bytes?(section: string, name: string): number;
    /** With `~` and variables expanded. A relative one starts from the file that sets it. There when `bytes` is. */
    path?(section: string, name: string): string | undefined;
    list(section: string, name: string): string[];
    /** A section's names and values, in the order in which they were set. */
    items(section: string): [name: string, value: string][];
    /** Runs `action` with some items changed, given as `{ "section.name": "value" }`. */
    withOverrides<Result>(overrides: Readonly<Record<string, string>>, action: () => Result): Result;
}
/** A setting that an extension reads. Declaring it gives its default, and makes it known to `config --check`. */
export type ConfigItem = ConfigItemOf<"string", string> | ConfigItemOf<"boolean", boolean> | ConfigItemOf<"integer", number> | ConfigItemOf<"list", readonly string[]>;
interface ConfigItemOf<Type, Value> {
    readonly section: string;
    /** `*` stands for every name in the section. */
    readonly name: string;
    readonly type: Type;
    readonly default?: Value;
    /** What it is for, as `hg help config.SECTION` and `hg help -e EXTENSION` show it. */
    readonly help?: string;
}
/** Lines that the two sides of a merge changed in different ways. */
export interface ConflictingLines {
    readonly base: Uint8Array;
    readonly local: Uint8Array;
    readonly other: Uint8Array;
}
/** What a `ForeignPeerProvider` is given to connect with. There may be no repository yet. */
export interface ConnectionOptions {
    readonly ui: Ui;
    readonly config: Config;
    /** The entries of `[paths]` that lead to this location. */
    readonly pathNames: readonly string[];
    /** `--ssh` and `--insecure`. */
    readonly ssh: string | undefined;
    readonly insecure: boolean;
}
/** A listener gives the contents back, changed or not. It must not change them in place. */
export type ContentsHook = FilterHook<Uint8Array, [file: FilteredFile]>;
/** The other repository of a pull, a push or a clone. Its names are in stored form, and its hashes need not be known here. */
export interface Counterpart {
    /** Its absolute path, or its URL with no user or password. */
    readonly location: string;
    /** The entries of `[paths]` that lead to it. */
    readonly pathNames: readonly string[];
    bookmarks(): Promise<ReadonlyMap<string, string>>;
    branchHeads(): Promise<ReadonlyMap<string, readonly string[]>>;
}
export interface CreateChangesetOptions {
    /** False fires no `commit` event, for a changeset that is not the user's new work. */
    readonly announce?: boolean;
    /** A changeset of any repository. If the new one has just the same file revisions, it lists the same files as changed. */
    readonly listLike?: Changeset;
}
/** Makes a repository as `hg init` does, and opens it. */
export declare function createRepository(path: string, options?: LibraryOptions): Promise<OpenRepository>;
/** A file or a note that a transaction has changed. Undefined stands for one that does not exist. */
export interface DataChange {
    /** `file:NAME` for `repo.metadata`, `store:NAME` for `storage.files`, or `note:HASH:KIND`. */
    readonly key: string;
    readonly before: Uint8Array | undefined;
    readonly after: Uint8Array | undefined;
}
/** A row whose fields may also be lists of dates, or of further rows. */
export interface DeepRow extends Omit<Row, "fields"> {
    readonly fields: Readonly<Record<string, RowValue | {
        readonly itemName: string;
        readonly dates: readonly CommitDate[];
    } | {
        readonly rows: readonly DeepRow[];
    }>>;
}
/** Types a command that has a module of its own, for `host.commands.addLazy`. */
export declare function defineCommand<const Options extends OptionTable = Record<never, never>, Need extends RepositoryNeed = "required">(command: CommandDefinition<Options, Need>): CommandDefinition<Options, Need>;
/** Adds types and nothing else: a plain object of the same shape works as well. */
export declare function defineExtension(extension: Extension): Extension;
/** What another repository is about to get, by a push, a pull or a clone. A pull may come as several. */
export interface Delivery {
    readonly isPush: boolean;
    /** The peer will have these and their ancestors. */
    heads(): Changeset[];
    markers(): readonly Marker[];
    /** Without a target, the peer is to delete the bookmark. */
    bookmarks(): {
        readonly name: string;
        readonly to?: string;
    }[];
    /** Asks to be called if the peer is known to have turned the push down. */
    onRefusal(listener: () => void): void;
}
/** A merge or a rebase that has not been told where to go, while no bookmark is active. */
export interface DestinationRequest {
    readonly action: "merge" | "rebase";
    /** What is to move, or for a merge the working copy's parent. */
    readonly sources: readonly Changeset[];
}
export interface ErrorDetails {
    /** What the user can do about it. Shown in parentheses on a line of its own. */
    readonly hint?: string;
    /** Where a `parse` or `config` error was found: an offset, or `file:line`. */
    readonly location?: string | number;
    readonly cause?: unknown;
}
/**
 * What went wrong, which decides the exit code. With `ui.detailed-exit-code` each kind has its own;
 * otherwise `intervention` exits with 1 and the rest with 255.
 */
export type ErrorKind = "abort" | "input" | "parse" | "state" | "config" | "hook" | "storage" | "remote" | "security" | "intervention" | "canceled";
/** What each event tells. A hash that is missing, such as a second parent's, is empty. */
interface EventArguments extends Record<"precommit" | "preupdate", Texts<"parent1" | "parent2">>, Record<"pretxncommit" | "commit", Texts<"node" | "parent1" | "parent2">>, Record<"pretag" | "tag", Texts<"node" | "tag"> & {
    readonly local: 0 | 1;
}>, Record<"pretxnchangegroup" | "changegroup", OfReceipt & Texts<"node" | "node_last">>, Record<"pretxnopen" | "pretxnclose" | "txnclose" | "txnabort", OfTransaction>, Record<`${"pre" | ""}txnclose-bookmark`, OfTransaction & Texts<"bookmark" | "node" | "oldnode">>, Record<`${"pre" | ""}txnclose-phase`, OfTransaction & Texts<"node"> & {
    readonly phase: Phase;
    readonly oldphase: Phase | "";
}>, Record<"prepushkey" | "pushkey", OfKey> {
    update: Texts<"parent1" | "parent2"> & {
        readonly error: number;
    };
    prechangegroup: OfReceipt;
    incoming: OfReceipt & Texts<"node">;
    preoutgoing: Texts<"source">;
    outgoing: Texts<"source" | "node">;
    prelistkeys: Texts<"namespace">;
    listkeys: Texts<"namespace"> & {
        readonly values: Readonly<Record<string, string>>;
    };
}
export interface Extension {
    readonly name: string;
    /** One line, for lists of extensions. */
    readonly summary?: string;
    /** The rest of `hg help -e NAME`. */
    readonly description?: string;
    /** The `API_VERSION` that the extension is written for. A program with a lower one refuses to load it. */
    readonly apiVersion?: number;
    /** Extensions that are enabled along with this one, and set up first. */
    readonly requires?: readonly string[];
    /** Extensions that are set up first, if they are enabled. */
    readonly after?: readonly string[];
    /**
     * Files and folders under `.hg` that no rollback or undo takes back, such as a log or text that the user typed.
     * Those of `storage.files` start with `store/`. The file of an unfinished state is always one.
     */
    readonly lastingFiles?: readonly string[];
    /** Settings that come with the extension, as `{ "section.name": "value" }`. The user's own win. */
    readonly settings?: Readonly<Record<string, string>>;
    /** Registers, and does nothing else. If it throws, nothing that it registered is kept. */
    setup(host: Host): void;
}
/** The name of a list that one extension reads and others add to, marked with the type of its items. */
export type ExtensionPoint<Item> = string & {
    readonly itemType?: Item;
};
/** A file that a merge cannot combine by itself. */
export interface FileConflict {
    readonly path: string;
    /** The changeset that is being merged in. */
    readonly source: Changeset;
    /** Each side's contents, unless it has removed the file. */
    readonly local: Uint8Array | undefined;
    readonly other: Uint8Array | undefined;
    /** The merged text and the conflicts in it, in order. Undefined for a binary file, a link or a removal. */
    readonly regions: readonly (Uint8Array | ConflictingLines)[] | undefined;
    /**
     * Gives the file these contents, or takes one side whole. No tool is then asked. The first answer counts. Its
     * `remark` is a line for the user, which is shown once even if the merge is done again.
     */
    resolve(answer: Uint8Array | "local" | "other", remark?: string): void;
}
/** A plain file, an executable or a symbolic link. */
export type FileFlag = "" | "x" | "l";
export interface FileInfo {
    readonly kind: "file" | "folder" | "link" | "other";
    /** In bytes. */
    readonly size: number;
    /** When it was last written, in seconds since 1970, with their fraction. */
    readonly modified: number;
    readonly isExecutable: boolean;
    /** Whether it belongs to the account that we run under. */
    readonly isOurs: boolean;
}
/** Files as the user names them: patterns relative to the command's directory. */
export interface FileSelection {
    readonly patterns?: readonly string[];
    readonly include?: readonly string[];
    readonly exclude?: readonly string[];
}
export interface FilesetPredicate {
    readonly name: string;
    /** It may start with the signature: `name(first[, second]): what it does`. */
    readonly help: string;
    /** Called once for each use. Gives the test that each path is put to, those of removed files included. */
    matcher(subject: FilesetSubject, args: readonly string[]): (path: string) => boolean;
}
/** The files that a fileset is asked about. */
export interface FilesetSubject {
    /** Undefined for the working copy. */
    readonly changeset: Changeset | undefined;
    readonly parents: readonly Changeset[];
}
export interface FileVersion {
    readonly path: string;
    /** The hash of the file's revision: the same one means the same contents. Always there, except in a version that you make. */
    readonly id?: string;
    readonly flag: FileFlag;
    /** The path that this version was copied or renamed from, in the changeset that made it. */
    readonly copySource: string | undefined;
    /** The changeset that made this version: the one that it was asked of, or an ancestor. */
    readonly introducedBy: Changeset;
    read(): Uint8Array;
    /** The revision as its revlog holds it, which a flag may give a `StoredFormat`. */
    readonly stored: {
        readonly flags: number;
        read(): Uint8Array;
    };
}
export interface FilteredFile {
    readonly path: string;
    readonly flag: FileFlag;
    /** The changeset that the contents are taken from. Merged and patched contents have none. */
    readonly changeset: Changeset | undefined;
}
/** What an extension that filters files needs, to keep the working copy in step with its rules. */
export interface FilteredWorkingCopy {
    /**
     * Changes how a regular file looks on disk. `change` gets its contents encoded, but not shrunk. The file is
     * replaced in one step and keeps its permissions. Tells whether it changed; a missing file does not.
     */
    reformat(path: string, change: (contents: Uint8Array) => Uint8Array): boolean;
    /** Makes the next status compare these files' contents, as is needed when the rules for them have changed. */
    recheck(paths: readonly string[]): void;
    /** Lets `[encode]` and `[decode]` give this name in place of a shell command. */
    defineFilter(name: string, convert: (contents: Uint8Array) => Uint8Array): void;
    /** The sources of uncommitted copies and renames, by destination. */
    copies(): Map<string, string>;
}
/** Passes a value through each listener in load order. */
export interface FilterHook<Value, Arguments extends unknown[]> {
    tap(name: string, listener: (value: Value, ...args: Arguments) => Value): void;
}
/**
 * Conversions between stored contents and the files that people see. A checkout expands and then decodes;
 * reading the working copy encodes and then shrinks. Diffs, merges and commits see only stored contents.
 */
export interface FilterHooks {
    /** Adds what belongs to a version but is not stored, such as keywords. `hg cat` and archives show it too. */
    readonly expand: ContentsHook;
    /** Takes out again what `expand` adds. Patches are applied to the result. */
    readonly shrink: ContentsHook;
    /** Converts to the form that this working copy uses, such as its line ends, after `[decode]` has. */
    readonly decode: ContentsHook;
    /** Converts back to the stored form, before `[encode]` does. */
    readonly encode: ContentsHook;
    /** Before these modified and added files of the working copy are committed. A listener refuses by throwing. */
    readonly beforeCommit: Hook<[paths: readonly string[]]>;
}
/** The changesets with these hashes that the repository has, hidden ones too. Oldest first. */
export declare function findChangesets(repo: Repository, ids: Iterable<string>): Changeset[];
/** Lets clone, pull, push, incoming, outgoing and all that builds on them reach other kinds of repository. */
export declare const FOREIGN_PEERS: ExtensionPoint<ForeignPeerProvider>;
/** What commands need of a nested repository that is not Mercurial's. No revision means its working copy. */
export interface ForeignCheckout {
    /** What differs from the recorded revision. */
    status(revision: string | undefined): NestedStatus;
    files(revision: string | undefined): {
        path: string;
        flag: "" | "x" | "l";
        read(): Uint8Array;
    }[];
    /** From the recorded revision, with paths as the outer repository has them. */
    diff(revision: string | undefined, paths: readonly string[], options: ForeignDiffOptions): Uint8Array;
    add(paths: readonly string[]): void;
    /** Sends the recorded revision to its source, and tells whether it is there now. */
    push(force: boolean): boolean;
}
/** The flags of `hg diff` that reach a nested repository of another system. */
export interface ForeignDiffOptions {
    readonly stat?: boolean;
    readonly reverse?: boolean;
    readonly noprefix?: boolean;
    readonly unified?: string;
    readonly ignoreAllSpace?: boolean;
    readonly ignoreSpaceChange?: boolean;
    readonly ignoreBlankLines?: boolean;
    readonly ignoreSpaceAtEol?: boolean;
}
/** A repository of another kind, whose history is converted on the way in and out. It has ids of its own. */
export interface ForeignPeer {
    /** A form of its location that works from any folder, and holds no password. */
    readonly url: string;
    /** What a clone is called by default. */
    readonly name: string;
    /** Throws if it has no such revision. */
    lookup(name: string): Promise<string>;
    /** Its ids by bookmark name, and the bookmark that a clone checks out. */
    bookmarks(): Promise<{
        readonly targets: ReadonlyMap<string, string>;
        readonly main: string | undefined;
    }>;
    /** The changeset that one of its ids has become, if the repository has it. */
    changesetOf(repo: Repository, id: string): Changeset | undefined;
    /** Both locks are held. */
    pull(repo: Repository, request: ForeignPull): Promise<void>;
    /** Hands what a pull would bring to one call of `receive`, which is rolled back. It must record nothing else. */
    preview(repo: Repository, request: Pick<ForeignPull, "heads" | "receive">): Promise<void>;
    /** What a push would send, oldest first. */
    outgoing(repo: Repository, heads: readonly Changeset[] | undefined): Promise<readonly Changeset[]>;
    /** Undefined if there is nothing to do. Both locks are held until it has been sent. */
    preparePush(repo: Repository, request: ForeignPush): Promise<PreparedPush | undefined>;
}
export interface ForeignPeerProvider {
    /** Whether the location, which may be a path relative to `cwd`, is one of its own. It must not use the network. */
    recognizes(location: string, cwd: string): boolean;
    connect(location: string, options: ConnectionOptions): Promise<ForeignPeer>;
}
/** What a pull or a clone asks of a `ForeignPeer`. */
export interface ForeignPull {
    /** What `lookup` or `bookmarks` gave. Without them, everything is wanted. */
    readonly heads: readonly string[] | undefined;
    /** Those that the user named, which take the peer's value whatever ours is. */
    readonly bookmarks: readonly string[];
    /** The path's `bookmarks.mode`. */
    readonly bookmarksMode: "default" | "mirror" | "ignore";
    readonly isClone: boolean;
    /** Whether the user is to be asked, so that everything must come in one transaction. */
    readonly confirms: boolean;
    /** Each call is permanent by itself, so a long pull that makes several can be interrupted and resumed. */
    readonly receive: Receive;
}
/** What a push asks of a `ForeignPeer`. */
export interface ForeignPush {
    /** What `--rev` and the like chose, if anything. */
    readonly heads: readonly Changeset[] | undefined;
    /** Those that the user named. One that does not exist here is to be deleted there. */
    readonly bookmarks: readonly string[];
    readonly force: boolean;
    /** From `--pushvars`. */
    readonly variables: Readonly<Record<string, string>>;
}
export interface FullScreen {
    /** Paints the lines from the top, cut to the size, and clears the rest. Control characters are spelled out. */
    draw(lines: readonly ScreenLine[], size: {
        readonly columns: number;
        readonly rows: number;
    }): void;
    /** Brings back what the terminal showed before. Call it in every case. */
    close(): void;
}
/** How a changeset's own changes are merged into the working copy. */
export interface GraftOptions {
    /** What the changes are measured from. The source's first parent by default. */
    readonly base?: Changeset;
    /** Copies are carried over from this changeset to the source. The base by default. */
    readonly copyBase?: Changeset;
    /** Names for the two sides and the base in conflict markers. */
    readonly labels?: readonly [local: string, other: string, base: string];
    /** The merge tool, as `--tool` names it. */
    readonly tool?: string;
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
/** An expected failure. It is reported as a message, never as a stack trace. */
export declare class HgError extends Error {
    readonly kind: ErrorKind;
    readonly hint: string | undefined;
    readonly location: string | number | undefined;
    constructor(kind: ErrorKind, message: string, details?: ErrorDetails);
}
export declare const HISTEDIT_VERBS: ExtensionPoint<HisteditVerb>;
/** One line of a plan, as it is carried out. */
export interface HisteditStep {
    readonly repo: Repository;
    readonly ui: Ui;
    readonly rewrite: Rewrite;
    /** The changeset that the line names. */
    readonly changeset: Changeset;
}
/**
 * A verb that an extension adds to histedit. Its changeset is applied as by `pick`, stopping at conflicts, and
 * the verb then decides how it is committed.
 */
export interface HisteditVerb {
    readonly name: string;
    readonly shortName?: string;
    /** One line, for the comment below the plan. */
    readonly help: string;
    /** Changes what `pick` would commit. */
    describe?(step: HisteditStep, proposed: CommitOptions): CommitOptions;
    /** Runs after the commit. Whatever `rewrite.parent` then is replaces the changeset. */
    afterCommit?(step: HisteditStep): void;
}
/** Calls each listener in load order. `name` appears in the report if the listener fails. */
export interface Hook<Arguments extends unknown[]> {
    tap(name: string, listener: (...args: Arguments) => void): void;
}
/** What a `js:` hook is called with. Name the event, as in `HookCall<"pretxncommit">`, to have its `args` typed. */
export interface HookCall<Event extends string = string> {
    /** A command may run outside any. */
    readonly repo: Event extends CommandEvent ? Repository | undefined : Repository;
    readonly ui: Ui;
    readonly config: Config;
    readonly event: Event;
    /** As the hgrc has it, such as `pretxncommit.message`. */
    readonly name: string;
    /** What a shell hook finds in `HG_*` variables, under lowercase names. */
    readonly args: Readonly<Record<string, unknown>> & (Event extends keyof EventArguments ? EventArguments[Event] : Event extends CommandEvent ? CommandArguments : unknown);
}
/** What an extension registers with. */
export interface Host {
    /** The settings known at load time. Commands should read their call's. */
    readonly config: Config;
    readonly configItems: {
        add(...items: readonly ConfigItem[]): void;
    };
    readonly commands: CommandTable;
    wrapCommand(name: string, wrapper: CommandWrapper): void;
    readonly unfinishedStates: {
        add(state: UnfinishedState): void;
    };
    readonly hooks: HostHooks;
    readonly revsets: RevsetTable;
    readonly filesets: {
        add(predicate: FilesetPredicate): void;
    };
    readonly templates: TemplateTable;
    readonly routes: {
        add(route: WebRoute): void;
    };
    /** The repository requirements that this extension meets. Without it, such a repository is refused. */
    readonly requirements: {
        add(name: string): void;
    };
    contribute<Item>(point: ExtensionPoint<Item>, item: Item): void;
    /** What has been contributed, in load order. Complete only once every extension is set up. */
    contributions<Item>(point: ExtensionPoint<Item>): Item[];
}
export interface HostHooks {
    /** After the lines of `hg summary` itself. */
    readonly summary: AsyncHook<[invocation: Invocation]>;
    /** Once for each repository, before any command uses it. This is where to tap `repo.hooks`. */
    readonly repositoryOpened: Hook<[repo: Repository]>;
    /**
     * In `hg clone`, once the new repository is open and before it is filled. Not for one on another machine. The
     * listener is that of the command's own setup, so it can know the options. Every real host has it.
     */
    readonly cloneCreated?: Hook<[repo: Repository]>;
}
/** Makes requests with the user's `[auth]`, proxy and certificate settings. */
export interface HttpClient {
    /** Gives the answer's body, which must be read to its end. Anything but a success is a `remote` error. */
    request(url: string, request?: HttpRequest): Promise<AsyncIterable<Uint8Array>>;
}
export interface HttpRequest {
    /** GET by default, or POST if there is a body. */
    readonly method?: string;
    readonly headers?: Readonly<Record<string, string>>;
    /** It is read again if the server asks for a login or redirects. */
    readonly body?: {
        readonly length: number;
        read(): Iterable<Uint8Array>;
    };
}
export interface IntegerOption extends ValueOption {
    readonly type: "integer";
    readonly default?: number;
}
/** What every handler is given. */
export interface Invocation<Need extends RepositoryNeed = "required"> {
    readonly repo: RepositoryFor[Need];
    readonly ui: Ui;
    readonly config: Config;
    /** Other repositories than the command's own. Always there, except in an invocation that you make. */
    readonly repositories?: Repositories;
    /**
     * Runs another command on the same repository, such as `["update", "--clean"]`. Its errors are thrown. Of the
     * global options it takes `--quiet`, `--verbose`, `--debug`, `--noninteractive`, `--hidden` and `--config`.
     */
    runCommand(commandLine: readonly string[]): Promise<number>;
}
/** Recognises our errors even when an extension brought its own copy of this package. */
export declare function isHgError(error: unknown, kind?: ErrorKind): error is HgError;
/** A command whose module is loaded only when it is run or described. */
export interface LazyCommand {
    readonly name: string;
    readonly aliases?: readonly string[];
    load(): Promise<{
        readonly default: CommandDefinition<OptionTable, RepositoryNeed>;
    }>;
}
export interface LibraryOptions {
    /** Decides which hgrc files are read, and is what hooks get. The process's by default. */
    readonly env?: Readonly<Record<string, string | undefined>>;
    /** Where relative paths and patterns start. The process's by default. */
    readonly cwd?: string;
    /** Settings above every hgrc, as `{ "section.name": "value" }`. */
    readonly config?: Readonly<Record<string, string>>;
    /** Receives what a command would have printed. Without it, that is dropped. */
    onOutput?(bytes: Uint8Array, stream: "stdout" | "stderr"): void;
}
/** A run of lines in each of two texts, counted from 0. Ends are exclusive. */
export interface LineBlock {
    readonly leftStart: number;
    readonly leftEnd: number;
    readonly rightStart: number;
    readonly rightEnd: number;
}
/** An option that may be repeated. Its value lists what was given, in order. */
export interface ListOption extends ValueOption {
    readonly type: "list";
}
/** The lock on the history, which shares have in common, or that on one working copy. */
export type LockKind = "store" | "workingCopy";
/** Mail, as `[email]` and `[smtp]` say. It is synchronous, so that a hook can send some. */
export interface Mail {
    /** This machine's name, for the end of a `Message-Id`. */
    readonly hostName: string;
    /** Throws if the settings give no way to send. Nothing is contacted. */
    requireTransport(): void;
    /** The message as text for a person to check. */
    preview(message: MailMessage): Uint8Array;
    /** Sends them in order over one connection, and stops at a failure. If any is invalid, none is sent. */
    send(messages: readonly MailMessage[], options?: MailOptions): void;
}
export interface MailMessage {
    /**
     * In order, and in the user's encoding. A line break in a value becomes a space, and one in an address is refused.
     * The message goes from the address in `From` to those in `To`, `Cc` and `Bcc`.
     */
    readonly headers: readonly (readonly [name: string, value: string | readonly string[]])[];
    readonly parts: readonly MailPart[];
}
export interface MailOptions {
    /** Writes to this file instead of sending. It is emptied first, unless `append` is set. */
    readonly mbox?: string;
    readonly append?: boolean;
    /** Accepts any certificate from the server. */
    readonly insecure?: boolean;
    /** Called with each message's position, before it is sent. */
    onSending?(index: number): void;
    /** Called once the server, the program or the file has taken it. */
    onSent?(index: number): void;
}
export interface MailPart {
    /** A string is in the user's encoding, and is sent in one of `email.charsets`. Bytes arrive exactly as they are. */
    readonly contents: string | Uint8Array;
    /** `text/plain` by default. */
    readonly type?: string;
    /** Makes it an attachment, which with `inline` is shown too. */
    readonly file?: {
        readonly name: string;
        readonly inline?: boolean;
    };
}
export interface MakePatchOptions extends FileSelection {
    readonly from: Changeset;
    /** The working copy by default. */
    readonly to?: Changeset;
    /**
     * `git`, the default, loses nothing and can always be applied. `plain` has no copies, modes or binary
     * contents. Neither depends on the user's settings, as `configured` does.
     */
    readonly format?: "git" | "plain" | "configured";
    /** With `configured`, passes over the settings that keep a patch from applying, such as `diff.ignorews`. */
    readonly applicable?: boolean;
}
/** A record that a changeset was replaced by others, or by none. It is plain data, and survives JSON. */
export interface Marker {
    readonly predecessor: string;
    readonly successors: readonly string[];
    /** The predecessor's parents, where they were recorded. */
    readonly parents?: readonly string[];
    readonly date: CommitDate;
    readonly flags: number;
    readonly metadata: readonly (readonly [key: string, value: string])[];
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
export interface MatcherOptions {
    /** Reads the patterns as on a command line: names by default, relative to the command's directory. */
    readonly typed?: boolean;
    /** What filesets are evaluated in. The working copy by default. */
    readonly changeset?: Changeset;
}
/**
 * The runs of lines that two texts share, in order, as diffs and merges see them. Only LF ends a line. The
 * last block is an empty one at the end of both texts.
 */
export declare function matchingLines(left: Uint8Array, right: Uint8Array): LineBlock[];
/** What an update or a merge did with the files. */
export interface MergeCounts {
    readonly updated: number;
    readonly merged: number;
    readonly removed: number;
    /** Those that are left in conflict. */
    readonly unresolved: number;
}
/** Merges two versions of a text line by line. What they changed in different ways is left between markers. */
export declare function mergeLines({ base, local, other }: ConflictingLines, labels: Readonly<Record<keyof ConflictingLines, string>>): {
    readonly text: Uint8Array;
    readonly hasConflicts: boolean;
};
export interface MergeOptions {
    /** What the changes are measured from. The source's first parent by default. */
    readonly base?: Changeset;
    /** Names for the two sides and the base in conflict markers. */
    readonly labels: readonly [local: string, other: string, base: string];
    /** Makes the next commit a merge with this changeset. */
    readonly secondParent?: Changeset;
    /** Copies are carried over from this changeset to the source. The source's first parent by default. */
    readonly copyBase?: Changeset;
    /** Called with the in-memory attempt's messages, before the merge is done again in the working copy. */
    onFallback?(messages: string): void;
}
/** Merges that leave their result, and any conflicts, uncommitted. Each looks for obstacles before it writes. */
interface MergingWorkingCopy {
    /** Makes a changeset the second parent, with its changes, and reports as `hg merge` does. `remind` is for its reminder to commit. */
    merge(other: Changeset, options?: {
        readonly tool?: string;
        readonly remind?: boolean;
    }): MergeCounts;
    /** Merges in what a changeset changed, and keeps the one parent. The working copy need not be clean. */
    graft(source: Changeset, options?: GraftOptions): MergeCounts;
    /** The files of the merge in progress that had to be merged, as `hg resolve --list` shows them. */
    mergedFiles(): {
        readonly path: string;
        readonly resolved: boolean;
    }[];
    /** Empties that list, so that `hg resolve` has nothing to do again. The files and parents stay. */
    clearMergedFiles(): void;
    /** Throws if a merge has left conflicts that are not marked as resolved. */
    requireResolved(): void;
}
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
    write(name: string, contents: Uint8Array | string, options?: {
        readonly durable?: boolean;
    }): void;
    append(name: string, contents: Uint8Array | string): void;
    rename(from: string, to: string): void;
    /** The names in a folder, sorted. None if it is missing. */
    list(folder: string): string[];
    /** Removes a file, if it exists. */
    remove(name: string): void;
}
/** A kind of name for changesets, beside bookmarks, tags and branches, which all come before it in a lookup. */
export interface Namespace {
    /** In the plural, as `named()` and `{namespaces}` have it. */
    readonly name: string;
    /** In the singular. It heads a line of the log, whose colour label is `log.ITEMNAME`. */
    readonly itemName: string;
    /** What heads that line instead, with its colon and spaces. */
    readonly heading?: string;
    /** Whether `hg bookmarks` shows these names too. */
    readonly listedWithBookmarks?: boolean;
    /** Every name. Here and below, names are in stored form. */
    list(): readonly string[];
    /** A log asks this of each changeset, so keep it cheap. */
    namesOf(changeset: Changeset): readonly string[];
    /** What a name stands for, of which a lookup takes the newest. It may know names that `list` leaves out. */
    find(name: string): readonly Changeset[];
}
/** A narrow clone has every changeset, and the history of only some files. */
export interface Narrowing {
    /** Undefined unless this is a narrow clone. */
    readonly rules: NarrowRules | undefined;
    /** Checks patterns, or reads the text of a narrowspec file. */
    parse(patterns: NarrowPatterns | string): NarrowRules;
    /**
     * Deletes the history and the working files that narrower rules leave out, for good, and gives the names that the
     * store had for it. An empty repository takes any rules, and becomes a narrow clone.
     */
    narrow(patterns: NarrowPatterns): string[];
    /** Compares with a location, or the default one, under the locks and after the usual "comparing with" lines. */
    withServer<Result>(location: string | undefined, options: NarrowServerOptions, use: (server: NarrowServer) => Promise<Result>): Promise<Result>;
    /** Must follow a change of rules, in every share. Gives the files that stay on the disk since they may have changes. */
    updateWorkingCopy(): string[];
}
/** Patterns of the kinds `path:`, which is the default, and `rootfilesin:`. Without an inclusion, no file is chosen. */
export interface NarrowPatterns {
    readonly include: readonly string[];
    readonly exclude: readonly string[];
}
/** The patterns are sorted, and each has its kind. */
export interface NarrowRules extends NarrowPatterns {
    matches(path: string): boolean;
}
export interface NarrowServer {
    /** The changesets that the server lacks, hidden ones included, oldest first. */
    readonly unshared: readonly Changeset[];
    /** Fetches the history that wider rules add, in one transaction. */
    widen(patterns: NarrowPatterns): Promise<void>;
}
export interface NarrowServerOptions extends RemoteOptions {
    /** Refuses at once a server that could not widen the clone. */
    readonly willWiden?: boolean;
}
/** The working copy of one nested repository. It need not exist yet. */
export interface NestedCheckout {
    /** Whether it is at another revision than the recorded one, or has uncommitted changes. With `missing`, a missing file is one. */
    isChanged(options?: {
        readonly missing?: boolean;
    }): boolean;
    hasEdits(): boolean;
    /** The revision that is checked out. */
    current(): string;
    /** `public` if the revision is not here, or the system has no phases. */
    phaseOf(revision: string): PhaseName;
    /** Gives the new revision. */
    commit(commit: NestedCommit): string;
    /** Clones or pulls, unless the entry's revision is here. */
    fetch(entry: NestedEntry): void;
    /** Goes to a revision that is here. Gives false if it stays, which only `leave` allows. */
    moveTo(revision: string, edits: NestedEdits): boolean;
    /** Combines what is checked out with a revision that is here. `confirm` is asked if there are local changes. */
    merge(revision: string, confirm: (hasEdits: boolean, local: string) => boolean): void;
    /** Takes back an uncommitted merge, if there is one, and backs up the files that are as in neither parent. */
    abandonMerge?(): void;
    /** Removes the tracked files, and keeps the history. */
    clear(): void;
}
/** Text is in stored form. What the user did not give is left out. */
export interface NestedCommit {
    readonly message: string;
    readonly user?: string;
    readonly date?: {
        readonly time: number;
        readonly offset: number;
    };
    readonly phase?: PhaseName;
}
/** What a move does with uncommitted changes. `leave` takes them along only if none has to be merged. */
export type NestedEdits = "carry" | "discard" | "leave";
/** A nested repository, as one tree records it. */
export interface NestedEntry {
    readonly path: string;
    /** Where it comes from, perhaps relative to where the outer repository does. */
    readonly source: string;
    /** `hg`, or the name of another system. */
    readonly kind: string;
    /** Empty if none is recorded yet. */
    readonly revision: string;
}
/**
 * What an update or a merge does to nested repositories. With an ancestor, each side's changes count. Without, they
 * go to the target's revisions, and `edits` says what becomes of uncommitted changes in them.
 */
export interface NestedMove {
    readonly target: OuterTree;
    readonly ancestor?: OuterTree;
    readonly edits: NestedEdits;
    /** What prompts call the two sides. */
    readonly labels?: readonly (string | undefined)[];
}
/** A subrepository, as it is on the disk. */
export interface NestedState {
    readonly path: string;
    readonly hasEdits: boolean;
    /** Whether it has edits, or is at another revision than the recorded one. */
    readonly isChanged: boolean;
}
/** Paths from the nested repository's root. */
export type NestedStatus = Record<"modified" | "added" | "removed" | "unknown" | "ignored" | "clean", string[]>;
/** One repository's nested ones. Lists are sorted by path. */
export interface Nesting {
    /** This reads less than `entries`, and is asked by every search of the working copy. */
    paths(tree: OuterTree): string[];
    entries(tree: OuterTree): NestedEntry[];
    /** Throws unless the entry may be used. */
    checkout(entry: NestedEntry): NestedCheckout;
    /** The same check. Undefined for a Mercurial repository, in which commands work by themselves. */
    foreign(entry: NestedEntry): ForeignCheckout | undefined;
    /**
     * Before the editor. Undefined if the state file is to stay as the first parent has it. Otherwise `commit` is
     * called just before the transaction, commits what has to be, and gives the file's contents.
     */
    prepareCommit(request: {
        readonly parents: readonly OuterTree[];
        readonly isChosen: (path: string) => boolean;
        /** Whether the definitions have changes that the commit leaves out. */
        readonly omitsDefinitions: boolean;
    }): {
        readonly changed: readonly string[];
        commit(commit: NestedCommit): Uint8Array;
    } | undefined;
    /** The phase for a new changeset, which would otherwise get `phase`. */
    phaseFor(changeset: OuterTree, phase: PhaseName): PhaseName;
    /** Before any file changes. The result makes the move, and gives the state file's new contents. */
    prepareMove(move: NestedMove): () => Uint8Array;
}
/** The last provider that is contributed is the one in use. */
export declare const NESTING: ExtensionPoint<NestingProvider>;
/** What the program offers to the extension, for one repository. */
export interface NestingContext {
    /** The way here from the outermost repository, with a final slash unless it is empty. */
    readonly prefix: string;
    readonly workingCopy: OuterTree;
    /** Where a source leads. Undefined if it is relative, and the repository comes from nowhere. */
    locate(source: string): string | undefined;
    /** Throws if the path leaves the working copy, or leads through a link or into a repository's own files. */
    audit(path: string): void;
    /** The working copy of an entry whose kind is `hg`. */
    mercurial(entry: NestedEntry): NestedCheckout;
    /** Adds to an error's message which nested repository it comes from. */
    within<Result>(path: string, action: () => Result): Result;
}
/** The two tracked files. Nothing else is asked of the extension where the first is absent. */
interface NestingFiles {
    /** The one that the user edits, such as `.hgsub`. */
    readonly definitions: string;
    /** The one that commits write, such as `.hgsubstate`. */
    readonly state: string;
}
/** Has repositories inside the working copy take part in status, commit, update, merge, archive and exchange. */
export interface NestingProvider extends NestingFiles {
    /** Called at most once for each repository. */
    open(repo: Repository, context: NestingContext): Nesting;
}
/** A changeset to be written without the working copy. */
export interface NewChangeset extends Omit<CommitOptions, "allowEmpty"> {
    readonly parents: readonly Changeset[];
    /** What differs from the first parent. `null` removes a file. */
    readonly files: ReadonlyMap<string, NewFile | null>;
}
export interface NewFile {
    readonly contents: Uint8Array;
    readonly flag?: FileFlag;
    /** A file of a parent that this one is a copy or a rename of. */
    readonly copySource?: string;
    /** The `id` of the version that these contents are from. If a parent has it, it is kept, even in a merge. */
    readonly versionId?: string;
}
/** The runner fills in what is left out. */
export type NewPlan<Step, Data = undefined> = Partial<Plan<Step, Data>> & Pick<Plan<Step, Data>, "steps"> & (undefined extends Data ? unknown : Pick<Plan<Step, Data>, "data">);
/**
 * One kind of note on changesets. A successor inherits its predecessor's note in every rewrite, and a change takes
 * part in the transaction, so in rollback, recovery and undo. Notes stay in this repository and its shares.
 */
export interface Notes<Value> {
    get(changeset: Changeset): Value | undefined;
    /** The value is plain JSON, and not null. Outside a transaction, this is one. */
    set(changeset: Changeset, value: Value): void;
    delete(changeset: Changeset): void;
}
export interface NotesOptions<Value> {
    /** The note of a changeset that several were folded into, from theirs. By default, the first that there is. */
    combine?(values: readonly (Value | undefined)[]): Value | undefined;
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
type OfKey = Texts<"namespace" | "key" | "old" | "new">;
type OfReceipt = Texts<"source" | "url">;
type OfTransaction = Texts<"txnid" | "txnname">;
/** Opens a repository with its hgrc, extensions and hooks. Nothing is ever asked: prompts take their defaults. */
export declare function openRepository(path: string, options?: LibraryOptions): Promise<OpenRepository>;
export interface OpenRepository extends Repository {
    /** Runs a command such as `["pull", "--update"]`, and gives its exit code. Its errors are thrown. */
    runCommand(commandLine: readonly string[]): Promise<number>;
    /** Takes in what other processes have changed. Taking a lock does so too. */
    refresh(): void;
    /** Releases the files that are open. */
    close(): void;
}
/** The undo extension contributes one. */
export declare const OPERATION_HISTORY: ExtensionPoint<(repo: Repository) => Promise<OperationHistory>>;
/** What a log of operations knows of changesets that have left the store. Ask it under the locks. */
export interface OperationHistory {
    /** The hashes of those that were removed by the last operation which added this one. */
    removedFor(id: string): readonly string[];
    /** The absolute paths of the bundles that bring back these hashes or prefixes, in the order for adding them. */
    bundlesWith(ids: readonly string[]): readonly string[];
}
interface OptionBase {
    /** One letter, used after a single dash. */
    readonly short?: string;
    readonly help: string;
    /** Leaves the option out of help unless `--verbose` is given. */
    readonly advanced?: boolean;
}
export type OptionDefinition = BooleanOption | StringOption | IntegerOption | ListOption;
/** Options by name. The key `dryRun` is typed as `--dry-run`. */
export type OptionTable = Readonly<Record<string, OptionDefinition>>;
export type OptionValue<Option extends OptionDefinition> = Option extends {
    type: "list";
} | {
    default: unknown;
} ? ValueTypes[Option["type"]] : ValueTypes[Option["type"]] | undefined;
export type OptionValues<Options extends OptionTable> = {
    readonly [Name in keyof Options]: OptionValue<Options[Name]>;
};
/** Spells the table's options as they would be typed, to pass them on with `runCommand`. */
export declare function optionWords(table: OptionTable, values: Readonly<Record<string, unknown>>): string[];
/** What can be told of another working copy of the same store without opening it. */
export interface OtherShare {
    readonly metadata: MetadataFiles;
    readonly parentIds: readonly string[];
    readonly hasOwnBookmarks: boolean;
    bookmarks(): StoredBytes;
    /** Whether a merge, a rebase or the like is waiting for the user there. */
    isUnfinished(): boolean;
}
/** The outer repository's files: a changeset's, or the working copy's. */
export interface OuterTree {
    /** The changeset's hash, or the one that stands for the working copy. */
    readonly id: string;
    /** Whether the file is tracked, even if it is missing from the disk. */
    has(path: string): boolean;
    /** Undefined unless the file is tracked and there. */
    read(path: string): Uint8Array | undefined;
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
/**
 * Reads a file that has the syntax of an hgrc, such as one that is kept in the repository. `name` is what
 * errors call it. Since the file may come from anyone, `%include` is followed only through `readIncluded`, which
 * gets the path as it is written.
 */
export declare function parseConfig(contents: Uint8Array, name: string): Config;
export declare function parseConfig(contents: Uint8Array, name: string, readIncluded: (name: string) => Uint8Array | undefined): Config;
/** A file of the parent that the working copy does not hold is left out, and counts as unchanged. */
interface PartialWorkingCopy {
    /** Asks for the rules again. Gives the files that they choose and it lacks, and those that it holds against them. */
    misfits(): {
        readonly missing: readonly string[];
        readonly surplus: readonly string[];
    };
    /** Checks out files that were left out. One that is on the disk already stays as it is, and becomes tracked. */
    bringIn(paths: readonly string[]): void;
    /** Stops holding files, and deletes them. Gives those that stay on the disk, untracked, since they have changes. */
    leaveOut(paths: readonly string[]): string[];
}
export interface Patches {
    make(options: MakePatchOptions): Uint8Array;
    /** What `--stat` would show for these diffs together, 80 columns wide and without colour. */
    stat(diffs: readonly MakePatchOptions[]): string;
    /** What `hg export` puts before a changeset's diff, the message included, in the user's encoding. */
    header(changeset: Changeset): string;
    /**
     * Saves a changeset of any size under `.hg`, as a git patch with the header of `hg export`, whatever the user's
     * settings. The file is on the disk when this returns.
     */
    save(name: string, changeset: Changeset): void;
    /** Shows a diff, in colour where the user has that. */
    print(patch: Uint8Array): void;
    /** Shows what `--stat` would for a diff. An error calls it by `name`. */
    printStat(patch: Uint8Array, name?: string): void;
    /** Applies a plain, context or git diff to the working copy, and tracks what it adds, removes and copies. */
    apply(patch: Uint8Array): AppliedPatch;
    /** With `partial`, an untracked file in the way rejects only its own part of the diff. */
    apply(patch: Uint8Array, options: {
        readonly partial?: boolean;
    }): AppliedPatch;
    /** The working files that applying a diff would write or remove. Throws if it is malformed. */
    pathsOf(patch: Uint8Array): string[];
    /**
     * Asks hunk by hunk which changes to the working copy's contents to take, and changes nothing. Gives the
     * contents that result for each chosen file. `null` stands for a removal. The `git` format offers renames and flags too.
     */
    chooseChanges(files?: FileSelection, options?: {
        readonly format?: "git" | "plain";
    }): Map<string, Uint8Array | null>;
    /**
     * Asks hunk by hunk which of a changeset's changes to discard, and changes nothing. Gives what then remains of each
     * file that something was discarded from: its contents, or `undefined` if it is as in the first parent again.
     */
    chooseDiscards(changeset: Changeset, files?: FileSelection): Map<string, Uint8Array | undefined>;
}
/** A file that is being written under a temporary name. */
export interface PendingFile {
    write(piece: Uint8Array): void;
    /** Flushes it to the disk, and gives it its name in one step, in place of any file that has it. */
    keep(): void;
    /** Call it in every case, once. A file that was not kept is removed. */
    close(): void;
}
export type Phase = "public" | "draft" | "secret" | "archived" | "internal";
type PhaseName = "public" | "draft" | "secret" | "archived" | "internal";
/** A list of steps and a cursor. Changesets are named by hash, since numbers can change while a plan is stopped. */
export interface Plan<Step, Data = undefined> {
    /** Those after the cursor may be changed as the plan runs. */
    readonly steps: Step[];
    /** The index of the first step that has not ended. */
    cursor: number;
    /** What holds for all steps, and whatever they want to pass on. */
    readonly data: Data;
    /** The working copy's parent when the plan began. */
    readonly origin: string;
    /** The working copy's parent when the plan was last saved. After a kill, the step begins again from there. */
    parent: string | undefined;
    /** What `commit`, `combine`, `create` and `replace` have given so far. */
    readonly created: string[];
    /** What `replace` and `record` have noted so far. No successors means that the changeset is dropped. */
    readonly replacements: {
        readonly old: string;
        readonly successors: readonly string[];
    }[];
}
/** Keeps a stopped plan in another format than the runner's own, as Mercurial's commands need. */
export interface PlanCodec<Step, Data = undefined> {
    /** The file under `.hg` that shows the plan to be under way. */
    readonly file: string;
    /** Binary contents go through `toText`. While this gives undefined, there is no such file. */
    format(plan: Plan<Step, Data>): string | undefined;
    /** Further files, by name, that are written and removed together with that one. */
    readonly companions?: Readonly<Record<string, (plan: Plan<Step, Data>) => string | undefined>>;
    /** Throws an `HgError` if the file is damaged. */
    parse(contents: Uint8Array): NewPlan<Step, Data>;
}
/**
 * What a command supplies. Each step is applied, and then committed. An `HgError` from either stops the plan and
 * keeps the work so far, as does a conflict that `apply` leaves. Any other error rolls back what is still in memory.
 */
export interface PlanDefinition<Step, Data = undefined> {
    /** The command that hints name, as in `hg NAME --continue`. Also names transactions, backups and markers. */
    readonly name: string;
    /** Without one, the plan is kept in `.hg/NAME-plan`, and its steps and data must be plain JSON. */
    readonly codec?: PlanCodec<Step, Data>;
    /** Shows a progress bar. A step without an item is not counted. */
    readonly progress?: {
        readonly topic: string;
        readonly unit: string;
        itemOf(step: Step): string | undefined;
    };
    /** Runs before the steps, in the first run and in each `--continue` that is not refused. */
    prepare?(run: PlanRun<Step, Data>): void;
    /** True passes over a step that has no work to do. A stop is then taken to have come at a later one. */
    skip?(step: Step, run: PlanRun<Step, Data>): boolean;
    /** Brings the step's changes in, usually with `rewrite.checkout` and then `merge` or `patch`. */
    apply(step: Step, run: PlanRun<Step, Data>): PlanResult;
    /** Ends the step. After a stop, the changes are in the real working copy, as the user has left them. */
    commit?(step: Step, run: PlanRun<Step, Data>): PlanResult;
    /**
     * Whether the step at which the plan stopped has been applied. By default it has if `stopped` is `merged`, and
     * otherwise the working copy must be clean.
     */
    isApplied?(step: Step, run: PlanRun<Step, Data>): boolean;
    /**
     * Runs after the last step. By default, the checkout goes to the successor of the origin, if that was replaced.
     * Unless this calls `rewrite.finish`, the runner then does, with the plan's replacements.
     */
    finish?(run: PlanRun<Step, Data>): PlanResult;
    /** By default, returns to the origin and strips what the plan has created, with a backup. */
    abort?(ending: PlanEnding<Step, Data>): void;
    /** By default, discards the stopped step, and carries out the replacements of those before it. */
    stop?(ending: PlanEnding<Step, Data>): void;
}
/** What an `--abort` or a `--stop` is given. The plan stays until that has succeeded, so it can be run again. */
export interface PlanEnding<Step, Data = undefined> {
    readonly repo: Repository;
    readonly rewrite: Rewrite;
    /** Throws if the plan's file is damaged. */
    read(): Plan<Step, Data>;
    /** Throws away the stopped step's changes, and checks out a changeset. */
    discard(returnTo: Changeset, options?: {
        readonly report?: boolean;
    }): void;
    /** Leaves out the results that were in the repository before the plan. An abort must not strip those. */
    newAmong(results: readonly Changeset[]): Changeset[];
    /** False, after a warning, if some are public or have been built on. `wording` can alter the warnings. */
    canStrip(created: readonly Changeset[], wording?: (warning: string) => string): boolean;
}
export type PlanOptions = Pick<RewriteOptions, "singleTransaction" | "onDisk" | "dryRun" | "allowDirty" | "tool">;
/** A promise only if a step has given one. */
export type PlanResult = void | Promise<void>;
/** What the steps of a plan are given. */
export interface PlanRun<Step, Data = undefined> {
    readonly repo: Repository;
    readonly rewrite: Rewrite;
    readonly plan: Plan<Step, Data>;
    /** Set in a `--continue`, until the step at which the plan stopped has ended. */
    readonly stopped: StoppedStep | undefined;
    /** Notes what takes the place of old changesets when the plan finishes. `rewrite.replace` does this itself. */
    record(replacement: Replacement): void;
    /** What stands for a changeset by now: its newest successor, its parent's if it was dropped, or else itself. */
    successorOf(changeset: Changeset): Changeset;
    /** Stops for the user, with the work so far in the working copy. `--continue` goes on with the step's `commit`. */
    pause(message: string): never;
}
/** Runs the plans of one definition on the rewrite engine. Each method takes the locks. */
export interface PlanRunner<Step, Data = undefined> {
    /** Refuses if an operation is unfinished, or the working copy has changes. A dry run ends after the last step. */
    start(plan: NewPlan<Step, Data>, options?: PlanOptions): PlanResult;
    /** The plan that is stopped. Throws if there is none. */
    read(): Plan<Step, Data>;
    /** Goes on with the stopped plan, or with a changed one from `read`. Refuses while conflicts are left. */
    continue(options?: PlanOptions, plan?: NewPlan<Step, Data>): PlanResult;
    /** Saves a changed plan from `read`. With `restartsStep`, the step at its cursor counts as not begun. */
    revise(plan: Plan<Step, Data>, options?: {
        readonly restartsStep?: boolean;
    }): void;
    /** Takes back all that the plan has done. */
    abort(): void;
    /** Gives up the stopped step and the rest, and keeps the steps that have ended. */
    stop(options?: PlanOptions): void;
    /** Forgets the stopped plan, and leaves the history and the working copy as they are. */
    clear(): void;
}
export declare const platform: Platform;
/** What differs between operating systems. An extension that goes through it runs wherever Amalgam does. */
export interface Platform {
    readonly files: PlatformFiles;
    readonly paths: PlatformPaths;
    readonly shell: PlatformShell;
    readonly user: PlatformUser;
}
/**
 * Files by absolute path, which may hold any bytes, as `toText` gives them. A failure throws the system's
 * error, which a command reports as Mercurial would.
 */
export interface PlatformFiles {
    /** Whether the path leads to anything that we can see. A dangling link does not. */
    exists(path: string): boolean;
    /** Undefined if there is nothing. A final symbolic link is itself described, unless it is to be followed. */
    info(path: string, options?: {
        readonly followLink?: boolean;
    }): FileInfo | undefined;
    /** The path with every symbolic link in it resolved. */
    realPath(path: string): string;
    /** The names in a folder, sorted. */
    list(folder: string): string[];
    read(path: string): Uint8Array;
    /** Reads a file that may be too large to hold. */
    readPieces(path: string): Iterable<Uint8Array>;
    /** Writes in place, so that an existing file keeps its permissions and its other names. */
    write(path: string, contents: Uint8Array | string): void;
    append(path: string, contents: Uint8Array | string): void;
    /** Starts a file that nobody sees until it is whole. Makes missing folders. */
    begin(path: string): PendingFile;
    /** Puts a hard link at `to` in one step, or a copy where there can be no link. Makes missing folders. */
    linkOrCopy(from: string, to: string): void;
    setExecutable(path: string, isExecutable: boolean): void;
    /** Makes a folder and those above it, if they are missing. */
    makeFolder(path: string): void;
    /** Makes a private folder among the user's temporary files, and gives its path. The caller removes it. */
    makeTemporaryFolder(prefix: string, env: Ui["env"]): string;
    /** Removes a file, or a folder with everything in it, if it exists. Follows no link. */
    remove(path: string): void;
}
/** Paths on this machine's disks. Those inside a repository have `/` on every system. */
export interface PlatformPaths {
    /** The file that is always empty. */
    readonly nullDevice: string;
    join(...parts: readonly string[]): string;
    /** Makes a list such as `PATH`. */
    joinList(folders: readonly string[]): string;
    /** The absolute path that `path` means in an absolute folder. */
    resolve(folder: string, path: string): string;
    /** The way from one absolute path to another. */
    relative(from: string, to: string): string;
    dirname(path: string): string;
    basename(path: string): string;
}
/** Running programs, and writing commands for the shell. `ui.shell` runs one on the user's terminal. */
export interface PlatformShell {
    /** Makes any text one word. A plain word stays as it is. */
    quote(word: string): string;
    /** One command that starts all of these at once, and ends when they have. */
    inParallel(commands: readonly string[]): string;
    /** The absolute path of the program that the shell would run for a name. */
    findProgram(name: string, ui: Pick<Ui, "env" | "cwd">): string | undefined;
    /** Starts this program again with these arguments. It has no input or output, and outlives this one. */
    startHgInBackground(args: readonly string[], place: Pick<Ui, "env">): void;
    /** Runs a program with no shell, and gives what it wrote. `env` is its whole environment, and `input` all that it reads. */
    run(words: readonly string[], place: Pick<Ui, "env" | "cwd">, input?: Uint8Array): ProgramResult;
    /**
     * The same for a shell command, while other work goes on. The exit code is negative for a signal. With `onStart`,
     * Ctrl-C does not reach the command, and `end` ends it at once with all that it started. See `ui.withCleanup`.
     */
    pipe(command: string, place: Pick<Ui, "env" | "cwd">, input: Uint8Array, onStart?: (end: () => void) => void): Promise<ProgramResult>;
    /**
     * Like `run`, for output that is too large to hold, or worth using while more is made. `read` fills the start of its
     * argument and gives the count, which is 0 at the end. A failure shows only as output that ends early.
     */
    readOutput<Result>(words: readonly string[], place: Pick<Ui, "env" | "cwd">, input: Uint8Array, use: (read: (target: Uint8Array) => number) => Result): Result;
    /** How many programs can run at the same time. */
    processorCount(): number;
}
export interface PlatformUser {
    /** The name of the account that we run under. A container's user need not have one. */
    accountName(): string | undefined;
    /** The accounts that the system lists for a group. Undefined if it has no such group. */
    groupMembers(group: string): string[] | undefined;
    /** Where the user's programs keep what they could fetch or compute again. */
    cacheFolder(env: Ui["env"]): string | undefined;
    /** Tries `$BROWSER`, or else the desktop's if the user is there. Nothing tells of a failure, so print the address too. */
    openBrowser(address: string, ui: Pick<Ui, "env" | "interactive">): void;
    /** Undefined unless both the input and the output are a terminal. */
    openTerminal(onResize: () => void): RawTerminal | undefined;
}
/** A push that has passed the peer's own checks. Hooks may still refuse it. */
export interface PreparedPush {
    /** Those that the peer lacks, oldest first. */
    readonly changesets: readonly Changeset[];
    /** The changesets that the peer will have afterwards, of those that were asked for. */
    readonly heads: readonly Changeset[];
    /** Without a target, the peer is to delete the bookmark. */
    readonly bookmarks: readonly {
        readonly name: string;
        readonly to?: string;
    }[];
    /** Throws on a failure, after calling `onRefusal` if the peer is known to have taken nothing. */
    send(onRefusal: () => void): Promise<void>;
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
export interface ProgramResult {
    readonly exitCode: number;
    /** What it wrote to its standard output, and to its standard error. */
    readonly output: Uint8Array;
    readonly errors: Uint8Array;
}
export interface Progress {
    increment(step?: number, item?: string): void;
    done(): void;
}
/** Lets `python:` lines of `[hooks]` run an extension's functions. */
export declare const PYTHON_HOOKS: ExtensionPoint<PythonHook>;
/** A synchronous function that stands in for one of a Python extension, so that an hgrc which names that still works. */
export interface PythonHook {
    /** What follows `python:` in `[hooks]`, without `hgext.`, such as `notify.hook`. */
    readonly name: string;
    /** Its `HgError` ends the command with its own message and exit code, and not with those of a failed hook. */
    readonly isGuard?: boolean;
    /** It fails by throwing. */
    run(call: HookCall): void;
}
/** A value in a `query` template. A string is a quoted argument, never syntax. */
export type QueryValue = string | Changeset | readonly Changeset[];
/** The terminal, while keys reach us one by one and are not echoed. Draw on it with `ui.openScreen`. */
export interface RawTerminal {
    readonly columns: number;
    readonly rows: number;
    /**
     * The keys until the input ends: `up`, `down`, `left`, `right`, `pageup`, `pagedown`, `interrupt` for Ctrl-C,
     * and otherwise the characters that the terminal sent.
     */
    keys(): AsyncIterable<string>;
    /** Puts the terminal back as it was. Call it in every case. */
    close(): void;
}
/** Runs `fill` in one transaction, with the hooks and reports of a pull. What it adds is draft. */
export type Receive = (fill: (add: (changeset: ArrivingChangeset) => Changeset) => void) => void;
/** A flag, such as `--mq`, that makes a command run in another repository than the user's. */
export interface Redirection {
    readonly flag: string;
    readonly help: string;
    /** The absolute path of that repository. Throws if there is none. */
    target(repo: Repository): string;
}
/** An open connection to another repository. Only one behind HTTP or ssh takes commands. */
export interface Remote {
    /** Without a password. */
    readonly url: string;
    /** What it takes to reach it again. The location has any password that the user has given, so never show it. */
    access(): RemoteOptions & {
        readonly location: string;
    };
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
    upload(command: string, args: WireValues, body: {
        readonly length: number;
        read(): Iterable<Uint8Array>;
    }): Promise<number>;
    /** Has the program send another command wherever it would send this one of the protocol's own. */
    substitute(command: string, replacement: string): void;
}
/** What `--ssh`, `--remotecmd` and `--insecure` say. */
export interface RemoteOptions {
    readonly ssh?: string;
    readonly remotecmd?: string;
    readonly insecure?: boolean;
}
/** Changesets that a strip or a rollback is about to take out of the store. */
export interface Removal {
    /** All of them, oldest first. */
    readonly changesets: readonly Changeset[];
    /** Saves them at an absolute path. Where the strip made a backup, this only links to it. */
    saveBundle(path: string): void;
}
/**
 * A command for `host.commands.addLazy` that has a built-in one's help and options, and runs it.
 * @deprecated Write a command of your own, which may call `runCommand`.
 */
export declare function renamedBuiltin(builtin: string, name: string): LazyCommand;
/** Old changesets and what stands for them now. No successors means that they were dropped. */
export interface Replacement {
    readonly old: readonly Changeset[];
    readonly successors: readonly Changeset[];
}
/** Repositories other than the command's own, under the same user, output and `--config`. */
export interface Repositories {
    /** Resolves a path, a URL or a name from `[paths]`, and contacts nothing. */
    locate(name: string): RepositoryLocation;
    /** Opens a local repository with its own hgrc, for as long as `use` runs. */
    open<Result>(path: string, use: (invocation: Invocation) => Result | Promise<Result>): Promise<Result>;
    /** Makes a working copy that uses the source's history, with nothing checked out. It is open while `use` runs. */
    createShare<Result>(source: string, destination: string, options: ShareOptions, use: (share: Repository) => Result | Promise<Result>): Promise<Result>;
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
    compare(options: FileSelection & {
        readonly from?: Changeset;
        readonly to?: Changeset;
    }): Changes;
    /** For the files of `to`, or of the working copy, that are copies or renames of files of `from`: those files' paths. */
    copies(from: Changeset, to?: Changeset): Map<string, string>;
    /** The visible changesets that made a further version from a changeset's file. It costs by the file's history. */
    nextChanges(changeset: Changeset, path: string): Changeset[];
    /** Opens a path, a URL, a bundle or a name from `[paths]` for reading. The caller closes it. */
    openSource(location: string, options?: SourceOptions): Promise<Source>;
    /** Connects to a path, a URL or a name from `[paths]`, until `use` has finished. */
    withRemote<Result>(location: string, options: RemoteOptions, use: (remote: Remote) => Promise<Result>): Promise<Result>;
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
    transaction<Result>(name: string, action: () => Result, options: {
        readonly quiet?: boolean;
    }): Result;
    /**
     * Takes the locks, and silently rolls back what `action` adds to the history. The parents, tracked files and branch
     * that it ends with stay, unless it throws. It cannot run inside a transaction.
     */
    withTemporaryChangesets<Result>(name: string, action: (work: TemporaryWork) => Result): Result;
    /** The name of the operation that is waiting for the user, such as `rebase` or `merge`. */
    unfinishedOperation(): string | undefined;
    /** Throws if an operation that must be finished first is under way, other than those named in `except`. */
    requireNoUnfinishedState(options?: {
        readonly except?: readonly string[];
    }): void;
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
interface RepositoryFor {
    required: Repository;
    optional: Repository | undefined;
    none: undefined;
}
/** What happens in one repository. A listener that throws refuses whatever has not happened yet. */
export interface RepositoryHooks extends FilterHooks {
    /**
     * Every event that `[hooks]` can name, such as `pretxncommit` or `update`, with the values that a shell
     * hook would find in `HG_*` variables, under lowercase names.
     */
    readonly event: Hook<[name: string, values: Readonly<Record<string, string>>]>;
    /** One of those events. This is faster, since a listener to all of them is told of every pulled changeset. */
    eventNamed(name: string): Hook<[values: Readonly<Record<string, string>>]>;
    /**
     * After a commit, an update or a rewrite has given the working copy other parents, while it is still locked.
     * `from` leaves out those that no longer exist, and neither list has the null changeset.
     */
    readonly parentsMoved: Hook<[from: readonly Changeset[], to: readonly Changeset[]]>;
    /** Once a transaction is permanent, while the store is still locked. A strip's own are not reported. */
    readonly transactionClosed: Hook<[summary: TransactionSummary]>;
    /** This repository has just been made by `hg share`. Nothing is checked out yet. */
    readonly shared: Hook<[]>;
    /** This share is about to get a history of its own. `shareSource` can still be read. */
    readonly beforeUnshare: Hook<[]>;
    /** Before changesets are pushed to a URL or, with none, saved by `hg bundle`. Every check has passed. A push gives `remote`. */
    readonly beforeSend: AsyncHook<[
        changesets: readonly Changeset[],
        url: string | undefined,
        remote?: Remote
    ]>;
    /** Before a pull, a push or a comparison finds out what the two repositories have in common. */
    readonly beforeCompare: Hook<[remote: Remote]>;
    /** Once a comparison has found the changesets that a push would send, even none. A push comes here too. */
    readonly outgoingFound: AsyncHook<[changesets: readonly Changeset[], remote: Remote]>;
    /** After a pull, a push or a clone that did not fail, while the other Mercurial repository can still be asked. */
    readonly afterExchange: AsyncHook<[counterpart: Counterpart]>;
    /** Before a push compares with its destination. Without `heads` it pushes every head. */
    readonly beforePush: Hook<[
        push: {
            readonly heads: readonly Changeset[] | undefined;
            readonly force: boolean;
        }
    ]>;
    /** Before a commit on these parents, and before its editor. A shelf's temporary commits do not count. */
    readonly beforeCommitOn: Hook<[parents: readonly Changeset[]]>;
    /**
     * Before changesets are replaced or removed: when a command checks that it may, and again before it does.
     * `verb` completes "cannot …", as in `amend`.
     */
    readonly beforeRewrite: Hook<[changesets: readonly Changeset[], verb: string]>;
    /**
     * Once a rewrite is permanent, with markers or without, while the locks are held. The old changesets can still be
     * read, since a strip comes later. Keep hashes, and not numbers. A fold has several old ones, and a split several
     * successors.
     */
    readonly afterRewrite: Hook<[replacements: readonly Replacement[], operation: string]>;
    /** Once a transaction that changed extensions' files or notes is permanent, while the store is still locked. */
    readonly dataChanged: Hook<[changes: readonly DataChange[]]>;
    /** Before changesets are added from elsewhere. The URL is what hooks see as `HG_URL`. */
    readonly beforeReceive: Hook<[url: string]>;
    /** The names of the extras that `rewrite.replace` and rebase carry over to a successor. */
    readonly keptExtras: FilterHook<readonly string[], []>;
    /** The commands that a server answers beyond the protocol's own. Of two with one name, the later counts. */
    readonly wireCommands: FilterHook<readonly WireCommand[], []>;
    /** The names that a server adds to its capabilities, each perhaps with `=VALUE`. */
    readonly capabilities: FilterHook<readonly string[], []>;
    /**
     * Further tags, as hashes by name. They are stored nowhere, give way to real ones, and keep their changesets in
     * view. It is asked again when the history or an extension's file has changed, and must not itself look up a name.
     */
    readonly tags: FilterHook<ReadonlyMap<string, string>, []>;
    /** Further kinds of names, for lookups, the log and the web pages. */
    readonly namespaces: FilterHook<readonly Namespace[], []>;
    /** How branches are divided, if they are. It is asked often, so give the same object each time. */
    readonly subbranches: FilterHook<Subbranches | undefined, []>;
    /** Where a merge or a rebase goes. Undefined leaves it to the usual rule: the branch's other head, or the active bookmark's. */
    readonly defaultDestination: FilterHook<Changeset | undefined, [request: DestinationRequest]>;
    /** Before a transaction's last checks. A listener may add to it, or refuse it. A strip's own are not reported. */
    readonly beforeTransactionClose: Hook<[summary: TransactionSummary]>;
    /** The word by which a log says what became of a changeset, given the metadata of each marker on the way. */
    readonly obsolescenceVerb: FilterHook<string, [metadata: readonly Marker["metadata"][]]>;
    /** When `hg import` has made a changeset, inside its transaction. `exportedFrom` is the hash that the patch names. */
    readonly patchImported: Hook<[changeset: Changeset, exportedFrom: string | undefined]>;
    /** Tests for further untracked paths to ignore. With any, a status searches every folder each time. */
    readonly ignoreRules: FilterHook<readonly ((path: string) => boolean)[], []>;
    /** Before changesets are stripped. Their descendants go too. */
    readonly beforeStrip: Hook<[changesets: readonly Changeset[]]>;
    /** After every veto, just before changesets leave the store. */
    readonly beforeRemoval: Hook<[removal: Removal]>;
    /** A command has taken a lock in order to change something. Saving a cache does not count. */
    readonly afterLock: Hook<[kind: LockKind]>;
    /** It is about to release that lock, whether or not it succeeded. */
    readonly beforeUnlock: Hook<[kind: LockKind]>;
    /** Before another repository gets something of this one. No lock need be held, and a listener cannot refuse. */
    readonly beforeDelivery: Hook<[delivery: Delivery]>;
    /** Before an update or a merge writes its first file. */
    readonly beforeCheckout: Hook<[checkout: Checkout]>;
    /**
     * The rules that a file must all meet to be checked out on this parent. Updates then write no other file, and
     * searches for untracked ones pass over the rest. Ask `workingCopy.misfits` after giving other rules for one parent.
     */
    readonly checkoutRules: FilterHook<readonly CheckoutRules[], [parent: Changeset]>;
    /**
     * Before files that those rules leave out are checked out after all, since a merge, a patch or a revert changes
     * them. A file that is merged is named twice, as a source and as the result. A listener lists them as `borrowed`.
     */
    readonly beforeBorrowing: Hook<[paths: readonly string[]]>;
    /** Before a merge tool is chosen, also in a dry run. A merge that is done again offers its conflicts again. */
    readonly fileConflict: Hook<[conflict: FileConflict]>;
    /** When a tool has resolved a conflict in the working copy, when the user marks it, and again before its commit. */
    readonly conflictResolved: Hook<[conflict: ResolvedConflict]>;
    /**
     * Before a working file is written or removed, other than by a checkout. It is `committed` if it is as the
     * parent has it, or is missing there too, and that shows without reading it.
     */
    readonly beforeFileChange: Hook<[path: string, state: "committed" | "uncommitted" | "untracked"]>;
    /** Before the first change to the parents or the tracked files, each time that the working copy is locked. */
    readonly beforeTrackingChange: Hook<[]>;
}
/** Where a name that the user gave for a repository leads. */
export interface RepositoryLocation {
    /** Whether it is reached over a network. */
    readonly isRemote: boolean;
    /** After `[paths]` has been applied, and without a `file:` scheme. */
    readonly location: string;
    /** That without the fragment. It may be relative to `ui.cwd`. */
    readonly path: string;
    /** What follows a `#`: a branch or a revision. */
    readonly fragment: string | undefined;
}
/** Whether a command runs only inside a repository, uses one if it is there, or never opens one. */
export type RepositoryNeed = "required" | "optional" | "none";
/** A conflict, and what was made of it. */
export interface ResolvedConflict extends Omit<FileConflict, "resolve"> {
    /** What the working copy has now, unless the file was removed. */
    readonly result: Uint8Array | undefined;
}
/** A state of the working copy, uncommitted changes included. */
export interface Restoration {
    readonly parents: readonly Changeset[];
    readonly branch: string;
    /** Any other file is tracked if the first parent has it. */
    readonly tracking: readonly TrackedFile[];
    /** The files to write: as given, or as a changeset has them. `null` removes one, and the rest stay. */
    readonly files: ReadonlyMap<string, Omit<NewFile, "copySource"> | Changeset | null>;
    /** Files that a sparse working copy leaves out follow the parent. Otherwise those that would differ are borrowed. */
    readonly borrowsNothing?: boolean;
    /** Leaves subrepositories where they are. Otherwise they follow a `.hgsubstate` that is written. */
    readonly keepsNested?: boolean;
}
/** The arguments of one use of a predicate. Each is read in the way that the predicate asks for. */
export interface RevsetArguments {
    readonly length: number;
    /** The argument as a string or a bare word. */
    string(index: number): string;
    /** The argument as a revset. */
    changesets(index: number): Changeset[];
}
export interface RevsetOptions {
    /** Extra names that the revset may use. */
    readonly symbols?: Readonly<Record<string, readonly Changeset[]>>;
    /** For `revs` alone: is called if it selects `wdir()`, which is then left out instead of being refused. */
    onWorkingCopy?(): void;
}
export interface RevsetPredicate {
    readonly name: string;
    /** It may start with the signature: `name(first[, second]): what it does`. */
    readonly help: string;
    /** Called once for each use. Gives the test that each candidate is put to. */
    matcher(repo: Repository, args: RevsetArguments): (changeset: Changeset) => boolean;
    /** Puts the matches in the predicate's own order, where the revset has not settled one. */
    sort?(repo: Repository, matches: readonly Changeset[]): readonly Changeset[];
}
/** The name in `SET#NAME` and `SET#NAME[FIRST:LAST]`. */
export interface RevsetRelation {
    readonly name: string;
    /** `range` is the subscript, in which a missing bound is infinite and one number is both. */
    select(repo: Repository, changesets: readonly Changeset[], range: readonly [first: number, last: number] | undefined): readonly Changeset[];
}
export interface RevsetTable {
    add(predicate: RevsetPredicate): void;
    /** Every real host has it. */
    addRelation?(relation: RevsetRelation): void;
}
/**
 * A working copy that exists in memory for as long as nobody has to see it. It starts as the real one. When
 * the rewrite ends, or stops with an error, the real one is made to match.
 */
export interface Rewrite {
    /** The changeset that the next commit would be a child of. */
    readonly parent: Changeset;
    /** Moves to a changeset. There must be no uncommitted merges. */
    checkout(changeset: Changeset): void;
    /** Merges in what a changeset changed. Gives the paths left in conflict, which the working copy then holds. */
    merge(source: Changeset, options: MergeOptions): readonly string[];
    /**
     * Applies a diff as `patches.apply` does. One that fails is left in the working copy, with its rejects. Throws if
     * something untracked is in the way. The diff between two of the repository's changesets is made only if needed.
     */
    patch(patch: Uint8Array | {
        readonly from: Changeset;
        readonly to: Changeset;
    }): AppliedPatch;
    /** Commits what has been merged or patched and moves to the result. Gives undefined if there was nothing to commit. */
    commit(options: RewriteCommitOptions): Changeset | undefined;
    /** Writes one changeset that has the parents of `first` and the files of `last`, and moves to it. */
    combine(first: Changeset, last: Changeset, options: CombineOptions): Changeset;
    /**
     * Writes a temporary changeset for later steps to merge from, which is saved or rolled back with the rest. No
     * commit hook hears of it, and the checkout stays. List it among what `finish` replaces.
     */
    create(changeset: NewChangeset): Changeset;
    /**
     * Writes a successor with the user, date, message, branch, phase, kept extras and changes of `old`, but for the
     * alterations. It takes the old changeset's place when the rewrite finishes.
     */
    replace(old: Changeset, alterations?: Alterations): Changeset;
    /**
     * Makes changesets obsolete at once, and moves their bookmarks, for work whose later steps go by the markers. The
     * checkout stays, and an abort has to take the markers back itself. Throws unless markers are enabled.
     */
    supersede(replacements: readonly Replacement[], options?: SupersedeOptions): void;
    /** The extras of a changeset that every rewrite should carry over (see `hooks.keptExtras`). */
    keptExtrasOf(changeset: Changeset): Record<string, string>;
    /** Says that a step has ended and the state has changed. It is saved now, or with the open transaction. */
    checkpoint(): void;
    /** Makes the real working copy match, and the work so far permanent. */
    materialize(): void;
    /**
     * The last step: checks the outcome, moves the working copy and bookmarks off the old changesets, then strips
     * those or marks them obsolete. A plan that only uses `replace` need not call it.
     */
    finish(outcome?: Partial<RewriteOutcome>): void;
}
export interface RewriteCommitOptions extends CommitOptions {
    /** Overrides the second parent that the last merge left. `null` removes it. */
    readonly secondParent?: Changeset | null;
    /** Commits the files, as they are by now, on this changeset instead. */
    readonly parent?: Changeset;
}
export interface RewriteOptions {
    /** Names transactions, backups and obsolescence markers. */
    readonly operation: string;
    /**
     * The file under `.hg` from which the operation can go on. It is saved together with the changesets written
     * so far whenever those become permanent, and removed when the rewrite ends without an error.
     */
    readonly state?: {
        readonly file: string;
        /** Binary contents go through `toText`. */
        contents(): string;
    };
    /** Uses one transaction even when the work goes through the working copy. */
    readonly singleTransaction?: boolean;
    /** Any error rolls back what is not permanent yet, for work that has no `--continue`. Markers join its transaction. */
    readonly atomic?: boolean;
    /** Works in the real working copy throughout, for steps that run a program which may look there. `dryRun`, `inMemory` and `allowDirty` overrule it. */
    readonly onDisk?: boolean;
    /** Stays in memory, runs no editor or `[hooks]`, and rolls back. A merge that needs a person is reported as a conflict. */
    readonly dryRun?: boolean;
    /** Only adds changesets, and leaves the working copy alone. A merge that needs a person gives conflicts. Errors roll back. */
    readonly inMemory?: boolean;
    /** The working copy may hold changes. If it turns out to be needed, the rewrite is then rolled back. */
    readonly allowDirty?: boolean;
    /** The merge tool, as `--tool` names it. */
    readonly tool?: string;
}
export interface RewriteOutcome {
    readonly replacements: readonly Replacement[];
    /** Where bookmarks go, by old hash. Those not listed follow the successor, or else a surviving ancestor. */
    readonly bookmarkMoves?: ReadonlyMap<string, Changeset>;
    /** Those of the old changesets that the rewrite itself made on the way. `afterRewrite` does not mention them. */
    readonly temporary?: readonly Changeset[];
    /** Goes into the obsolescence markers. */
    readonly note?: string;
    /** Whether a strip keeps a backup bundle. `rewrite.backup-bundle` by default. */
    readonly backup?: boolean;
    /** Strips the old changesets even where markers would hide them, for those whose hashes may come back. */
    readonly strip?: boolean;
    /** The working copy follows by changing its parent alone, so that what differs is left uncommitted. */
    readonly keepFiles?: boolean;
    /** Where markers are made, the working copy stays on its changeset, although that becomes obsolete. */
    readonly keepCheckout?: boolean;
    /** Leaves in place, with a warning, the old changesets that others descend from, instead of refusing. */
    readonly spareAncestors?: boolean;
}
export interface Row {
    /** Text is in the user's encoding. */
    readonly fields: Readonly<Record<string, RowValue>>;
    /** What the usual keywords, such as `{desc}`, speak of. */
    readonly changeset?: Changeset;
}
/** Beyond plain values: a list whose items a template knows by a name, and changesets to map over. */
export type RowValue = TemplateValue | {
    readonly itemName: string;
    readonly items: readonly string[];
    readonly separator?: string;
} | {
    readonly changesets: readonly Changeset[];
};
/** Local text, with the SGR parameters that it is drawn in, such as `1;31`. */
export type ScreenLine = readonly [text: string, style?: string];
export interface ShareOptions {
    /** Shares the bookmarks too. */
    readonly bookmarks?: boolean;
    /** Records the source by a relative path, so that the two can be moved together. */
    readonly relative?: boolean;
}
/** Another repository or a bundle, open for reading as if it had been pulled. */
export interface Source {
    /** A form of its location that works from any folder, and holds no password. */
    readonly location: string;
    /** For looking at only. It has at least the wanted changesets. */
    readonly repo: Repository;
    /** The wanted changesets that the repository which opened the source lacks, oldest first. */
    readonly incoming: readonly Changeset[];
    /** Brings changesets with their ancestors into the repository which opened the source. */
    pull(heads: readonly Changeset[]): Promise<void>;
    close(): Promise<void>;
}
export interface SourceOptions {
    /** Names in the source. Only what leads to these is wanted; without any, everything is. */
    readonly heads?: readonly string[];
    /** Revsets that will be evaluated in the source. Those that are plain names count as `heads`. */
    readonly hints?: readonly string[];
}
/** The last provider that is contributed is the one in use. */
export declare const STAND_INS: ExtensionPoint<StandInProvider>;
/** Real files that the working copy needs, since their stand-ins have changed. */
export interface StandInDelivery {
    /** Nothing has their names, but a folder above may be missing. */
    readonly files: readonly (StandInFile & {
        readonly isExecutable: boolean;
    })[];
    /** How many real files have gone with their stand-ins. */
    readonly removed: number;
    /** Whether an update or a merge asks, as opposed to a revert or a patch. */
    readonly isCheckout: boolean;
    /** To be called as soon as a file is whole. */
    wrote(path: string): void;
}
/** A real file, and the contents of the stand-in that names one version of it. */
export interface StandInFile {
    readonly path: string;
    readonly standIn: Uint8Array;
}
interface StandInLayout {
    /** The stand-in of `PATH` is `FOLDER/PATH`. */
    readonly folder: string;
    /** The folder under `.hg` whose `dirstate` has the sizes and times of the real files. */
    readonly stateFolder: string;
    /** A repository gets it with its first stand-in. See `host.requirements`. */
    readonly requirement: string;
    /** What messages call a real file, such as `largefile`. */
    readonly noun: string;
}
/** Keeps the contents of chosen files outside the history, which has a small stand-in for each. */
export interface StandInProvider extends StandInLayout {
    open(repo: Repository): StandInStore;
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
    chooseVersion(path: string, standIns: Readonly<Record<"base" | "local" | "other", Uint8Array>>): "local" | "other";
    /** Asks whether a file is to have a stand-in, where only one side of a merge has given it one. */
    chooseStandIn(path: string, side: "local" | "other"): boolean;
}
export interface Status extends Changes {
    /** Tracked, but missing from the disk. */
    readonly deleted: readonly string[];
    readonly unknown: readonly string[];
    readonly ignored: readonly string[];
    readonly clean: readonly string[];
}
export interface StatusOptions extends FileSelection {
    /** These lists cost more, and are empty unless asked for. */
    readonly unknown?: boolean;
    readonly ignored?: boolean;
    readonly clean?: boolean;
}
/**
 * How far the step had come at which a plan stopped.
 * - `merged`: it was applied, and whatever is in the working copy now is the user's answer.
 * - `waiting`: it had not begun, and the working copy is as the step before left it.
 * - `interrupted`: the process was killed. The working copy is clean, and nothing uncommitted is in it any more.
 * - `unrecorded`: Mercurial stopped it or its conflicts were thrown away, and the working copy shows no merge.
 */
export type StoppedStep = "merged" | "waiting" | "interrupted" | "unrecorded";
export interface Storage {
    /** What a program must support to use the repository. */
    readonly requirements: readonly string[];
    /** An extension's own files in the store, which shares have in common. */
    readonly files: MetadataFiles;
    /** Every extension's files and notes, for one that takes changes back. */
    readonly data: StoredData;
    /** The history as stored bytes, for one that must notice other programs' changes cheaply. */
    readonly state: StoredState;
    /** Bundles anywhere on the disk. For a backup under `.hg`, `repo.writeBundle` and `restoreBackup` are simpler. */
    readonly bundles: BundleFiles;
    /** Which files' history the store has. */
    readonly narrowing: Narrowing;
    /** Adds a requirement that `host.requirements` has declared, or takes it away. It is no part of a transaction. */
    setRequirement(name: string, isRequired: boolean): void;
    /** Call it from the `repositoryOpened` hook. */
    addFormat(format: StoredFormat): void;
}
/** Bytes of which only the part that is asked for is fetched. */
export interface StoredBytes {
    readonly size: number;
    read(start: number, end: number): Uint8Array;
}
/** Every extension's files and notes, by the keys of `DataChange`. It is for taking changes back. */
export interface StoredData {
    read(key: string): Uint8Array | undefined;
    /** Undefined removes it. */
    write(key: string, contents: Uint8Array | undefined): void;
}
/**
 * Another way of storing some file revisions, which a revlog flag marks. A revision's hash is that of its
 * ordinary text (any copy metadata, then the contents), so the choice changes no changeset.
 */
export interface StoredFormat {
    /** One bit of the revlog's flags, such as 0x2000 for contents that are kept elsewhere. */
    readonly flag: number;
    /** A repository gets this requirement along with its first such revision. See `host.requirements`. */
    readonly requirement: string;
    /** Whether a new revision of a file, with this many bytes of contents, is stored so. */
    selects(path: string, size: number): boolean;
    /** What to store for a text. */
    write(text: Uint8Array): Uint8Array;
    /** The text again. It is checked against the revision's hash afterwards. */
    read(stored: Uint8Array): Uint8Array;
    /** What can be told without the text, which saves `read` for status, sizes and copies. */
    summarize?(stored: Uint8Array): {
        readonly size: number;
        readonly copySource?: {
            readonly path: string;
            readonly id: string;
        };
    };
    /** Hears of the revisions that an update or a merge is about to read. */
    prefetch?(stored: readonly Uint8Array[]): void;
}
/**
 * The history's state as it is stored, for telling what has changed without parsing the rest. Read it under the
 * store's lock and outside a transaction.
 */
export interface StoredState {
    /** Whether a transaction or a strip was cut short, so that the rest means little until `hg recover`. */
    readonly needsRecovery: boolean;
    /** Twenty bytes for each changeset, by revision number. */
    changesetIds(): StoredBytes;
    /** Lines of `PHASE-NUMBER HASH`. */
    phaseRoots(): StoredBytes;
    /** Lines of `HASH NAME`. */
    bookmarks(): StoredBytes;
    /** Whether those bookmarks are this share's alone. */
    readonly hasOwnBookmarks: boolean;
    /** One byte that gives the format, then the markers in the order in which they were added. */
    markers(): StoredBytes;
    /** Reads that first byte and any run of whole markers after it. */
    decodeMarkers(stored: Uint8Array): Marker[];
    /** The changesets that had another phase under those phase roots. */
    phaseMovesSince(roots: Uint8Array): {
        readonly changeset: Changeset;
        readonly from: Phase;
    }[];
    /** Another working copy of this store, by its absolute path. Undefined if there is none there. */
    ofShare(root: string): OtherShare | undefined;
}
/** A real file's contents, which may be too large to hold. */
export interface StreamedContents {
    readonly size: number;
    /** Throws, at the latest after the last piece, if the contents are not the ones that were asked for. */
    pieces(): Iterable<Uint8Array>;
}
export interface StringOption extends ValueOption {
    readonly type: "string";
    readonly default?: string;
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
/**
 * Divides branches, as topics do. A changeset that is not public and has the extra belongs to `BRANCH:VALUE`, which
 * has heads of its own: in lookups, in the default destination of an update, and in the checks of a push.
 *
 * A commit that names neither this extra nor `branch` takes the working copy's value, and an empty value means none.
 * Rewrites keep it.
 */
export interface Subbranches {
    /** The name of that extra. */
    readonly extra: string;
    /** The capability of a peer that divides its branches in the same way. */
    readonly capability: string;
    /** The field of an exported patch's header that carries the value. */
    readonly patchField: string;
    /** Whether a branch may merge one of its subbranches that descends from it, where an update would do. */
    readonly allowsLinearMerge: boolean;
    /** A line to follow `created new head`. */
    readonly newHeadHint?: string;
    /** The working copy's value. */
    active(): string | undefined;
}
/** What obsolescence markers say besides the hashes, and where bookmarks go. */
export interface SupersedeOptions extends Pick<RewriteOutcome, "note" | "bookmarkMoves"> {
    /** In stored form. The configured user by default. */
    readonly user?: string;
    readonly date?: CommitDate;
    /** As `Marker.flags`. */
    readonly flags?: number;
}
/** A filter, which is also a function of one argument. `input` says what its argument is converted to. */
export type TemplateFilter = {
    readonly name: string;
    readonly help: string;
} & ({
    readonly input: "text";
    apply(text: string): TemplateValue;
} | {
    readonly input: "date";
    apply(date: CommitDate): TemplateValue;
});
export interface TemplateFunction {
    readonly name: string;
    /** It may start with the signature: `name(first[, second]): what it does`. */
    readonly help: string;
    /** Each argument has been rendered to text. */
    call(args: readonly string[], changeset: Changeset | undefined): TemplateValue;
}
export interface TemplateKeyword {
    readonly name: string;
    readonly help: string;
    value(changeset: Changeset, repo: Repository): TemplateValue | TemplateRows;
    /** If the value is a list of strings, the keyword for each of them in `{list % "…"}`. `item` by default. */
    readonly itemName?: string;
    /** The value for the working copy and for a commit in the making, which otherwise have none. */
    workingValue?(repo: Repository): TemplateValue;
}
/** A list whose items have keywords of their own, as in `{list % "{name}"}`. A map is a dictionary. */
export interface TemplateRows {
    readonly rows: readonly Readonly<Record<string, string | number | ReadonlyMap<string, string>>>[];
    /** The keyword that stands for an item where the list is shown or joined. */
    readonly shownAs: string;
}
export interface TemplateTable {
    addKeyword(keyword: TemplateKeyword): void;
    addFilter(filter: TemplateFilter): void;
    addFunction(templateFunction: TemplateFunction): void;
}
export type TemplateValue = string | number | boolean | CommitDate | readonly string[] | undefined;
export interface TemporaryGraftOptions extends GraftOptions {
    /** While there are conflicts, the source stays the second parent. */
    readonly keepConflictParent?: boolean;
    /** The files are put back even after a clean merge, for when what follows may be refused. */
    readonly tentative?: boolean;
}
/** Work on changesets that are to be rolled back. End it with the working copy on one that stays. */
export interface TemporaryWork {
    /**
     * Like `workingCopy.graft`, and safe for edits that only a temporary changeset holds. If it fails, or leaves
     * conflicts and the work then fails, the files get back what they had.
     */
    graft(source: Changeset, options?: TemporaryGraftOptions): MergeCounts;
    /** Makes the changesets permanent after all, as when the user has conflicts to resolve first. */
    keep(): void;
}
/** A question that is being asked, or the shell command of a hook, an editor or a merge tool that is running. */
export interface TerminalWait {
    readonly kind: "question" | "program";
    readonly text: string;
}
type Texts<Names extends string> = Readonly<Record<Names, string>>;
/** The bytes that a string stands for. */
export declare function toBytes(text: string): Uint8Array;
/** Decodes UTF-8, and holds any other byte as a lone surrogate, so that `toBytes` gives it back exactly. */
export declare function toText(bytes: Uint8Array): string;
/** A file that is added, removed, merged or copied. It is plain data, and survives JSON. */
export interface TrackedFile {
    readonly path: string;
    readonly tracked: boolean;
    readonly fromMerge?: boolean;
    readonly copySource?: string;
}
/** What one transaction changed. Hashes are undefined for a bookmark that did not or does not exist. */
export interface TransactionSummary {
    readonly name: string;
    readonly added: readonly Changeset[];
    /** Of changesets that existed before. */
    readonly phaseMoves: readonly {
        readonly changeset: Changeset;
        readonly from: Phase;
    }[];
    readonly bookmarkMoves: readonly {
        readonly name: string;
        readonly from?: string;
        readonly to?: string;
    }[];
    readonly markers: readonly Marker[];
}
export interface TypedTextOptions {
    /** What the text is for, such as `commit` or `histedit`. It names the file. */
    readonly action?: string;
    /** Asked if the command fails: whether the user can do without being told where the text was saved. */
    isSafe?(): boolean;
}
/**
 * The user. Text is written as it is given, with no line end added. A label names a `[color]` effect.
 *
 * Strings stand for bytes: valid UTF-8 is decoded and any other byte is a lone surrogate (see `toText`).
 */
export interface Ui {
    readonly quiet: boolean;
    readonly verbose: boolean;
    readonly debugging: boolean;
    /** Whether prompts are asked. Otherwise they take their defaults. */
    readonly interactive: boolean;
    /** Whether output is for a person to read, rather than for a pipe. */
    readonly formatted: boolean;
    readonly columns: number;
    /** The command's environment and directory. In a server they are not the process's. */
    readonly env: Readonly<Record<string, string | undefined>>;
    readonly cwd: string;
    /** Output, always shown. */
    write(text: string | Uint8Array, label?: string): void;
    /** Output that `--quiet` hides. */
    status(text: string, label?: string): void;
    /** Output that only `--verbose` shows. */
    note(text: string, label?: string): void;
    /** Output that only `--debug` shows. */
    debug(text: string): void;
    /** A message on the error stream. */
    warn(text: string, label?: string): void;
    /** The text with the label's effects, for building a larger string. */
    label(text: string, label: string): string;
    flush(): void;
    /** Sends the rest of the output through the pager, if the command of this name is to be paged. */
    page(command: string): void;
    /** Runs `action` and gives what it wrote, instead of showing it. An asynchronous one is waited for. */
    capture(action: () => Promise<unknown>): Promise<Uint8Array>;
    capture(action: () => void): Uint8Array;
    progress(topic: string, options?: {
        readonly unit?: string;
        readonly total?: number;
    }): Progress;
    /** Takes the whole screen. The keys and the size come from `platform.user.openTerminal`. */
    openScreen(): FullScreen;
    /** Stored text, such as a user or a message, in the user's encoding. */
    toLocal(stored: string): string;
    /** Text that the user typed, as it is to be stored. */
    fromLocal(local: string): string;
    /** How many terminal columns local text takes. */
    width(local: string): number;
    /** Cuts local text to a number of columns, of which the ellipsis takes its share. */
    truncate(local: string, columns: number, ellipsis?: string): string;
    /** A date in any of the spellings of `hg help dates`, such as `now`. */
    parseDate(text: string): CommitDate;
    /** How long ago a time in seconds was, such as `3 hours ago` or, abbreviated, `3h ago`. */
    formatAge(time: number, options?: {
        readonly abbreviated?: boolean;
    }): string;
    /** A number of bytes, such as `1.50 MB`. */
    formatSize(bytes: number): string;
    /** The name to record in new changesets, in stored form. */
    username(): string;
    prompt(question: string, defaultAnswer: string): string;
    /** Asks until the answer is one of the single-letter `choices`, and gives it. */
    choose<Choice extends string>(question: string, choices: readonly Choice[], defaultChoice?: Choice): Choice;
    /** The rest of standard input. */
    readInput(): Uint8Array;
    /** A text file that the user named, or standard input for `-`. A byte-order mark is honoured and dropped. */
    readTextFile(path: string): string;
    /** Lets the user change the text in their editor. What they save is kept, as by `keepTyped`. */
    edit(text: string, options?: TypedTextOptions): string;
    /** Saves text that the user has typed in `.hg/typed-text`. If the command then fails, its error says where. */
    keepTyped(text: string, options?: TypedTextOptions): void;
    /**
     * Runs `action`, and calls `listener` whenever that begins to wait for the terminal, and with undefined when it
     * goes on. This is for a command whose user may be looking elsewhere.
     */
    reportingWaits<Result>(listener: (wait: TerminalWait | undefined) => void, action: () => Result): Result;
    /**
     * Calls `cleanup` once `action` has ended in any way, or when Ctrl-C or another signal ends the command while
     * `action` is waiting, which no `finally` would notice.
     */
    withCleanup<Result>(action: () => Promise<Result>, cleanup: () => void): Promise<Result>;
    /** Runs a shell command on the user's input and output, and gives its exit code. `env` sets variables, or unsets them. */
    shell(command: string, options?: {
        readonly env?: Readonly<Record<string, string | undefined>>;
        readonly cwd?: string;
    }): number;
}
/** An operation that can stop for the user and go on later. While its file exists, others are refused. */
export interface UnfinishedState {
    /** Also the command that hints name, as in `hg NAME --continue`. */
    readonly name: string;
    /** The file under `.hg` that shows the operation to be under way. */
    readonly file: string;
    /** Whether `hg update` may end the operation by deleting the file, instead of being refused. */
    readonly clearable?: boolean;
    /** Whether `hg commit` is allowed meanwhile. */
    readonly allowCommit?: boolean;
    /** The refusal. `NAME in progress` by default. */
    readonly message?: string;
    /** The refusal's hint. By default it names `--continue` and `--abort`. */
    readonly hint?: string;
    /** The command takes `--stop` too, which hints then mention. */
    readonly stoppable?: boolean;
    /** The operation stops no other. It is only shown, by `hg status --verbose`. */
    readonly reportOnly?: boolean;
    /** False if the command has no `--continue`, so that no hint names one. */
    readonly resumable?: boolean;
    /** The ways out that `hg status --verbose` lists, where the usual ones do not apply. */
    readonly statusHint?: string;
    /** What `hg continue` does. */
    continue?(invocation: Invocation): CommandResult | Promise<CommandResult>;
    /** What `hg abort` does. */
    abort?(invocation: Invocation): CommandResult | Promise<CommandResult>;
}
/** For `host.unfinishedStates.add`: a stopped plan then refuses other operations, and `hg continue` and `hg abort` end it. */
export declare function unfinishedStateOf<Step, Data>(definition: PlanDefinition<Step, Data>): UnfinishedState;
export interface UpdateOptions {
    /** Discards uncommitted changes and any merge in progress. */
    readonly clean?: boolean;
    /** Prints the line of counts as `hg update` does, unless all are zero. */
    readonly report?: boolean;
}
/** The first that answers counts, and its answer may be expanded again. Messages and `[paths]` keep the short form. */
export declare const URL_SCHEMES: ExtensionPoint<UrlScheme>;
/** A short way to write the location of a repository. */
export interface UrlScheme {
    /** The location to connect to in its place, or undefined if this one is not the scheme's. */
    expand(location: string): string | undefined;
}
interface ValueOption extends OptionBase {
    /** What help calls the value, such as `REV`. */
    readonly valueName?: string;
}
interface ValueTypes {
    boolean: boolean;
    string: string;
    integer: number;
    list: string[];
}
export interface WebRequest {
    readonly repo: Repository;
    readonly method: string;
    /** The repository's URL as the client knows it, with no slash at the end. */
    readonly repositoryUrl: string;
    /** What follows that, with no slash at either end. */
    readonly path: string;
    readonly query: Readonly<Record<string, string | undefined>>;
    /** By lowercase name. */
    readonly headers: Readonly<Record<string, string | undefined>>;
    readonly body: AsyncIterable<Uint8Array>;
    /** The answer to give if `[web]` does not let this client push. */
    pushRefusal(): WebResponse | undefined;
}
export interface WebResponse {
    readonly status: number;
    readonly headers?: Readonly<Record<string, string>>;
    readonly body?: string | Iterable<Uint8Array>;
}
/** Further URLs under each repository that `hg serve` offers. Only clients that may pull reach them. */
export interface WebRoute {
    /** The paths that it answers: this one, and those below it. */
    readonly path: string;
    handle(request: WebRequest): WebResponse | Promise<WebResponse>;
}
/** What a server's command gives. Text keeps any bytes, as `toText` gives them. */
export type WireAnswer = string
/** For `Remote.download`. The pieces must come to exactly this size. */
 | {
    readonly size: number;
    readonly pieces: Iterable<Uint8Array>;
}
/** For `Remote.upload`. */
 | {
    readonly result: number;
}
/** The client stops, and shows this to its user. */
 | {
    readonly error: string;
};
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
export interface WireRequest {
    readonly args: WireValues;
    /** Empty unless the command is an upload. It can be read once. */
    readonly body: Iterable<Uint8Array>;
    /** What one of the protocol's own commands answers to these arguments, if that is text. */
    builtIn(command: string): string;
}
/** A command's arguments, by name. */
export type WireValues = Readonly<Record<string, string>>;
/** Points each hash in a message at the changeset that `successorOf` gives for it, with as many digits. */
export declare function withUpdatedHashes(repo: Repository, message: string, successorOf: (named: Changeset, digits: string) => Changeset | undefined): string;
/** What a commit of the working copy can do besides. */
export interface WorkingCommitOptions extends CommitOptions, FileSelection {
    /** First tracks the unknown files among those selected, and says nothing of it. */
    readonly addUnknown?: boolean;
    /** First adds unknown files and removes missing ones, as `hg commit --addremove` does. */
    readonly addRemove?: boolean;
    /** Records where every subrepository is, whichever files are selected. */
    readonly allNested?: boolean;
    /** Asks which changes to commit, as `hg commit --interactive` does. The others stay in the files. */
    readonly interactive?: boolean;
    /** With `interactive`, does not offer to edit the message, as for a changeset that is only temporary. */
    readonly fixedMessage?: boolean;
    /** Says what `hg commit` would of the result, such as `created new head`. */
    readonly report?: boolean;
}
/** The checked-out files. Paths are relative to the root, with `/` between their parts. */
export interface WorkingCopy extends FilteredWorkingCopy, MergingWorkingCopy, PartialWorkingCopy {
    /** The first parent, which is the null changeset in a new repository. */
    readonly parent: Changeset;
    /** The other parent, during a merge. */
    readonly secondParent: Changeset | undefined;
    /** The parents as they are recorded, even if the repository lacks them. None in a new repository. */
    readonly parentIds: readonly string[];
    /** The branch that the next commit will be on. */
    readonly branch: string;
    setBranch(name: string): void;
    /** The active topic, or whatever else divides branches (see `hooks.subbranches`). Empty if there is none. */
    readonly subbranch: string;
    /** Makes the next commit a merge with this changeset, or no merge. The files stay as they are. */
    setSecondParent(changeset: Changeset | undefined): void;
    status(options?: StatusOptions): Status;
    /** The part of the status that needs no look at the files. */
    trackingChanges(): TrackedFile[];
    /** The repositories inside the working copy, of which `status` says nothing. */
    nested(): NestedState[];
    /** Whether a file or the branch has changed, a file is missing, or a merge is in progress. */
    isDirty(): boolean;
    /** Throws unless no file has changed and no merge is in progress. */
    requireClean(options?: {
        readonly hint?: string;
    }): void;
    /** False if the path is illegal, or leads through a symbolic link or into another repository. */
    canHold(path: string): boolean;
    /** A file's contents as they would be stored, or undefined if it does not exist. */
    read(path: string): Uint8Array | undefined;
    /** Empty for a missing file too. */
    flag(path: string): FileFlag;
    /** Writes stored contents as a checkout would. It does not start to track the file. */
    write(path: string, contents: Uint8Array, flag?: FileFlag): void;
    /** Copies those of the files that exist to `PATH.orig`, or under `ui.origbackuppath`. */
    backUp(paths: readonly string[]): void;
    add(paths: readonly string[]): void;
    /**
     * Records added files as renames of removed ones, as `hg addremove --similarity` does, and gives those that it found.
     * `similarity` and each `score` run from 0 to 1.
     */
    recordRenames(added: readonly string[], removed: readonly string[], similarity: number): {
        readonly source: string;
        readonly target: string;
        readonly score: number;
    }[];
    /** Stops tracking files, and leaves them on the disk. */
    forget(paths: readonly string[]): void;
    /** Stops tracking files, and deletes them. */
    remove(paths: readonly string[]): void;
    /** Whether something untracked would stop an update from writing that changeset's file: a file that differs, or a folder. */
    blocksCheckoutOf(path: string, changeset: Changeset): boolean;
    /** Throws what an update to the changeset would, or the writing of just these files of it. Changes nothing. */
    requireNoObstacles(changeset: Changeset, only?: readonly string[]): void;
    /**
     * Throws if a file cannot be written, and otherwise gives the function that makes the whole change. That ends
     * any merge, and replaces the named files whatever they hold.
     */
    prepareRestore(restoration: Restoration): () => void;
    /** Changes the parent and no file, so that what differs from the new parent is uncommitted. */
    moveParent(changeset: Changeset): void;
    /** Uncommitted changes come along. If one would have to be merged, nothing is changed and this throws. */
    update(changeset: Changeset, options?: UpdateOptions): void;
    /** An `update` that can `merge`, and that gives its counts, for `repo.printCounts`. */
    checkout(changeset: Changeset, options?: CheckoutOptions): MergeCounts;
    /** Gives files what a changeset has, all of them by default, with the messages and backups of `hg revert`. */
    revert(changeset: Changeset, files?: FileSelection): void;
    /** Writes the parents and the tracked files now, instead of when the lock is released. */
    save(): void;
    /** Holds the working copy's lock alone, so that hooks and other processes can still write to the store. */
    withLock<Result>(action: () => Result): Result;
}
export type WrappedCall = CommandCall<Readonly<Record<string, unknown>>, "optional">;
export {};
