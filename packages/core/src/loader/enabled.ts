import { splitOnce } from "@amalgam/base/strings";
import type { Config } from "@amalgam/config/config";

/** One line of `[extensions]` that turns an extension on. */
export interface EnabledExtension {
  /** As it is written, which may start with `hgext.`. */
  readonly key: string;
  readonly name: string;
  /** Empty if the extension is to be found by its name. */
  readonly path: string;
  /** Whether failing to load it ends the command. */
  readonly required: boolean;
}

export function extensionName(key: string): string {
  return key.replace(/^hgext(3rd)?[./]/, "");
}

/** In the order of their lines. The last line about a name decides. */
export function enabledExtensions(config: Config): EnabledExtension[] {
  const enabled = new Map<string, EnabledExtension>();
  for (const [key, path] of config.items("extensions")) {
    if (key === "*" || splitOnce(key, ":")[1] !== undefined) continue;
    const name = extensionName(key);
    const required = config.boolean(
      "extensions",
      `${key}:required`,
      config.boolean("extensions", "*:required"),
    );
    if (path.startsWith("!")) enabled.delete(name);
    else enabled.set(name, { key, name, path, required });
  }
  return [...enabled.values()];
}
