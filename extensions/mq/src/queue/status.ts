// What is applied. A queue's `status` file has a `HASH:NAME` line for each such patch, the oldest first.
import { type Changeset, HgError, type Repository, toText } from "amalgam-hg";

/** The name of the active queue, if that is not the first. Its folder is `patches-NAME`. */
export const ACTIVE_QUEUE_FILE = "patches.queue";
export const FIRST_QUEUE = "patches";

export interface StatusEntry {
  readonly id: string;
  readonly name: string;
}

export interface AppliedPatch {
  readonly name: string;
  readonly changeset: Changeset;
}

export function abort(message: string, hint?: string): never {
  throw new HgError("abort", message, { hint });
}

export function readLines(repo: Repository, name: string): string[] {
  const lines = toText(repo.metadata.read(name) ?? new Uint8Array()).split(/\r?\n/);
  return lines.at(-1) === "" ? lines.slice(0, -1) : lines;
}

export function joinLines(lines: readonly string[]): string {
  return lines.map((line) => `${line}\n`).join("");
}

export function activeQueue(repo: Repository): string {
  return readLines(repo, ACTIVE_QUEUE_FILE)[0]?.trimEnd() || FIRST_QUEUE;
}

export function folderOf(queue: string): string {
  return queue === FIRST_QUEUE ? queue : `${FIRST_QUEUE}-${queue}`;
}

export function parseStatus(lines: readonly string[], onMalformed?: (line: string) => void): StatusEntry[] {
  return lines.flatMap((line) => {
    const [, id, name] = /^([0-9a-f]{40}):(.*)$/is.exec(line) ?? [];
    if (!id && line.trim()) onMalformed?.(line);
    return id ? { id: id.toLowerCase(), name } : [];
  });
}

export function formatStatus(entries: readonly StatusEntry[]): string {
  return joinLines(entries.map(({ id, name }) => `${id}:${name}`));
}

/** Those of the active queue whose changesets exist. */
export function appliedPatches(repo: Repository): AppliedPatch[] {
  return parseStatus(readLines(repo, `${folderOf(activeQueue(repo))}/status`)).flatMap(({ id, name }) => {
    const changeset = repo.find(id);
    return changeset ? { name, changeset } : [];
  });
}

/** The first of the applied patches that is one of the changesets. */
export function patchAmong(repo: Repository, changesets: readonly Changeset[]): AppliedPatch | undefined {
  const ids = new Set(changesets.map(({ id }) => id));
  return appliedPatches(repo).find(({ changeset }) => ids.has(changeset.id));
}

export function baseOf(repo: Repository, changeset: Changeset): Changeset {
  return changeset.parents[0] ?? repo.nullChangeset;
}

/** Hashes by name: each applied patch, `qtip`, `qbase` and `qparent`. */
export function queueTags(repo: Repository): [name: string, id: string][] {
  const patches = appliedPatches(repo);
  if (patches.length === 0) return [];
  return [
    ...patches.map(({ name, changeset }): [string, string] => [name, changeset.id]),
    ["qtip", patches[patches.length - 1].changeset.id],
    ["qbase", patches[0].changeset.id],
    ["qparent", baseOf(repo, patches[0].changeset).id],
  ];
}
