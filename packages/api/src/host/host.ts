import { isSystemError } from "@amalgam/base/system-errors";
import type { Config } from "@amalgam/config/config";
import { isThrownOutside, refusePromise, synchronous } from "@amalgam/core/host/blame";
import { hooksOf, isDiskFailure } from "@amalgam/core/host/hook-points";
import type { Registration } from "@amalgam/core/host/registration";
import { StartedCommands } from "@amalgam/core/host/started";
import { HOST_POINTS, type HostSignals } from "../hooks/table.ts";
import type {
  CommandResult,
  CommandTable,
  Invocation,
  LazyCommand,
  WrappedCall,
} from "../interfaces/commands.ts";
import type { ExtensionPoint, Host, HostHooks, UnfinishedState } from "../interfaces/host.ts";
import type { OptionTable, OptionValues } from "../interfaces/options.ts";
import { publicConfig } from "../values/config.ts";
import { checkCommand, checkConfigItem, checkName, checkOptions, checkState, checkTest } from "./checks.ts";
import type { ApiCommand, Registry } from "./registry.ts";

/** The handler, with its failures named. It ends only when the commands that it has started have. */
function guardedHandler<Call extends Pick<Invocation, "runCommand">>(
  registration: Registration,
  place: string,
  handle: (call: Call) => CommandResult | Promise<CommandResult>,
  origin?: Error,
): typeof handle {
  if (registration.trusted) return handle;
  return (call) => {
    const started = new StartedCommands();
    const runCommand = (commandLine: readonly string[]) => started.watch(call.runCommand(commandLine));
    // A full disk, or a file that the program found missing, is no fault of the handler.
    const passes = (error: unknown) =>
      started.errors.has(error) || isDiskFailure(error) || (isSystemError(error) && !isThrownOutside(error));
    return registration.guard(place, () => started.around(() => handle({ ...call, runCommand })), {
      passes,
      origin,
    })();
  };
}

function commandTable<Other>(registry: Registry<Other>, registration: Registration): CommandTable {
  const { extension } = registration;
  function add(
    { name, aliases = [] }: Pick<LazyCommand, "name" | "aliases">,
    loader: () => Promise<unknown>,
  ): void {
    checkName(name, "command");
    const place = `command '${name}'`;
    const origin = registration.trusted ? undefined : new Error();
    const load = registration.guard(place, async (): Promise<ApiCommand> => {
      const command = (await loader()) as ApiCommand;
      checkCommand({ ...command, name });
      return {
        ...command,
        run: guardedHandler(registration, place, (call: WrappedCall) => command.run(call), origin),
      };
    });
    registration.stage(() => registry.commands.add([{ name, aliases, extension, load }]));
  }
  return {
    add(command) {
      checkCommand(command);
      add(command, async () => command);
    },
    addLazy: (command) => add(command, async () => (await command.load()).default),
    addRedirection({ flag, help, target }) {
      checkOptions({ [flag]: { type: "boolean", help } });
      const guarded = registration.guard(`its flag --${flag}`, synchronous(target));
      registration.stage(() => registry.redirections.push({ extension, flag, help, target: guarded }));
    },
    addAlias: (name, definition) => registration.stage(() => registry.aliases.push([name, definition])),
    addOptions<Options extends OptionTable>(command: string, options: Options) {
      checkOptions(options);
      registration.stage(() => registry.addedOptions.push({ extension, command, options }));
      return (call: WrappedCall) => call.options as OptionValues<Options>;
    },
  };
}

function guardedState(registration: Registration, state: UnfinishedState): UnfinishedState {
  checkState(state);
  const handler = (verb: "continue" | "abort") => {
    const handle = state[verb]?.bind(state);
    return handle && guardedHandler(registration, `the ${verb} handler of '${state.name}'`, handle);
  };
  return { ...state, continue: handler("continue"), abort: handler("abort") };
}

