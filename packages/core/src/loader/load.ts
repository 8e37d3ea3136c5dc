import { HgError } from "@amalgam/base/errors";
import { VERSION } from "@amalgam/base/version";
import type { Config } from "@amalgam/config/config";
import { lineOf, messageOf } from "../host/blame.ts";
import type { Plugin, PluginHost } from "../host/plugin-host.ts";
import { type EnabledExtension, enabledExtensions, extensionName } from "./enabled.ts";
import { inLoadOrder } from "./load-order.ts";
import type { FoundExtension, Sources } from "./sources.ts";

class Loading<Host> {
  private readonly config: Config;

  constructor(
    private readonly plugins: PluginHost<Host>,
    private readonly sources: Sources<Host>,
    private readonly warn: (message: string) => void,
  ) {
    this.config = plugins.config;
  }

  async loadAll(): Promise<void> {
    const loaded = [];
    const lines = new Map(enabledExtensions(this.config).map((line) => [line.name, line]));
    // The map grows while it is walked.
    for (const line of lines.values()) {
      try {
        const found = await this.find(line);
        checkApiVersion(found.extension, this.plugins.apiVersion);
        const { requires = [], after = [] } = found.extension;
        for (const implied of this.impliedLines(requires, lines)) lines.set(implied.name, implied);
        loaded.push({ name: line.name, after: [...requires, ...after], line, found });
      } catch (error) {
        this.fail(line, "import", error);
      }
    }
    const { ordered, circular } = inLoadOrder(loaded);
    for (const { line, found } of ordered) this.install(line, found);
    for (const { line, after } of circular) {
      this.fail(
        line,
        "set up",
        new Error(`it must load after ${after.join(", ")}, but the order is circular`),
      );
    }
  }

  /** Lines for the required extensions that have none of their own. */
  private impliedLines(
    requires: readonly string[],
    enabled: ReadonlyMap<string, unknown>,
  ): EnabledExtension[] {
    const absent = requires.filter((name) => !enabled.has(name));
    const disabled = this.config.items("extensions").find(([key]) => absent.includes(extensionName(key)));
    if (disabled) throw new Error(`it requires the extension "${disabled[0]}", which is disabled`);
    return absent.map((name) => ({ key: name, name, path: "", required: false }));
  }

  private async find(line: EnabledExtension): Promise<FoundExtension<Host>> {
    const { bundled, formerExtensions } = this.sources.catalog;
    const own = line.path === "" ? bundled.find(({ name }) => name === line.name) : undefined;
    if (own) return { extension: (await own.load()).default, origin: "bundled", summary: own.description };
    if (Object.hasOwn(formerExtensions, line.name) && line.path === "") {
      const setup = () => this.plugins.impliedAliases.push(...Object.entries(formerExtensions[line.name]));
      return {
        extension: { name: line.name, setup },
        origin: "built-in",
        summary: "now part of the program",
      };
    }
    const { findOutsideExtension } = await import("./outside.ts");
    return findOutsideExtension(this.sources, this.config, line);
  }

  private install(line: EnabledExtension, { extension, ...found }: FoundExtension<Host>): void {
    try {
      const isSetUp = (name: string) =>
        this.plugins.extensions.some((record) => record.name === name && record.failure === undefined);
      const missing = extension.requires?.find((name) => !isSetUp(name));
      if (missing) throw new Error(`it requires the extension "${missing}", which could not be loaded`);
      this.plugins.install(extension, { name: line.name });
      const { summary = found.summary, description, after } = extension;
      this.plugins.extensions.push({ ...found, name: line.name, summary, description, after });
    } catch (error) {
      this.fail(line, "set up", error);
    }
  }

  private fail(
    { name, key, path, required }: EnabledExtension,
    step: "import" | "set up",
    error: unknown,
  ): void {
    const line = lineOf(error);
    const failure = `${messageOf(error)}${line ? ` (at ${line})` : ""}`;
    const report = `failed to ${step} extension "${key}"${path ? ` from ${path}` : ""}: ${failure}`;
    if (required) {
      const hint = "loading of this extension was required, see `hg help config.extensions` for details";
      throw new HgError("abort", report, { hint, cause: error });
    }
    this.plugins.extensions.push({ name, origin: path, failure });
    const isTraced = error instanceof Error && this.config.boolean("ui", "traceback");
    this.warn(`*** ${report}\n${isTraced ? `${error.stack}\n` : ""}`);
  }
}

function checkApiVersion({ apiVersion = 1 }: Plugin<never>, available: number): void {
  if (apiVersion <= available) return;
  throw new Error(
    `it needs version ${apiVersion} of the extension API, and Amalgam ${VERSION} has version ${available}`,
  );
}

/** Installs every extension that the host's settings enable. One that fails is reported, and the rest go on. */
export function loadExtensions<Host>(
  plugins: PluginHost<Host>,
  sources: Sources<Host>,
  warn: (message: string) => void,
): Promise<void> {
  return new Loading(plugins, sources, warn).loadAll();
}
