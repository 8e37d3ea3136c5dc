import { type CommandEntry, Commands } from "@amalgam/core/host/commands";
import { AsyncSeriesHook, SyncHook } from "tapable";
import type { HostSignals } from "../hooks/table.ts";
import type {
  CommandDefinition,
  CommandResult,
  Redirection,
  RepositoryNeed,
  WrappedCall,
} from "../interfaces/commands.ts";
import type { WebRoute } from "../interfaces/http.ts";
import type {
  FilesetPredicate,
  RevsetPredicate,
  RevsetRelation,
  TemplateFilter,
  TemplateFunction,
  TemplateKeyword,
} from "../interfaces/languages.ts";
import type { OptionTable } from "../interfaces/options.ts";
import type { StateDefinition } from "../repository/context.ts";

/** What there is to know of a command, short of running it. */
export interface CommandFacts
  extends Omit<CommandDefinition<OptionTable, RepositoryNeed>, "name" | "aliases" | "run"> {
  /** Outside a repository, it uses the one that holds all of the arguments, which are paths. */
  readonly inferRepository?: boolean;
}

/** A command on the public API, whose module has been loaded. */
export interface ApiCommand extends CommandFacts {
  run(call: WrappedCall): CommandResult | Promise<CommandResult>;
}

export interface AddedOptions {
  readonly extension: string;
  readonly command: string;
  readonly options: OptionTable;
}

/** Everything that extensions have registered. `Other` is the kind of command that the program adds itself. */
export class Registry<Other> {
  readonly commands = new Commands<ApiCommand | Other, WrappedCall>();
  readonly addedOptions: AddedOptions[] = [];
  readonly aliases: [name: string, definition: string][] = [];
  readonly redirections: (Redirection & { readonly extension: string })[] = [];
  readonly states: StateDefinition[] = [];
  readonly signals: HostSignals = {
    summary: new AsyncSeriesHook(["invocation"]),
    repositoryOpened: new SyncHook(["repo"]),
    cloneCreated: new SyncHook(["repo"]),
  };
  readonly contributions = new Map<string, unknown[]>();
  readonly requirements = new Set<string>();
  readonly lastingFiles: string[] = [];
  readonly routes: WebRoute[] = [];
  readonly languages = {
    filesets: [] as FilesetPredicate[],
    predicates: [] as RevsetPredicate[],
    relations: [] as RevsetRelation[],
    keywords: [] as TemplateKeyword[],
    filters: [] as TemplateFilter[],
    functions: [] as TemplateFunction[],
  };

  /** The options that other extensions add to a command. */
  optionsAddedTo({ name }: CommandEntry<unknown>): AddedOptions[] {
    return this.addedOptions.filter(({ command }) => this.commands.table.get(command)?.name === name);
  }
}