function languageTables<Other>(
  registry: Registry<Other>,
  registration: Registration,
): Pick<Host, "revsets" | "filesets" | "templates"> {
  const { predicates, relations, filesets, keywords, filters, functions } = registry.languages;
  /** Expressions are evaluated synchronously. */
  const guard = <Arguments extends unknown[], Result>(
    place: string,
    action: (...args: Arguments) => Result,
    origin?: Error,
  ) => registration.guard(place, synchronous(action), { origin });
  function guardedMatcher<Arguments extends unknown[], Subject>(
    place: string,
    matcher: (...args: Arguments) => (subject: Subject) => boolean,
  ): typeof matcher {
    const origin = new Error();
    const testOf = guard(place, (...args: Arguments) => checkTest(refusePromise(matcher(...args))), origin);
    return (...args) => guard(place, testOf(...args), origin);
  }
  return {
    revsets: {
      add: (predicate) => {
        const matcher = guardedMatcher(`revset '${predicate.name}'`, predicate.matcher.bind(predicate));
        const sort = predicate.sort && guard(`revset '${predicate.name}'`, predicate.sort.bind(predicate));
        registration.stage(() => predicates.push({ ...predicate, matcher, sort }));
      },
      addRelation: (relation) => {
        const select = guard(`relation '${relation.name}'`, relation.select.bind(relation));
        registration.stage(() => relations.push({ ...relation, select }));
      },
    },
    filesets: {
      add: (predicate) => {
        const matcher = guardedMatcher(`fileset '${predicate.name}'`, predicate.matcher.bind(predicate));
        registration.stage(() => filesets.push({ ...predicate, matcher }));
      },
    },
    templates: {
      addKeyword: (keyword) => {
        const place = `template keyword '${keyword.name}'`;
        const value = guard(place, keyword.value.bind(keyword));
        const workingValue = keyword.workingValue && guard(place, keyword.workingValue.bind(keyword));
        registration.stage(() => keywords.push({ ...keyword, value, workingValue }));
      },
      addFilter: (filter) => {
        const place = `template filter '${filter.name}'`;
        const guarded =
          filter.input === "date"
            ? { ...filter, apply: guard(place, filter.apply.bind(filter)) }
            : { ...filter, apply: guard(place, filter.apply.bind(filter)) };
        registration.stage(() => filters.push(guarded));
      },
      addFunction: (added) => {
        const call = guard(`template function '${added.name}'`, added.call.bind(added));
        registration.stage(() => functions.push({ ...added, call }));
      },
    },
  };
}

function hostHooks({ signals }: { signals: HostSignals }, registration: Registration): HostHooks {
  const staging = { stage: (tap: (signals: HostSignals) => void) => registration.stage(() => tap(signals)) };
  return hooksOf<typeof staging, Required<HostHooks>>(HOST_POINTS, staging, registration);
}

/** The `Host` that one extension sees. */
export function publicHost<Other>(
  registry: Registry<Other>,
  config: Config,
  registration: Registration,
): Host {
  const { contributions } = registry;
  let hooks: HostHooks | undefined;
  return {
    config: publicConfig(config),
    configItems: {
      add(...items) {
        for (const item of items) {
          checkConfigItem(item);
          registration.stage(() => config.known.declare({ ...item, extension: registration.extension }));
        }
      },
    },
    commands: commandTable(registry, registration),
    wrapCommand: (command, wrapper) => registry.commands.wrap(registration, command, wrapper),
    unfinishedStates: {
      add(state) {
        const guarded = guardedState(registration, state);
        registration.stage(() => registry.states.push(guarded));
      },
    },
    get hooks() {
      hooks ??= hostHooks(registry, registration);
      return hooks;
    },
    ...languageTables(registry, registration),
    requirements: { add: (name) => registration.stage(() => registry.requirements.add(name)) },
    routes: {
      add(route) {
        const handle = registration.guard(`route '${route.path}'`, route.handle.bind(route));
        registration.stage(() => registry.routes.push({ path: route.path, handle }));
      },
    },
    contribute: (point, item) =>
      registration.stage(() => contributions.set(point, [...(contributions.get(point) ?? []), item])),
    contributions: <Item>(point: ExtensionPoint<Item>) => [...(contributions.get(point) ?? [])] as Item[],
  };
}
