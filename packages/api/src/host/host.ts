import { isSystemError } from "@amalgam/base/system-errors";
import type { Config } from "@amalgam/config/config";
import { hooksOf } from "@amalgam/core/host/hook-points";
import type { Registration } from "@amalgam/core/host/registration";
import { HOST_POINTS, type HostSignals } from "../hooks/table.ts";
import type { CommandTable, LazyCommand, WrappedCall } from "../interfaces/commands.ts";
import type { ExtensionPoint, Host, HostHooks, UnfinishedState } from "../interfaces/host.ts";
import type { OptionTable, OptionValues } from "../interfaces/options.ts";
import { publicConfig } from "../values/config.ts";
import { checkCommand, checkName, checkOptions, checkState } from "./checks.ts";
import type { ApiCommand, Registry } from "./registry.ts";

function commandTable<Other>(registry: Registry<Other>, registration: Registration): CommandTable {
  const { extension } = registration;
  function add(
    { name, aliases = [] }: Pick<LazyCommand, "name" | "aliases">,
    loader: () => Promise<unknown>,
  ): void {
    checkName(name, "command");
    const place = `command '${name}'`;
    const load = registration.guard(place, async (): Promise<ApiCommand> => {
      const command = (await loader()) as ApiCommand;
      checkCommand({ ...command, name });
      // A full disk or a missing file is no fault of the command.
      return {
        ...command,
        run: registration.guard(place, (call: WrappedCall) => command.run(call), isSystemError),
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
    return handle && registration.guard(`the ${verb} handler of '${state.name}'`, handle, isSystemError);
  };
  return { ...state, continue: handler("continue"), abort: handler("abort") };
}

function languageTables<Other>(
  registry: Registry<Other>,
  registration: Registration,
): Pick<Host, "revsets" | "filesets" | "templates"> {
  const { predicates, filesets, keywords, filters, functions } = registry.languages;
  return {
    revsets: {
      add: (predicate) => {
        const place = `revset '${predicate.name}'`;
        const matcher: typeof predicate.matcher = (repo, args) =>
          registration.guard(place, predicate.matcher(repo, args));
        registration.stage(() =>
          predicates.push({ ...predicate, matcher: registration.guard(place, matcher) }),
        );
      },
    },
    filesets: {
      add: (predicate) => {
        const place = `fileset '${predicate.name}'`;
        const matcher: typeof predicate.matcher = (subject, args) =>
          registration.guard(place, predicate.matcher(subject, args));
        registration.stage(() =>
          filesets.push({ ...predicate, matcher: registration.guard(place, matcher) }),
        );
      },
    },
    templates: {
      addKeyword: (keyword) => {
        const value = registration.guard(`template keyword '${keyword.name}'`, keyword.value.bind(keyword));
        registration.stage(() => keywords.push({ ...keyword, value }));
      },
      addFilter: (filter) => {
        const place = `template filter '${filter.name}'`;
        const guarded =
          filter.input === "date"
            ? { ...filter, apply: registration.guard(place, filter.apply.bind(filter)) }
            : { ...filter, apply: registration.guard(place, filter.apply.bind(filter)) };
        registration.stage(() => filters.push(guarded));
      },
      addFunction: (added) => {
        const call = registration.guard(`template function '${added.name}'`, added.call.bind(added));
        registration.stage(() => functions.push({ ...added, call }));
      },
    },
  };
}

function hostHooks({ signals }: { signals: HostSignals }, registration: Registration): HostHooks {
  const staging = { stage: (tap: (signals: HostSignals) => void) => registration.stage(() => tap(signals)) };
  return hooksOf<typeof staging, HostHooks>(HOST_POINTS, staging, registration);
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
        for (const item of items) registration.stage(() => config.known.declare(item));
      },
    },
    commands: commandTable(registry, registration),
    wrapCommand: (command, wrapper) =>
      registry.commands.wrap(registration, command, async (next, call) => (await wrapper(next, call)) ?? 0),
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
