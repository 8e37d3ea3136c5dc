// The declarations of `amalgam-hg` at API version 2, as released. Never edit this file.
export type ErrorKind = "abort" | "input" | "parse" | "state" | "config" | "hook" | "storage" | "remote" | "security" | "intervention" | "canceled";
export interface ErrorDetails {
    readonly hint?: string;
    readonly location?: string | number;
    readonly cause?: unknown;
}
export declare class HgError extends Error {
    readonly kind: ErrorKind;
    readonly hint: string | undefined;
    readonly location: string | number | undefined;
    constructor(kind: ErrorKind, message: string, details?: ErrorDetails);
}
export declare function isHgError(error: unknown, kind?: ErrorKind): error is HgError;
export declare const API_VERSION = 2;
export interface CommitDate {
    readonly time: number;
    readonly offset: number;
}
export type Phase = "public" | "draft" | "secret" | "archived" | "internal";
export type FileFlag = "" | "x" | "l";
export interface FileVersion {
    readonly path: string;
    readonly flag: FileFlag;
    readonly copySource: string | undefined;
    readonly introducedBy: Changeset;
    read(): Uint8Array;
    readonly stored: {
        readonly flags: number;
        read(): Uint8Array;
    };
}
export interface Changes {
    readonly modified: readonly string[];
    readonly added: readonly string[];
    readonly removed: readonly string[];
}
export interface Changeset {
    readonly id: string;
    readonly shortId: string;
    readonly rev: number;
    readonly user: string;
    readonly date: CommitDate;
    readonly message: string;
    readonly branch: string;
    readonly extra: Readonly<Record<string, string>>;
    readonly phase: Phase;
    readonly parents: readonly Changeset[];
    readonly children: readonly Changeset[];
    readonly bookmarks: readonly string[];
    readonly tags: readonly string[];
    readonly files: readonly string[];
    readonly obsolete: boolean;
    readonly hidden: boolean;
    file(path: string): FileVersion | undefined;
    paths(): string[];
    changesSince(base: Changeset): Changes;
    isAncestorOf(other: Changeset): boolean;
}
export type RepositoryNeed = "required" | "optional" | "none";
interface RepositoryFor {
    required: Repository;
    optional: Repository | undefined;
    none: undefined;
}
export type CommandResult = number | void;
export interface Invocation<Need extends RepositoryNeed = "required"> {
    readonly repo: RepositoryFor[Need];
    readonly ui: Ui;
    readonly config: Config;
    runCommand(commandLine: readonly string[]): Promise<number>;
}
export interface CommandCall<Values = Readonly<Record<string, unknown>>, Need extends RepositoryNeed = "required"> extends Invocation<Need> {
    readonly name: string;
    readonly options: Values;
    readonly args: readonly string[];
}
export interface CommandDefinition<Options extends OptionTable = OptionTable, Need extends RepositoryNeed = "required"> {
    readonly name: string;
    readonly aliases?: readonly string[];
    readonly summary: string;
    readonly description?: string;
    readonly usage?: string;
    readonly options?: Options;
    readonly arguments?: {
        readonly min?: number;
        readonly max?: number;
    };
    readonly repository?: Need;
    run(call: CommandCall<OptionValues<Options>, Need>): CommandResult | Promise<CommandResult>;
}
export interface LazyCommand {
    readonly name: string;
    readonly aliases?: readonly string[];
    load(): Promise<{
        readonly default: CommandDefinition<OptionTable, RepositoryNeed>;
    }>;
}
export interface CommandTable {
    add<const Options extends OptionTable = Record<never, never>, Need extends RepositoryNeed = "required">(command: CommandDefinition<Options, Need>): void;
    addLazy(command: LazyCommand): void;
    addOptions<const Options extends OptionTable>(command: string, options: Options): (call: WrappedCall) => OptionValues<Options>;
}
export type WrappedCall = CommandCall<Readonly<Record<string, unknown>>, "optional">;
export type CommandWrapper = (next: (call: WrappedCall) => Promise<number>, call: WrappedCall) => CommandResult | Promise<CommandResult>;
export interface CommitOptions {
    readonly message: string;
    readonly user?: string;
    readonly date?: CommitDate;
    readonly extra?: Readonly<Record<string, string>>;
    readonly phase?: Phase;
    readonly allowEmpty?: boolean;
    readonly editForm?: string;
}
export interface NewFile {
    readonly contents: Uint8Array;
    readonly flag?: FileFlag;
    readonly copySource?: string;
}
export interface NewChangeset extends Omit<CommitOptions, "allowEmpty"> {
    readonly parents: readonly Changeset[];
    readonly files: ReadonlyMap<string, NewFile | null>;
}
export interface Config {
    has(section: string, name: string): boolean;
    string(section: string, name: string): string | undefined;
    boolean(section: string, name: string): boolean;
    integer(section: string, name: string): number | undefined;
    list(section: string, name: string): string[];
    items(section: string): [name: string, value: string][];
    withOverrides<Result>(overrides: Readonly<Record<string, string>>, action: () => Result): Result;
}
interface ConfigItemOf<Type, Value> {
    readonly section: string;
    readonly name: string;
    readonly type: Type;
    readonly default?: Value;
}
export type ConfigItem = ConfigItemOf<"string", string> | ConfigItemOf<"boolean", boolean> | ConfigItemOf<"integer", number> | ConfigItemOf<"list", readonly string[]>;
export interface FilteredFile {
    readonly path: string;
    readonly flag: FileFlag;
    readonly changeset: Changeset | undefined;
}
export type ContentsHook = FilterHook<Uint8Array, [file: FilteredFile]>;
export interface FilterHooks {
    readonly expand: ContentsHook;
    readonly shrink: ContentsHook;
    readonly decode: ContentsHook;
    readonly encode: ContentsHook;
    readonly beforeCommit: Hook<[paths: readonly string[]]>;
}
export interface FilteredWorkingCopy {
    reformat(path: string, change: (contents: Uint8Array) => Uint8Array): boolean;
    recheck(paths: readonly string[]): void;
    defineFilter(name: string, convert: (contents: Uint8Array) => Uint8Array): void;
    copies(): Map<string, string>;
}
export interface Hook<Arguments extends unknown[]> {
    tap(name: string, listener: (...args: Arguments) => void): void;
}
export interface AsyncHook<Arguments extends unknown[]> {
    tap(name: string, listener: (...args: Arguments) => void | Promise<void>): void;
}
export interface FilterHook<Value, Arguments extends unknown[]> {
    tap(name: string, listener: (value: Value, ...args: Arguments) => Value): void;
}
export interface UnfinishedState {
    readonly name: string;
    readonly file: string;
    readonly clearable?: boolean;
    readonly allowCommit?: boolean;
    readonly message?: string;
    readonly hint?: string;
    readonly stoppable?: boolean;
    readonly statusHint?: string;
    continue?(invocation: Invocation): CommandResult | Promise<CommandResult>;
    abort?(invocation: Invocation): CommandResult | Promise<CommandResult>;
}
export interface HostHooks {
    readonly summary: AsyncHook<[invocation: Invocation]>;
    readonly repositoryOpened: Hook<[repo: Repository]>;
}
export type ExtensionPoint<Item> = string & {
    readonly itemType?: Item;
};
export interface Host {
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
    readonly requirements: {
        add(name: string): void;
    };
    contribute<Item>(point: ExtensionPoint<Item>, item: Item): void;
    contributions<Item>(point: ExtensionPoint<Item>): Item[];
}
export interface Extension {
    readonly name: string;
    readonly summary?: string;
    readonly description?: string;
    readonly apiVersion?: number;
    readonly requires?: readonly string[];
    readonly after?: readonly string[];
    setup(host: Host): void;
}
export interface HttpRequest {
    readonly method?: string;
    readonly headers?: Readonly<Record<string, string>>;
    readonly body?: {
        readonly length: number;
        read(): Iterable<Uint8Array>;
    };
}
export interface HttpClient {
    request(url: string, request?: HttpRequest): Promise<AsyncIterable<Uint8Array>>;
}
export interface WebRequest {
    readonly repo: Repository;
    readonly method: string;
    readonly repositoryUrl: string;
    readonly path: string;
    readonly query: Readonly<Record<string, string | undefined>>;
    readonly headers: Readonly<Record<string, string | undefined>>;
    readonly body: AsyncIterable<Uint8Array>;
    pushRefusal(): WebResponse | undefined;
}
export interface WebResponse {
    readonly status: number;
    readonly headers?: Readonly<Record<string, string>>;
    readonly body?: string | Iterable<Uint8Array>;
}
export interface WebRoute {
    readonly path: string;
    handle(request: WebRequest): WebResponse | Promise<WebResponse>;
}
export interface RevsetArguments {
    readonly length: number;
    string(index: number): string;
    changesets(index: number): Changeset[];
}
export interface RevsetPredicate {
    readonly name: string;
    readonly help: string;
    matcher(repo: Repository, args: RevsetArguments): (changeset: Changeset) => boolean;
}
export interface RevsetTable {
    add(predicate: RevsetPredicate): void;
}
export type TemplateValue = string | number | boolean | CommitDate | readonly string[] | undefined;
export interface TemplateRows {
    readonly rows: readonly Readonly<Record<string, string | number | ReadonlyMap<string, string>>>[];
    readonly shownAs: string;
}
export interface FilesetSubject {
    readonly changeset: Changeset | undefined;
    readonly parents: readonly Changeset[];
}
export interface FilesetPredicate {
    readonly name: string;
    readonly help: string;
    matcher(subject: FilesetSubject, args: readonly string[]): (path: string) => boolean;
}
export interface TemplateKeyword {
    readonly name: string;
    readonly help: string;
    value(changeset: Changeset, repo: Repository): TemplateValue | TemplateRows;
}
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
    readonly help: string;
    call(args: readonly string[], changeset: Changeset | undefined): TemplateValue;
}
export interface TemplateTable {
    addKeyword(keyword: TemplateKeyword): void;
    addFilter(filter: TemplateFilter): void;
    addFunction(templateFunction: TemplateFunction): void;
}
interface OptionBase {
    readonly short?: string;
    readonly help: string;
    readonly advanced?: boolean;
}
interface ValueOption extends OptionBase {
    readonly valueName?: string;
}
export interface BooleanOption extends OptionBase {
    readonly type: "boolean";
    readonly default?: boolean;
}
export interface StringOption extends ValueOption {
    readonly type: "string";
    readonly default?: string;
}
export interface IntegerOption extends ValueOption {
    readonly type: "integer";
    readonly default?: number;
}
export interface ListOption extends ValueOption {
    readonly type: "list";
}
export type OptionDefinition = BooleanOption | StringOption | IntegerOption | ListOption;
export type OptionTable = Readonly<Record<string, OptionDefinition>>;
interface ValueTypes {
    boolean: boolean;
    string: string;
    integer: number;
    list: string[];
}
export type OptionValue<Option extends OptionDefinition> = Option extends {
    type: "list";
} | {
    default: unknown;
} ? ValueTypes[Option["type"]] : ValueTypes[Option["type"]] | undefined;
export type OptionValues<Options extends OptionTable> = {
    readonly [Name in keyof Options]: OptionValue<Options[Name]>;
};
export interface MakePatchOptions extends FileSelection {
    readonly from: Changeset;
    readonly to?: Changeset;
    readonly format?: "git" | "plain" | "configured";
}
export interface AppliedPatch {
    readonly paths: readonly string[];
    readonly failure: string | undefined;
}
export interface Patches {
    make(options: MakePatchOptions): Uint8Array;
    apply(patch: Uint8Array): AppliedPatch;
    chooseChanges(files?: FileSelection): Map<string, Uint8Array | null>;
}
export interface Marker {
    readonly predecessor: string;
    readonly successors: readonly string[];
    readonly parents?: readonly string[];
    readonly date: CommitDate;
    readonly flags: number;
    readonly metadata: readonly (readonly [key: string, value: string])[];
}
export interface TransactionSummary {
    readonly name: string;
    readonly added: readonly Changeset[];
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
export interface RepositoryHooks extends FilterHooks {
    readonly event: Hook<[name: string, values: Readonly<Record<string, string>>]>;
    eventNamed(name: string): Hook<[values: Readonly<Record<string, string>>]>;
    readonly parentsMoved: Hook<[from: readonly Changeset[], to: readonly Changeset[]]>;
    readonly transactionClosed: Hook<[summary: TransactionSummary]>;
    readonly shared: Hook<[]>;
    readonly beforeUnshare: Hook<[]>;
    readonly beforeSend: AsyncHook<[changesets: readonly Changeset[], url: string | undefined]>;
    readonly beforeReceive: Hook<[url: string]>;
    readonly capabilities: FilterHook<readonly string[], []>;
    readonly beforeStrip: Hook<[changesets: readonly Changeset[]]>;
}
export interface MetadataFiles {
    pathOf(name: string): string;
    exists(name: string): boolean;
    read(name: string): Uint8Array | undefined;
    write(name: string, contents: Uint8Array | string): void;
    append(name: string, contents: Uint8Array | string): void;
    rename(from: string, to: string): void;
    list(folder: string): string[];
    remove(name: string): void;
}
export interface Bookmarks {
    readonly active: string | undefined;
    names(): string[];
    get(name: string): Changeset | undefined;
    set(name: string, changeset: Changeset): void;
    delete(name: string): void;
    activate(name: string | undefined): void;
}
export interface Obsolescence {
    readonly createsMarkers: boolean;
    readonly allowsOrphans: boolean;
    readonly allowsDivergence: boolean;
    successorsOf(id: string): string[][];
    predecessorsOf(id: string): string[];
    latestVersionsOf(changeset: Changeset): Changeset[][];
    addMarkers(markers: readonly Marker[]): void;
    removeMarkers(markers: readonly Marker[]): void;
}
export type QueryValue = string | Changeset | readonly Changeset[];
export interface RevsetOptions {
    readonly symbols?: Readonly<Record<string, readonly Changeset[]>>;
}
export interface PrintOptions {
    readonly template?: string;
    readonly style?: string;
    readonly patch?: boolean;
    readonly git?: boolean;
    readonly stat?: boolean;
    readonly graph?: boolean;
}
export type RowValue = TemplateValue | {
    readonly itemName: string;
    readonly items: readonly string[];
    readonly separator?: string;
} | {
    readonly changesets: readonly Changeset[];
};
export interface Row {
    readonly fields: Readonly<Record<string, RowValue>>;
    readonly changeset?: Changeset;
}
export interface GraphNode {
    readonly id: string;
    readonly parents: readonly string[];
    readonly ancestors?: readonly string[];
    readonly symbol: string;
    readonly text: string;
}
export interface Repository {
    readonly root: string;
    readonly config: Config;
    readonly ui: Ui;
    readonly commandLine: readonly string[];
    readonly metadata: MetadataFiles;
    readonly shareSource: MetadataFiles | undefined;
    readonly workingCopy: WorkingCopy;
    readonly bookmarks: Bookmarks;
    readonly obsolescence: Obsolescence;
    readonly patches: Patches;
    readonly storage: Storage;
    readonly hooks: RepositoryHooks;
    readonly size: number;
    readonly nullChangeset: Changeset;
    changeset(revision: string | number, options?: RevsetOptions): Changeset;
    find(id: string): Changeset | undefined;
    revs(revsets: string | readonly string[], options?: RevsetOptions): Changeset[];
    query(parts: TemplateStringsArray, ...values: readonly QueryValue[]): Changeset[];
    rebaseDestination(sources: readonly Changeset[]): Changeset;
    rebaseDestination(sources: readonly Changeset[], among: readonly Changeset[]): Changeset | undefined;
    updateDestination(): Changeset;
    compare(options: FileSelection & {
        readonly from?: Changeset;
        readonly to?: Changeset;
    }): Changes;
    openSource(location: string, options?: SourceOptions): Promise<Source>;
    withHttpClient<Result>(use: (client: HttpClient) => Promise<Result>): Promise<Result>;
    outgoing(destination?: string, options?: {
        readonly force?: boolean;
    }): Promise<Changeset[]>;
    render(template: string, changeset: Changeset, keywords?: Readonly<Record<string, string>>): string;
    matcher(selection: FileSelection): (path: string) => boolean;
    describe(changeset: Changeset, command: string): string;
    print(changesets: readonly Changeset[], options?: PrintOptions): void;
    printGraph(nodes: readonly GraphNode[]): void;
    namePattern(pattern: string): (name: string) => boolean;
    printRows(rows: readonly Row[], template: string): void;
    printReplacements(replacements: readonly Replacement[], template: string): void;
    withLock<Result>(action: () => Result): Result;
    transaction<Result>(name: string, action: () => Result): Result;
    unfinishedOperation(): string | undefined;
    requireNoUnfinishedState(): void;
    refuseToContinue(operation: string): never;
    commit(options: CommitOptions & FileSelection): Changeset | undefined;
    createChangeset(changeset: NewChangeset): Changeset;
    setPhase(changesets: readonly Changeset[], phase: Phase): void;
    requireRewritable(changesets: readonly Changeset[], verb: string): void;
    rewrite<Result>(options: RewriteOptions, plan: (rewrite: Rewrite) => Result): Result;
    strip(changesets: readonly Changeset[], options?: {
        readonly backup?: boolean;
    }): void;
    writeBackup(first: Changeset, last: Changeset, operation: string): string;
    writeBundle(name: string, changesets: readonly Changeset[]): void;
    restoreBackup(name: string, operation: string): void;
}
export interface RewriteOptions {
    readonly operation: string;
    readonly state?: {
        readonly file: string;
        contents(): string;
    };
    readonly singleTransaction?: boolean;
    readonly dryRun?: boolean;
    readonly allowDirty?: boolean;
    readonly tool?: string;
}
export interface MergeOptions {
    readonly base?: Changeset;
    readonly labels: readonly [local: string, other: string, base: string];
    readonly secondParent?: Changeset;
    readonly copyBase?: Changeset;
    onFallback?(messages: string): void;
}
export interface RewriteCommitOptions extends CommitOptions {
    readonly secondParent?: Changeset | null;
}
export interface Replacement {
    readonly old: readonly Changeset[];
    readonly successors: readonly Changeset[];
}
export interface RewriteOutcome {
    readonly replacements: readonly Replacement[];
    readonly bookmarkMoves?: ReadonlyMap<string, Changeset>;
    readonly note?: string;
    readonly backup?: boolean;
}
export interface Rewrite {
    readonly parent: Changeset;
    checkout(changeset: Changeset): void;
    merge(source: Changeset, options: MergeOptions): readonly string[];
    commit(options: RewriteCommitOptions): Changeset | undefined;
    combine(first: Changeset, last: Changeset, options: Omit<CommitOptions, "allowEmpty">): Changeset;
    checkpoint(): void;
    materialize(): void;
    finish(outcome: RewriteOutcome): void;
}
export interface SourceOptions {
    readonly heads?: readonly string[];
    readonly hints?: readonly string[];
}
export interface Source {
    readonly location: string;
    readonly repo: Repository;
    readonly incoming: readonly Changeset[];
    pull(heads: readonly Changeset[]): Promise<void>;
    close(): Promise<void>;
}
export interface StoredFormat {
    readonly flag: number;
    readonly requirement: string;
    selects(path: string, size: number): boolean;
    write(text: Uint8Array): Uint8Array;
    read(stored: Uint8Array): Uint8Array;
    summarize?(stored: Uint8Array): {
        readonly size: number;
        readonly copySource?: {
            readonly path: string;
            readonly id: string;
        };
    };
    prefetch?(stored: readonly Uint8Array[]): void;
}
export interface Storage {
    readonly requirements: readonly string[];
    readonly files: MetadataFiles;
    addFormat(format: StoredFormat): void;
}
export interface Progress {
    increment(step?: number, item?: string): void;
    done(): void;
}
export interface Ui {
    readonly quiet: boolean;
    readonly verbose: boolean;
    readonly debugging: boolean;
    readonly interactive: boolean;
    readonly formatted: boolean;
    readonly columns: number;
    readonly env: Readonly<Record<string, string | undefined>>;
    readonly cwd: string;
    write(text: string | Uint8Array, label?: string): void;
    status(text: string, label?: string): void;
    note(text: string, label?: string): void;
    debug(text: string): void;
    warn(text: string, label?: string): void;
    label(text: string, label: string): string;
    flush(): void;
    page(command: string): void;
    capture(action: () => void): Uint8Array;
    progress(topic: string, options?: {
        readonly unit?: string;
        readonly total?: number;
    }): Progress;
    toLocal(stored: string): string;
    fromLocal(local: string): string;
    width(local: string): number;
    truncate(local: string, columns: number, ellipsis?: string): string;
    parseDate(text: string): CommitDate;
    username(): string;
    prompt(question: string, defaultAnswer: string): string;
    choose<Choice extends string>(question: string, choices: readonly Choice[], defaultChoice?: Choice): Choice;
    readInput(): Uint8Array;
    readTextFile(path: string): string;
    edit(text: string, options?: {
        readonly action?: string;
    }): string;
    shell(command: string, options?: {
        readonly env?: Readonly<Record<string, string>>;
        readonly cwd?: string;
    }): number;
}
export interface Status extends Changes {
    readonly deleted: readonly string[];
    readonly unknown: readonly string[];
    readonly ignored: readonly string[];
    readonly clean: readonly string[];
}
export interface FileSelection {
    readonly patterns?: readonly string[];
    readonly include?: readonly string[];
    readonly exclude?: readonly string[];
}
export interface StatusOptions extends FileSelection {
    readonly unknown?: boolean;
    readonly ignored?: boolean;
    readonly clean?: boolean;
}
export interface UpdateOptions {
    readonly clean?: boolean;
    readonly report?: boolean;
}
export interface WorkingCopy extends FilteredWorkingCopy {
    readonly parent: Changeset;
    readonly secondParent: Changeset | undefined;
    readonly branch: string;
    setBranch(name: string): void;
    setSecondParent(changeset: Changeset | undefined): void;
    status(options?: StatusOptions): Status;
    isDirty(): boolean;
    requireClean(options?: {
        readonly hint?: string;
    }): void;
    mergedFiles(): {
        readonly path: string;
        readonly resolved: boolean;
    }[];
    requireResolved(): void;
    read(path: string): Uint8Array | undefined;
    flag(path: string): FileFlag;
    write(path: string, contents: Uint8Array, flag?: FileFlag): void;
    add(paths: readonly string[]): void;
    remove(paths: readonly string[]): void;
    blocksCheckoutOf(path: string, changeset: Changeset): boolean;
    moveParent(changeset: Changeset): void;
    update(changeset: Changeset, options?: UpdateOptions): void;
}
export declare function toText(bytes: Uint8Array): string;
export declare function toBytes(text: string): Uint8Array;
export declare function defineExtension(extension: Extension): Extension;
export declare function defineCommand<const Options extends OptionTable = Record<never, never>, Need extends RepositoryNeed = "required">(command: CommandDefinition<Options, Need>): CommandDefinition<Options, Need>;
export declare function findChangesets(repo: Repository, ids: Iterable<string>): Changeset[];
export interface HisteditStep {
    readonly repo: Repository;
    readonly ui: Ui;
    readonly rewrite: Rewrite;
    readonly changeset: Changeset;
}
export interface HisteditVerb {
    readonly name: string;
    readonly shortName?: string;
    readonly help: string;
    describe?(step: HisteditStep, proposed: CommitOptions): CommitOptions;
    afterCommit?(step: HisteditStep): void;
}
export declare const HISTEDIT_VERBS: ExtensionPoint<HisteditVerb>;
export interface LibraryOptions {
    readonly env?: Readonly<Record<string, string | undefined>>;
    readonly cwd?: string;
    readonly config?: Readonly<Record<string, string>>;
    onOutput?(bytes: Uint8Array, stream: "stdout" | "stderr"): void;
}
export interface OpenRepository extends Repository {
    runCommand(commandLine: readonly string[]): Promise<number>;
    refresh(): void;
    close(): void;
}
export declare function openRepository(path: string, options?: LibraryOptions): Promise<OpenRepository>;
export declare function createRepository(path: string, options?: LibraryOptions): Promise<OpenRepository>;
export interface LineBlock {
    readonly leftStart: number;
    readonly leftEnd: number;
    readonly rightStart: number;
    readonly rightEnd: number;
}
export declare function matchingLines(left: Uint8Array, right: Uint8Array): LineBlock[];
export declare function atMostOneOf<Values, Name extends keyof Values & string>(options: Values, ...names: Name[]): Name | undefined;
export declare function optionWords(table: OptionTable, values: Readonly<Record<string, unknown>>): string[];
export declare function parseConfig(contents: Uint8Array, name: string): Config;
export declare function renamedBuiltin(builtin: string, name: string): LazyCommand;
export {};
