// `.hg/largefiles/undelivered` lists the working files that a checkout could not write, so that they are never taken
// for files which the user has deleted. Its first line is the version, 1. Each further one is `HASH PATH`.
import { HgError, type Repository, toText } from "amalgam-hg";
import { STORE_FOLDER } from "./local-store.ts";
import type { Largefile } from "./stand-ins.ts";

const FILE = `${STORE_FOLDER}/undelivered`;

/** Hashes by path. */
export function readUndelivered({ metadata }: Repository): Map<string, string> {
  const lines = toText(metadata.read(FILE) ?? new Uint8Array()).split("\n");
  if (Number(lines[0]) > 1) throw new HgError("abort", `.hg/${FILE} was written by a later release`);
  return new Map(lines.slice(1, -1).map((line) => [line.slice(41), line.slice(0, 40)]));
}

export function recordUndelivered(
  repo: Repository,
  missing: readonly Largefile[],
  delivered: readonly Largefile[],
): void {
  const listed = readUndelivered(repo);
  for (const { path } of delivered) listed.delete(path);
  for (const { path, hash } of missing) listed.set(path, hash);
  const lines = Array.from(listed, ([path, hash]) => `${hash} ${path}\n`);
  if (lines.length > 0) repo.metadata.write(FILE, `1\n${lines.join("")}`);
  else repo.metadata.remove(FILE);
}
