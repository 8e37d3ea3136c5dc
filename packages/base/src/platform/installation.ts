import { statIfExists } from "./files.ts";
import { dirname, join } from "./paths.ts";

/** Whether the program is inside its executable, with no package around it. */
export function isStandalone(): boolean {
  return __dirname === process.execPath;
}

/** The folder of the `amalgam-hg` package that is running: the nearest above this code with the launcher. */
export function installationFolder(): string {
  let folder = __dirname;
  while (!statIfExists(join(folder, "bin/hg")) && dirname(folder) !== folder) folder = dirname(folder);
  return folder;
}

/** The words that start this very program, whatever `hg` and `$HG` lead to. */
export function ownProgram(): string[] {
  return isStandalone() ? [process.execPath] : [join(installationFolder(), "bin/hg")];
}
