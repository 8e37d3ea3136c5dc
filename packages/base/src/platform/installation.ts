import { statIfExists } from "./files.ts";
import { dirname, fromSystem, IS_WINDOWS, join, nativePath, normalize } from "./paths.ts";

/** Whether the program is inside its executable, with no package around it. */
export function isStandalone(): boolean {
  return __dirname === process.execPath;
}

/** The folder of the `amalgam-hg` package that is running: the nearest above this code with the launcher. */
export function installationFolder(): string {
  let folder = normalize(fromSystem(__dirname));
  while (!statIfExists(join(folder, "bin/hg")) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

/** The words that start this very program, whatever `hg` and `$HG` lead to. */
export function ownProgram(): string[] {
  if (isStandalone()) return [runningProgram()];
  return [...(IS_WINDOWS ? [runningProgram()] : []), join(installationFolder(), "bin/hg")];
}

/** Node, or the standalone executable. */
export function runningProgram(): string {
  return normalize(fromSystem(process.execPath));
}

/** The variables by which a hook or an alias finds this program. cmd.exe needs a script, which needs to find Node. */
export function ownVariables(script: string): Record<string, string> {
  if (!IS_WINDOWS || isStandalone()) return { HG: fromSystem(script) };
  return {
    HG: nativePath(join(installationFolder(), "bin/hg.cmd")),
    AMALGAM_NODE: nativePath(runningProgram()),
  };
}

/** Where `npm install --global` puts packages, under a prefix or else beside this Node. */
export function globalPackageFolder(prefix?: string): string {
  if (IS_WINDOWS) return join(prefix ?? dirname(runningProgram()), "node_modules");
  return join(prefix ?? dirname(dirname(runningProgram())), "lib/node_modules");
}
