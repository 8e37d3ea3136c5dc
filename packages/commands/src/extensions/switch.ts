import { HgError } from "@amalgam/base/errors";
import { basename, resolve } from "@amalgam/base/platform/paths";
import { splitOnce } from "@amalgam/base/strings";
import type { Config } from "@amalgam/config/config";
import { type Item, setItemsInFile } from "@amalgam/config/edit";
import { loadRepositoryConfig, loadUserConfig } from "@amalgam/config/load";
import { userFileToChange } from "@amalgam/config/locations";
import { enabledExtensions, extensionName } from "@amalgam/core/loader/enabled";
import type { ExtensionsCall } from "./extensions.ts";
import { allExtensions } from "./list.ts";

/** The last line about an extension, whose key may have `hgext.` in front. */
function currentLine(config: Config, name: string): [key: string, value: string] | undefined {
  return config.items("extensions").findLast(([key]) => extensionName(key) === name);
}

/** The path that a line has, even if it is turned off, in a form that means the same in the target file. */
function pathToKeep(config: Config, key: string, value: string, file: string): string {
  const path = value.replace(/^!\s*/, "");
  const sameFile = config.source("extensions", key).startsWith(`${file}:`);
  if (path === "" || sameFile || /^[/~$]/.test(path)) return path;
  return resolve(config.folderOfFile("extensions", key) ?? config.surroundings.cwd, path);
}

/** Reads `NAME`, `NAME=PATH` or a bare path. */
function parseRequest(text: string, cwd: string): { name: string; path?: string } {
  const [first, second] = splitOnce(text, "=");
  const isPath = second === undefined && /^(\.{0,2}\/|~)|\.[cm]?[jt]s$/.test(text);
  const path = isPath ? text : second || undefined;
  const name = isPath ? basename(resolve(cwd, text)).replace(/\.[cm]?[jt]s$/, "") : extensionName(first);
  if (!/^[\w@][\w@./-]*$/.test(name) || path?.includes("\n")) {
    throw new HgError("input", `'${text}' is not the name of an extension`);
  }
  return { name, path: path && (path.startsWith("~") ? path : resolve(cwd, path)) };
}

async function enablingItem(
  { config, session, ui }: ExtensionsCall,
  text: string,
  file: string,
): Promise<Item> {
  const { name, path } = parseRequest(text, ui.cwd);
  const [key, value] = currentLine(config, name) ?? [name, ""];
  const item = ["extensions", key, path ?? pathToKeep(config, key, value, file)] as const;
  const trial = config.copy();
  trial.set(...item, `${file}:0`);
  const { extensions } = await session.runtime.loadPlugins(trial, () => {});
  const failure = extensions.find((record) => record.name === name)?.failure;
  if (failure !== undefined) throw new HgError("input", `cannot enable ${name}: ${failure}`);
  return item;
}

function disablingItem({ config, session, ui }: ExtensionsCall, text: string, file: string): Item {
  const { name } = parseRequest(text, ui.cwd);
  const line = currentLine(config, name);
  if (!line && !allExtensions(session).some((extension) => extension.name === name)) {
    throw new HgError("input", `unknown extension '${name}'`, { hint: "'hg extensions' lists them" });
  }
  const [key, value] = line ?? [name, ""];
  return ["extensions", key, `!${pathToKeep(config, key, value, file)}`];
}

/** Says what was done, and warns if another file has the last word. */
function report({ ui, repo, config }: ExtensionsCall, items: readonly Item[], file: string): void {
  const user = loadUserConfig(config.surroundings);
  const now = repo ? loadRepositoryConfig(user, repo.root, () => {}) : user;
  for (const [, key, value] of items) {
    const [name, wanted] = [extensionName(key), !value.startsWith("!")];
    ui.status(`${wanted ? "enabled" : "disabled"} ${name} in ${file}\n`);
    if (enabledExtensions(now).some((extension) => extension.name === name) === wanted) continue;
    ui.warn(
      `warning: ${now.source("extensions", currentLine(now, name)?.[0] ?? key) || "HGRCPATH"} overrides this\n`,
    );
  }
}

export async function switchExtensions(call: ExtensionsCall): Promise<void> {
  const { repo, config, options } = call;
  if (options.local && !repo) throw new HgError("input", "can't use --local outside a repository");
  const file = options.local && repo ? repo.metadata.pathOf("hgrc") : userFileToChange(config.surroundings);
  const items = options.disable.map((text) => disablingItem(call, text, file));
  for (const text of options.enable) items.push(await enablingItem(call, text, file));
  setItemsInFile(file, items);
  report(call, items, file);
}
