import { publicHost } from "@amalgam/api/host/host";
import { type ApiCommand, type CommandFacts, Registry } from "@amalgam/api/host/registry";
import type { CommandResult, WrappedCall } from "@amalgam/api/interfaces/commands";
import type { Extension, Host } from "@amalgam/api/interfaces/host";
import { API_VERSION } from "@amalgam/api/interfaces/version";
import type { StateDefinition } from "@amalgam/api/repository/context";
import { splitOnce } from "@amalgam/base/strings";
import type { Config } from "@amalgam/config/config";
import type { CommandTable } from "@amalgam/core/host/command-table";
import type { CommandEntry as EntryOf } from "@amalgam/core/host/commands";
import { PluginHost } from "@amalgam/core/host/plugin-host";
import type { Registration } from "@amalgam/core/host/registration";
import { inLoadOrder } from "@amalgam/core/loader/load-order";
import type { Session } from "./session.ts";

/** A built-in command that imports the libraries, and so is handed the session in place of the public views. */
export interface LibraryCommand extends CommandFacts {
  runIn(
    session: Session,
    call: Pick<WrappedCall, "options" | "args">,
  ): CommandResult | Promise<CommandResult>;
}

export type Command = ApiCommand | LibraryCommand;
export type CommandEntry = EntryOf<Command>;

/** Stands for the extension of whatever is built in. */
export const BUILT_IN = "built-in";

/** What the program has whatever the settings say. */
export interface Builtins {
  readonly commands: readonly CommandEntry[];
  readonly states: readonly StateDefinition[];
  /** The commands that are written on the public API. They are always set up, and not listed as extensions. */
  readonly extensions: readonly Extension[];
}

/** The plugin host, offering the public API. */
export class Plugins extends PluginHost<Host> {
  readonly apiVersion = API_VERSION;
  readonly registry = new Registry<LibraryCommand>();
  private readonly implied: (readonly [key: string, value: string, extension: string])[] = [];

  constructor(config: Config, builtins?: Builtins) {
    super(config);
    if (!builtins) return;
    this.registry.commands.add(builtins.commands);
    this.registry.states.push(...builtins.states);
    const { ordered } = inLoadOrder(builtins.extensions);
    for (const extension of ordered) this.install(extension, { name: BUILT_IN, trusted: true });
  }

  get commands(): CommandTable<CommandEntry> {
    return this.registry.commands.table;
  }

  override install(extension: Extension, options?: Parameters<PluginHost<Host>["install"]>[1]): void {
    super.install(extension, options);
    this.registry.lastingFiles.push(...[extension.lastingFiles ?? []].flat());
    this.implied.push(
      ...Object.entries(extension.settings ?? {}).map((item) => [...item, extension.name] as const),
    );
    if (extension.settings) this.addImpliedSettings(this.config);
  }

  /** Gives the items that are unset the values that come with the extensions. */
  addImpliedSettings(config: Config): void {
    for (const [key, value, extension] of this.implied) {
      const [section, name = ""] = splitOnce(key, ".");
      if (!config.has(section, name)) config.addSetting(section, name, value, extension);
    }
  }

  protected hostFor(registration: Registration): Host {
    return publicHost(this.registry, this.config, registration);
  }
}

/** What a bundled extension would register, for telling the user about one that is not enabled. */
export function previewExtension(extension: Extension, config: Config): Plugins {
  const plugins = new Plugins(config.copy());
  plugins.install(extension);
  return plugins;
}
