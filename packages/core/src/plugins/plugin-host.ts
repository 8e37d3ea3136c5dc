import type { Config } from "@amalgam/config/config";
import { AsyncSeriesHook, HookMap, SyncHook, SyncWaterfallHook } from "tapable";
import type { Invocation, WrappedCall } from "../api/commands.ts";
import type { Extension } from "../api/host.ts";
import type { WebRoute } from "../api/http.ts";
import type {
  FilesetPredicate,
  RevsetPredicate,
  TemplateFilter,
  TemplateFunction,
  TemplateKeyword,
} from "../api/languages.ts";
import type { OptionTable } from "../api/options.ts";
import type { Repository } from "../api/repository.ts";
import type { StateDefinition } from "../unfinished-states.ts";
import { type CommandEntry, CommandTable } from "./command-table.ts";
import { Registration } from "./registration.ts";

export type Runner = (call: WrappedCall) => Promise<number>;

/** What became of one name in `[extensions]`. */
export interface ExtensionRecord {
  readonly name: string;
  /** `bundled`, `built-in`, or the file that was loaded or looked for. */
  readonly origin: string;
  readonly summary?: string;
  readonly description?: string;
  readonly version?: string;
  /** Why it is not in use. */
  readonly failure?: string;
}

export interface AddedOptions {
  readonly extension: string;
  readonly command: string;
  readonly options: OptionTable;
}

/** What the extensions of one set of settings have registered. It knows none of them by name. */
export class PluginHost {
  readonly hooks = {
    commands: new SyncHook<[CommandTable<CommandEntry>]>(["table"]),
    /** By the command's name. Each tap is given the runner so far, and gives one around it. */
    wrapCommand: new HookMap(() => new SyncWaterfallHook<[Runner]>(["next"])),
    unfinishedStates: new SyncWaterfallHook<[StateDefinition[]]>(["states"]),
    summary: new AsyncSeriesHook<[Invocation]>(["invocation"]),
    repositoryOpened: new SyncHook<[Repository]>(["repo"]),
  };
  readonly extensions: ExtensionRecord[] = [];
  readonly addedOptions: AddedOptions[] = [];
  /** Aliases that stand in for the commands of extensions which are now built in. */
  readonly impliedAliases: [name: string, definition: string][] = [];
  readonly contributions = new Map<string, unknown[]>();
  readonly requirements = new Set<string>();
  readonly routes: WebRoute[] = [];
  readonly languages = {
    filesets: [] as FilesetPredicate[],
    predicates: [] as RevsetPredicate[],
    keywords: [] as TemplateKeyword[],
    filters: [] as TemplateFilter[],
    functions: [] as TemplateFunction[],
  };
  /** Taps of `wrapCommand`, which wait for the table because they may name a command by an alias. */
  readonly wrappers: { command: string; extension: string; wrap(next: Runner): Runner }[] = [];
  private table: CommandTable<CommandEntry> | undefined;

  constructor(readonly config: Config) {}

  /**
   * Sets an extension up. If that throws, nothing that it registered is kept. Failures of a `trusted`
   * extension are the program's own, and are not laid at its door.
   */
  install(extension: Extension, { name = extension.name, trusted = false } = {}): void {
    const registration = new Registration(this, name, trusted);
    try {
      const result: unknown = extension.setup(registration.host);
      if (result instanceof Promise) {
        result.catch(() => {});
        throw new Error("setup() must not be async: it only registers");
      }
      registration.commit();
    } finally {
      registration.close();
    }
  }

  /** Complete once every extension is installed. */
  get commands(): CommandTable<CommandEntry> {
    if (this.table) return this.table;
    this.table = new CommandTable<CommandEntry>();
    this.hooks.commands.call(this.table);
    for (const { command, extension, wrap } of this.wrappers) {
      this.hooks.wrapCommand.for(this.table.get(command)?.name ?? command).tap(extension, wrap);
    }
    return this.table;
  }

  /** The options that other extensions add to a command. */
  optionsAddedTo(entry: CommandEntry): AddedOptions[] {
    return this.addedOptions.filter(({ command }) => this.commands.get(command)?.name === entry.name);
  }

  /** The runner inside all of the command's wrappers. */
  wrapped(entry: CommandEntry, run: Runner): Runner {
    return this.hooks.wrapCommand.get(entry.name)?.call(run) ?? run;
  }
}
