// A history whose next commit makes a filelog, the manifest and the changelog outgrow their inline files.
import { statSync } from "node:fs";
import { join } from "node:path";
import type { TestRepository } from "../../packages/sdk/src/testing.ts";
import { noise } from "../store/support.ts";

const LARGEST_INLINE = 131_072;
const ENTRY_SIZE = 64;

export const NEWER_FORMATS = "[format]\nuse-dirstate-v2 = yes\nuse-persistent-nodemap = yes\n";
export const SPLIT_FILES = ["00changelog.d", "00manifest.d", "data/_grown.d"].map(
  (name) => `.hg/store/${name}`,
);

/** It does not compress, so each change to such a file adds over 2 kB to the manifest and to the changelog. */
function longPath(seed: number): string {
  return Array.from({ length: 14 }, (_, depth) => noise(`${seed} ${depth}`, 180).toString("base64url")).join(
    "/",
  );
}

export async function fillInlineRevlogs(repo: TestRepository): Promise<void> {
  const size = (name: string) =>
    statSync(join(repo.root, ".hg/store", name), { throwIfNoEntry: false })?.size ?? 0;
  for (let round = 0; size("00manifest.i") - round * ENTRY_SIZE < LARGEST_INLINE - 6000; round++)
    await repo.commit(`filler ${round}`, { [longPath(0)]: `${round}\n`, Grown: "small\n" });
}

/** Leaves the changes for that commit in a working copy. It needs `--addremove`. */
export function editToSplit(repo: TestRepository, folder = "."): void {
  repo.write(`${folder}/Grown`, noise("file", LARGEST_INLINE + 1000));
  for (const seed of [0, 1, 2]) repo.write(`${folder}/${longPath(seed)}`, "new\n");
}
