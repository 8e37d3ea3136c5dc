// Git's names. They are read from its files, since every `hg log` needs some and must not wait for a program.
import { platform, toText } from "amalgam-hg";
import type { Git } from "./program.ts";

export const HEADS = "refs/heads/";
export const TAGS = "refs/tags/";
export const REMOTES = "refs/remotes/";

/** With more changes than this at once, the refs are put into one file. */
export const MOST_LOOSE = 20;

/** The rules of `git check-ref-format`. */
export function isValidRefName(name: string): boolean {
  return !/[\0-\x20\x7f~^:?*[\\]|\.\.|@\{|\/\/|(^|\/)\.|\.lock(\/|$)|[./]$|^\/|^@?$/.test(name);
}

/** The ids of the refs under a prefix that ends in a slash, by their whole names. Symbolic ones are left out. */
export function readRefs(folder: string, prefix: string): Map<string, string> {
  const { files, paths } = platform;
  const loose = new Map<string, string>();
  const visit = (name: string) => {
    const path = paths.join(folder, name);
    const kind = files.info(path)?.kind;
    try {
      if (kind === "folder") for (const entry of files.list(path)) visit(`${name}/${entry}`);
      const text = kind === "file" && isValidRefName(name) ? toText(files.read(path)) : "";
      if (/^[0-9a-f]{40}\b/.test(text)) loose.set(name, text.slice(0, 40));
    } catch (error) {
      // Git may be packing them just now, which is also why they are read first.
      if (files.exists(path)) throw error;
    }
  };
  visit(prefix.slice(0, -1));
  const refs = new Map<string, string>();
  const packed = paths.join(folder, "packed-refs");
  for (const line of files.exists(packed) ? toText(files.read(packed)).split("\n") : [])
    if (line.startsWith(prefix, 41)) refs.set(line.slice(41), line.slice(0, 40));
  for (const [name, id] of loose) refs.set(name, id);
  return refs;
}

/** What each tag leads to, by its ref. */
export function peelTags(git: Git): Map<string, string> {
  const refs = [...readRefs(git.folder, TAGS)];
  const lines = git.lines(
    ["cat-file", "--batch-check=%(objectname)"],
    refs.map(([, id]) => `${id}^{}`),
  );
  return new Map(refs.map(([ref], index) => [ref, lines[index]]));
}

/** Adds the deletion of each ref that is in the way of a new one, as `a` is of `a/b`. */
export function withRoomMade(
  refs: ReadonlyMap<string, string>,
  changes: ReadonlyMap<string, string | undefined>,
): Map<string, string | undefined> {
  const all = new Map(changes);
  const made = [...changes].filter(([ref, id]) => id && !refs.has(ref)).map(([ref]) => `${ref}/`);
  for (const ref of made.length > 0 ? refs.keys() : [])
    if (made.some((other) => other.startsWith(`${ref}/`) || ref.startsWith(other))) all.set(ref, undefined);
  return all;
}

/** Sets refs, and deletes those without an id. */
export function writeRefs(git: Git, changes: ReadonlyMap<string, string | undefined>): void {
  const all = [...changes];
  // `a/b` can be made only once `a` has gone.
  const deletions = all.filter(([, id]) => !id).map(([name]) => `delete ${name}`);
  const updates = all.filter(([, id]) => id).map(([name, id]) => `update ${name} ${id}`);
  for (const commands of [deletions, updates])
    if (commands.length > 0) git.lines(["update-ref", "--no-deref", "--stdin"], commands);
  if (updates.length > MOST_LOOSE) git.run(["pack-refs", "--all"]);
}
