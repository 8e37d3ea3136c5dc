// Works out which file a patch means.
import { HgError } from "@amalgam/base/errors";
import { type FileChange, type FilePatch, NO_FILE } from "./parse.ts";

export interface PathOptions {
  /** How many leading folders to take off each name. */
  readonly strip: number;
  /** What to put in their place: empty, or a folder with its final slash. */
  readonly prefix: string;
}

function relocate(name: string, strip: number, prefix: string): { stripped: string; path: string } {
  let rest = name;
  for (let remaining = strip; remaining > 0; remaining--) {
    if (!rest.includes("/"))
      throw new HgError("state", `unable to strip away ${remaining} of ${strip} dirs from ${name}`);
    rest = rest.replace(/^[^/]*\/+/, "");
  }
  return {
    stripped: name.slice(0, name.length - rest.length),
    path: prefix + rest.replace(/^(\.\/)+/, ""),
  };
}

function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1);
}

/** A plain patch names two files and does not say which to change, so that depends on which exist. */
function guessChange(
  patch: FilePatch,
  { strip, prefix }: PathOptions,
  exists: (path: string) => boolean,
): FileChange {
  const [before, after] = [patch.oldName, patch.newName].map((name) =>
    name === NO_FILE ? undefined : relocate(name, strip, prefix),
  );
  const first = patch.hunks.at(0);
  const startsEmpty = first?.oldStart === 0 && first.oldLength === 0;
  const endsEmpty = first?.newStart === 0 && first.newLength === 0;
  if (!before && after) return { operation: startsEmpty ? "add" : "modify", path: after.path };
  if (!before) throw new HgError("input", "undefined source and destination files");
  if (!after) return { operation: endsEmpty ? "delete" : "modify", path: before.path };

  const hasBefore = exists(before.path);
  const hasAfter = exists(after.path);
  // `diff -N` names an absent file as itself, or as its backup.
  const isNew =
    startsEmpty &&
    !hasBefore &&
    !hasAfter &&
    folderOf(before.path) === folderOf(after.path) &&
    before.path.startsWith(after.path);
  const afterIsBackup = before.stripped === after.stripped && after.path.startsWith(before.path);
  const path = afterIsBackup || (hasBefore && !hasAfter) ? before.path : after.path;
  return { operation: isNew ? "add" : "modify", path };
}

export function locateChange(
  patch: FilePatch,
  options: PathOptions,
  exists: (path: string) => boolean,
): FileChange {
  if (!patch.git) return guessChange(patch, options, exists);
  // The parser has already taken off the first folder, `a/` or `b/`.
  const move = (path: string) => relocate(path, options.strip - 1, options.prefix).path;
  return { ...patch.git, path: move(patch.git.path), source: patch.git.source && move(patch.git.source) };
}
