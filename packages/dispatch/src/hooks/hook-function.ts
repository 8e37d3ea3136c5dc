// Finding the function that a `js:` hook names.
import { expandPath } from "@amalgam/base/platform/expand-path";
import { statIfExists } from "@amalgam/base/platform/files";
import { isAbsolute, resolve } from "@amalgam/base/platform/paths";
import type { Config } from "@amalgam/config/config";
import { packageFolders } from "@amalgam/core/loader/outside";
import { entryFile, findPackage, packageEntry, splitSpecifier } from "@amalgam/core/modules/packages";
import type { HookFunctionName, Job } from "../thread/hook-thread.ts";

export interface ConfiguredHook {
  /** Such as `commit.notify`, which is a hook of the event `commit`. */
  readonly name: string;
  readonly command: string;
  readonly trusted: boolean;
}

/** A package comes first, since a path can lead into the working copy, whose files may be anyone's. */
function locate(config: Config, name: string, module: string, root: string): string {
  const path = expandPath(module, config.surroundings.env);
  const isBare = !isAbsolute(path) && !path.startsWith(".");
  if (isBare) {
    const [packageName, subpath] = splitSpecifier(path);
    const folders = packageFolders(config, "hooks", name);
    const folder = findPackage(`amalgam-hg-${packageName}`, folders) ?? findPackage(packageName, folders);
    const entry = folder && packageEntry(folder, subpath);
    if (entry) return entry;
    if (!/\.[cm]?[jt]s$/.test(path))
      throw new Error(
        folder ? `${folder} has no module '${subpath}'` : `no package named '${packageName}' is installed`,
      );
  }
  const location = resolve(root, path);
  const file = entryFile(location);
  if (!file)
    throw new Error(`${location} ${statIfExists(location) ? "has no entry file" : "does not exist"}`);
  return file;
}

/** Reads `js:MODULE:FUNCTION`, or `js:MODULE` for the default export. A relative path starts from `root`. */
export function hookFunctionName(
  config: Config,
  { name, command }: ConfiguredHook,
  root: string,
): HookFunctionName {
  const [, module, exportName = "default"] = /^js:(.+?)(?::([\w$]+))?$/s.exec(command) ?? [];
  if (!module) throw new Error("expected js:PATH:FUNCTION or js:PACKAGE:FUNCTION");
  return { file: locate(config, name, module, root), exportName };
}

export function exportedHook(
  exports: unknown,
  { file, exportName }: HookFunctionName,
): (call: Job["call"]) => unknown {
  const hook = Object(exports)[exportName] ?? (exportName === "default" ? exports : undefined);
  if (typeof hook !== "function") throw new Error(`${file} exports no function '${exportName}'`);
  return hook;
}

/** Stands in for `process.exit`, which would leave the transaction open and the locks taken. */
export function refuseExit(): never {
  throw new Error("it called process.exit(): return or throw instead");
}
