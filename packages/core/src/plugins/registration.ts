import { isSystemError } from "@amalgam/base/system-errors";
import type { CommandTable, CommandWrapper, LazyCommand, WrappedCall } from "../api/commands.ts";
import type { ExtensionPoint, Host, UnfinishedState } from "../api/host.ts";
import type { OptionTable, OptionValues } from "../api/options.ts";
import { publicConfig } from "../facade/config.ts";
import { blaming } from "./blame.ts";
import { checkCommand, checkName, checkOptions, checkState } from "./checks.ts";
import type { Command } from "./command-table.ts";
import type { PluginHost, Runner } from "./plugin-host.ts";

type Loader = () => Promise<{ readonly default: unknown }>;

/** The `Host` that one extension sees. What it registers is held back until its `setup` has succeeded. */
export class Registration {
  private readonly steps: (() => void)[] = [];
  private open = true;
  readonly host: Host;

  constructor(
    private readonly plugins: PluginHost,
    private readonly extension: string,
    private readonly trusted: boolean,
  ) {
    this.host = {
      config: publicConfig(plugins.config),
      configItems: {
        add: (...items) => {
          for (const item of items) this.stage(() => plugins.config.known.declare(item));
        },
      },
      commands: this.commandTable(),
      wrapCommand: (command, wrapper) => this.wrapCommand(command, wrapper),
      unfinishedStates: { add: (state) => this.addState(state) },
      hooks: this.hooks(),
      ...this.languages(),
      requirements: { add: (name) => this.stage(() => plugins.requirements.add(name)) },
      routes: {
        add: (route) => {
          const handle = this.guard(`route '${route.path}'`, route.handle.bind(route));
          this.stage(() => plugins.routes.push({ path: route.path, handle }));
        },
      },
      contribute: (point, item) =>
        this.stage(() =>
          plugins.contributions.set(point, [...(plugins.contributions.get(point) ?? []), item]),
        ),
      contributions: <Item>(point: ExtensionPoint<Item>) =>
        [...(plugins.contributions.get(point) ?? [])] as Item[],
    };
  }

  commit(): void {
    for (const step of this.steps) step();
  }

  close(): void {
    this.open = false;
  }

  private stage(step: () => void): void {
    if (!this.open) throw new Error("an extension can register only while its setup() runs");
    this.steps.push(step);
  }

  private guard<Arguments extends unknown[], Result>(
    hook: string,
    action: (...args: Arguments) => Result,
    passes?: (error: unknown) => boolean,
  ): (...args: Arguments) => Result {
    return this.trusted ? action : blaming(this.extension, hook, action, passes);
  }

  private commandTable(): CommandTable {
    return {
      add: (command) => {
        checkCommand(command);
        this.addCommand(command, async () => ({ default: command }));
      },
      addLazy: (command) => this.addCommand(command, () => command.load()),
      addOptions: <Options extends OptionTable>(command: string, options: Options) => {
        checkOptions(options);
        this.stage(() => this.plugins.addedOptions.push({ extension: this.extension, command, options }));
        return (call: WrappedCall) => call.options as OptionValues<Options>;
      },
    };
  }

  private addCommand({ name, aliases = [] }: Pick<LazyCommand, "name" | "aliases">, loader: Loader): void {
    checkName(name, "command");
    const place = `command '${name}'`;
    const load = this.guard(place, async (): Promise<Command> => {
      const command = (await loader()).default as Command;
      if (this.trusted) return command;
      checkCommand({ ...command, name });
      // A full disk or a missing file is no fault of the command.
      return { ...command, run: this.guard(place, (call: WrappedCall) => command.run(call), isSystemError) };
    });
    const { extension } = this;
    this.stage(() =>
      this.plugins.hooks.commands.tap(extension, (table) => table.add({ name, aliases, extension, load })),
    );
  }

  private wrapCommand(command: string, wrapper: CommandWrapper): void {
    const wrap = (next: Runner): Runner => {
      const innerErrors = new Set<unknown>();
      const watchedNext: Runner = (call) =>
        next(call).catch((error: unknown) => {
          innerErrors.add(error);
          throw error;
        });
      const run = async (call: WrappedCall) => (await wrapper(watchedNext, call)) ?? 0;
      return this.guard(`its wrapper of '${command}'`, run, (error) => innerErrors.has(error));
    };
    this.stage(() => this.plugins.wrappers.push({ command, extension: this.extension, wrap }));
  }

  private addState(state: UnfinishedState): void {
    checkState(state);
    const handler = (verb: "continue" | "abort") => {
      const handle = state[verb]?.bind(state);
      return handle && this.guard(`the ${verb} handler of '${state.name}'`, handle, isSystemError);
    };
    const guarded = { ...state, continue: handler("continue"), abort: handler("abort") };
    this.stage(() =>
      this.plugins.hooks.unfinishedStates.tap(this.extension, (states) => [...states, guarded]),
    );
  }

  private hooks(): Host["hooks"] {
    const { summary, repositoryOpened } = this.plugins.hooks;
    return {
      summary: {
        tap: (_name, listener) => {
          const guarded = this.guard("the summary hook", listener);
          this.stage(() => summary.tapPromise(this.extension, async (invocation) => guarded(invocation)));
        },
      },
      repositoryOpened: {
        tap: (_name, listener) =>
          this.stage(() =>
            repositoryOpened.tap(this.extension, this.guard("the repositoryOpened hook", listener)),
          ),
      },
    };
  }

  private languages(): Pick<Host, "revsets" | "filesets" | "templates"> {
    const { predicates, filesets, keywords, filters, functions } = this.plugins.languages;
    return {
      revsets: {
        add: (predicate) => {
          const place = `revset '${predicate.name}'`;
          const matcher: typeof predicate.matcher = (repo, args) =>
            this.guard(place, predicate.matcher(repo, args));
          this.stage(() => predicates.push({ ...predicate, matcher: this.guard(place, matcher) }));
        },
      },
      filesets: {
        add: (predicate) => {
          const place = `fileset '${predicate.name}'`;
          const matcher: typeof predicate.matcher = (subject, args) =>
            this.guard(place, predicate.matcher(subject, args));
          this.stage(() => filesets.push({ ...predicate, matcher: this.guard(place, matcher) }));
        },
      },
      templates: {
        addKeyword: (keyword) => {
          const value = this.guard(`template keyword '${keyword.name}'`, keyword.value.bind(keyword));
          this.stage(() => keywords.push({ ...keyword, value }));
        },
        addFilter: (filter) => {
          const place = `template filter '${filter.name}'`;
          const guarded =
            filter.input === "date"
              ? { ...filter, apply: this.guard(place, filter.apply.bind(filter)) }
              : { ...filter, apply: this.guard(place, filter.apply.bind(filter)) };
          this.stage(() => filters.push(guarded));
        },
        addFunction: (added) => {
          const call = this.guard(`template function '${added.name}'`, added.call.bind(added));
          this.stage(() => functions.push({ ...added, call }));
        },
      },
    };
  }
}
