import type { CommandResult, CommandTable, CommandWrapper, Invocation } from "./commands.ts";
import type { Config, ConfigItem } from "./config.ts";
import type { AsyncHook, Hook } from "./hooks.ts";
import type { WebRoute } from "./http.ts";
import type { FilesetPredicate, RevsetTable, TemplateTable } from "./languages.ts";
import type { Repository } from "./repository.ts";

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

/** The name of a list that one extension reads and others add to, marked with the type of its items. */
export type ExtensionPoint<Item> = string & { readonly itemType?: Item };

/** What an extension registers with. */
export interface Host {
  /** The settings known at load time. Commands should read their call's. */
  readonly config: Config;
  readonly configItems: { add(...items: readonly ConfigItem[]): void };
  readonly commands: CommandTable;
  wrapCommand(name: string, wrapper: CommandWrapper): void;
  readonly unfinishedStates: { add(state: UnfinishedState): void };
  readonly hooks: HostHooks;
  readonly revsets: RevsetTable;
  readonly filesets: { add(predicate: FilesetPredicate): void };
  readonly templates: TemplateTable;
  readonly routes: { add(route: WebRoute): void };
  /** The repository requirements that this extension meets. Without it, such a repository is refused. */
  readonly requirements: { add(name: string): void };
  contribute<Item>(point: ExtensionPoint<Item>, item: Item): void;
  /** What has been contributed, in load order. Complete only once every extension is set up. */
  contributions<Item>(point: ExtensionPoint<Item>): Item[];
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
