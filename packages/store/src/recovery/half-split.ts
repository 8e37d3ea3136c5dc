// Mercurial 6.3 splits an inline revlog in steps: it journals the data file at 0 and writes it, journals it again at
// the size to keep, replaces the index, and journals that again. A kill after the third leaves sizes that disagree.

import type { StoreFiles } from "../layout/store-files.ts";
import { FEATURE_INLINE } from "../revlog/revlog-index.ts";

/** Corrects the journal's `sizes` to suit whichever index is on disk. */
export function settleHalfSplit(store: StoreFiles, sizes: Map<string, number>): void {
  const text = store.directory.readTextIfExists("journal") ?? "";
  const last = text.slice(text.lastIndexOf("\n", text.length - 2) + 1);
  const [, revlog] = /^([^\0]+)\.d\0[1-9]\d*\n$/.exec(last) ?? [];
  if (revlog === undefined || !text.includes(`\n${revlog}.d\x000\n`)) return;
  const [index, data] = [`${revlog}.i`, `${revlog}.d`];
  const header = store.directory.readIfExists(store.encode(index));
  const inlineSize = sizes.get(index);
  if (!header || header.length < 4 || !inlineSize) return;
  if (header.readUInt32BE(0) & FEATURE_INLINE) sizes.set(data, 0);
  else sizes.set(index, inlineSize - (sizes.get(data) ?? 0));
}
