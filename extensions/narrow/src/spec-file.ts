import { HgError, platform, type Ui } from "amalgam-hg";

/** The text of a narrowspec file that the user named. */
export function readSpecFile(ui: Ui, name: string): string {
  const path = platform.paths.resolve(ui.cwd, name);
  if (!platform.files.exists(path))
    throw new HgError("abort", `cannot read narrowspecs from '${path}': No such file or directory`);
  return ui.readTextFile(path);
}
