import { HgError } from "@amalgam/base/errors";
import { VERSION } from "@amalgam/base/version";
import type { Config } from "@amalgam/config/config";
import type { Extension } from "../api/host.ts";
import { API_VERSION } from "../api-version.ts";
import { messageOf } from "../plugins/blame.ts";
import { type ExtensionRecord, PluginHost } from "../plugins/plugin-host.ts";
import type { Runtime } from "../runtime.ts";
import { type EnabledExtension, enabledExtensions, extensionName } from "./enabled.ts";
import { inLoadOrder } from "./load-order.ts";

export interface FoundExtension extends Pick<ExtensionRecord, "origin" | "version" | "summary"> {
  readonly extension: Extension;
}

/** Loads the extensions of one set of settings. One that fails is reported, and the rest go on without it. */
class Loading {
  readonly plugins: PluginHost;

  constructor(
    private readonly runtime: Runtime,
    private readonly config: Config,
    private readonly warn: (message: string) => void,
  ) {
    this.plugins = new PluginHost(config);
    this.plugins.install(runtime.program.builtins, { trusted: true });
  }

  async loadAll(): Promise<void> {
    const loaded = [];
    const lines = new Map(enabledExtensions(this.config).map((line) => [line.name, line]));
    // The map grows while it is walked.
    for (const line of lines.values()) {
      try {
        const found = await this.find(line);
        checkApiVersion(found.extension);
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

  private async find(line: EnabledExtension): Promise<FoundExtension> {
    const { bundled, formerExtensions } = this.runtime.program;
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
    return findOutsideExtension(this.runtime, this.config, line);
  }

  private install(line: EnabledExtension, { extension, ...found }: FoundExtension): void {
    try {
      const isSetUp = (name: string) =>
        this.plugins.extensions.some((record) => record.name === name && record.failure === undefined);
      const missing = extension.requires?.find((name) => !isSetUp(name));
      if (missing) throw new Error(`it requires the extension "${missing}", which could not be loaded`);
      this.plugins.install(extension, { name: line.name });
      const { summary = found.summary, description } = extension;
      this.plugins.extensions.push({ ...found, name: line.name, summary, description });
    } catch (error) {
      this.fail(line, "set up", error);
    }
  }

  private fail(
    { name, key, path, required }: EnabledExtension,
    step: "import" | "set up",
    error: unknown,
  ): void {
    const failure = messageOf(error);
    const report = `failed to ${step} extension "${key}"${path ? ` from ${path}` : ""}: ${failure}`;
    if (required) {
      const hint = "loading of this extension was required, see `hg help config.extensions` for details";
      throw new HgError("abort", report, { hint, cause: error });
    }
    this.plugins.extensions.push({ name, origin: path, failure });
    if (!this.runtime.isNew(report)) return;
    this.warn(`*** ${report}\n`);
    if (error instanceof Error && this.config.boolean("ui", "traceback")) this.warn(`${error.stack}\n`);
  }
}

function checkApiVersion({ apiVersion = 1 }: Extension): void {
  if (apiVersion <= API_VERSION) return;
  throw new Error(
    `it needs version ${apiVersion} of the extension API, and Amalgam ${VERSION} has version ${API_VERSION}`,
  );
}

/** A plugin host with the built-in commands and every extension that the settings enable. */
export async function loadExtensions(
  runtime: Runtime,
  config: Config,
  warn: (message: string) => void,
): Promise<PluginHost> {
  const loading = new Loading(runtime, config, warn);
  await loading.loadAll();
  return loading.plugins;
}

/** What a bundled extension would register, for telling the user about one that is not enabled. */
export function previewExtension(extension: Extension, config: Config): PluginHost {
  const plugins = new PluginHost(config.copy());
  plugins.install(extension);
  return plugins;
}
