// Names that the other side cannot hold, and `hggit.invalidpaths`.
import { HgError } from "amalgam-hg";
import type { Mirror } from "../mirror/mirror.ts";

/** `.git` as any file system would take it. */
function isGitName(part: string): boolean {
  return /^(\.git[. ]*|git~1)$/i.test(part.replace(/[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g, ""));
}

export function isInvalidInGit(path: string): boolean {
  return /g/i.test(path) && path.split("/").some(isGitName);
}

/** No changeset can hold these, or no checkout could ever write them. */
function isUnstorable(path: string): boolean {
  return /[\r\n]|(^|\/)\.{0,2}(\/|$)/.test(path);
}

export function isInvalidInMercurial(mirror: Mirror, path: string): boolean {
  return isUnstorable(path) || /(^|\/)\.hg(\/|$)/.test(path) || (isInvalidInGit(path) && mirror.isInTree);
}

/** Says what is done about an invalid path, and gives whether it is to be kept. */
export function keepsInvalidPath({ repo: { ui, config } }: Mirror, path: string): boolean {
  const choice = config.string("hggit", "invalidpaths");
  const shown = `'${path.replaceAll("\n", "\\n").replaceAll("\r", "\\r")}'`;
  if (choice === "abort")
    throw new HgError("abort", `invalid path ${shown} rejected by configuration`, {
      hint: "see 'hg help -e hggit'",
    });
  if (choice !== "keep" && choice !== "skip")
    throw new HgError("config", `hggit.invalidpaths must be keep, skip or abort, and not '${choice}'`);
  const keeps = choice === "keep" && !isUnstorable(path);
  ui.warn(
    keeps
      ? `warning: path ${shown} contains an invalid path component\n`
      : `warning: skipping invalid path ${shown}\n`,
  );
  return keeps;
}
