import type { ExtensionRecord, Plugin } from "../host/plugin-host.ts";
import type { ModuleLoader } from "../modules/module-loader.ts";

/** An extension that ships inside the program. */
export interface BundledExtension<Host> {
  readonly name: string;
  readonly description: string;
  load(): Promise<{ readonly default: Plugin<Host> }>;
}

/** The names that the program knows. The loader knows none but through this. */
export interface Catalog<Host> {
  readonly bundled: readonly BundledExtension<Host>[];
  /** Names in `[extensions]` whose work is now built in, each with the aliases that it gives. */
  readonly formerExtensions: Readonly<Record<string, Readonly<Record<string, string>>>>;
  /** Mercurial's own extensions that we lack, each with its commands. */
  readonly absentExtensions: Readonly<Record<string, readonly string[]>>;
}

/** Where extensions come from. */
export interface Sources<Host> {
  readonly catalog: Catalog<Host>;
  /** The loader of code from outside the program. */
  modules(): Promise<ModuleLoader>;
}

export interface FoundExtension<Host> extends Pick<ExtensionRecord, "origin" | "version" | "summary"> {
  readonly extension: Plugin<Host>;
}
