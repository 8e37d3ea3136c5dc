import { HgError } from "@amalgam/base/errors";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { readFile, statIfExists } from "@amalgam/base/platform/files";
import { join, resolve } from "@amalgam/base/platform/paths";
import type { Ui } from "@amalgam/base/ui";
import { decodeUserFile } from "@amalgam/base/user-files";
import { setItemsInFile, withItem } from "@amalgam/config/edit";
import { itemsFromGit } from "@amalgam/config/from-git";
import { userFileToChange } from "@amalgam/config/locations";
import type { ConfigCall } from "./config.ts";

/** Git's own files, lowest priority first. */
function gitFiles({ env }: Ui): string[] {
  const usual = [
    join(env.XDG_CONFIG_HOME || expandPath("~/.config", env), "git/config"),
    expandPath("~/.gitconfig", env),
  ];
  const files = (env.GIT_CONFIG_GLOBAL ? [env.GIT_CONFIG_GLOBAL] : usual).filter((file) =>
    statIfExists(file),
  );
  if (files.length > 0) return files;
  throw new HgError("input", "no Git configuration found", {
    hint: "name the file: hg config --import-git FILE",
  });
}

export function importFromGit({ ui, config, args }: ConfigCall): number {
  const files = args.length > 0 ? args : gitFiles(ui);
  const items = itemsFromGit(
    files.map((file) => decodeUserFile(readFile(resolve(ui.cwd, file)), file)).join("\n"),
  );
  if (items.length === 0) {
    ui.warn(`nothing to import from ${files.join(", ")}\n`);
    return 1;
  }
  ui.write(items.reduce((text, item) => withItem(text, "", item), ""));
  if (items.some(([, name]) => name === "ignore.git")) {
    ui.warn(
      "(ignore files hold regular expressions unless they say 'syntax: glob', a line that does Git no harm)\n",
    );
  }
  const target = userFileToChange(config.surroundings);
  if (
    ui.interactive &&
    ui.formatted &&
    ui.choose(`\nput these in ${target} (yN)?`, ["y", "n"], "n") === "y"
  ) {
    setItemsInFile(target, items);
  }
  return 0;
}
