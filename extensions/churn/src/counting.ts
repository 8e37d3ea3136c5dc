import { type Changeset, matchingLines } from "amalgam-hg";

export interface Count {
  added: number;
  removed: number;
}

const EMPTY = new Uint8Array();

/** The lines that a plain diff against the parent would show. It has none for a binary file, and knows no renames. */
export function changedLines(
  changeset: Changeset,
  parent: Changeset,
  isCounted: (path: string) => boolean,
): Count {
  const count = { added: 0, removed: 0 };
  const { modified, added, removed } = changeset.changesSince(parent);
  for (const path of [...modified, ...added, ...removed].filter(isCounted)) {
    const [before, after] = [parent, changeset].map((side) => side.file(path)?.read() ?? EMPTY);
    if (before.includes(0) || after.includes(0)) continue;
    let [left, right] = [0, 0];
    for (const block of matchingLines(before, after)) {
      count.removed += block.leftStart - left;
      count.added += block.rightStart - right;
      [left, right] = [block.leftEnd, block.rightEnd];
    }
  }
  return count;
}
