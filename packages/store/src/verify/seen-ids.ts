import { NULL_REV } from "@amalgam/base/node-id";
import type { Revlog } from "../revlog/revlog.ts";
import { ID_AT } from "../revlog/revlog-index.ts";

/** Finds revisions with the same id. A hash table of revision numbers, since ids as strings cost far more. */
export class SeenIds {
  /** A revision's number plus one, or zero. */
  private readonly table: number[];

  constructor(private readonly revlog: Revlog) {
    this.table = new Array<number>(2 * revlog.length + 1).fill(0);
  }

  /** Gives the last revision added before that has the same id, or the null one. */
  add(rev: number): number {
    const { table } = this;
    const { index } = this.revlog;
    const word = index.number(rev, ID_AT);
    for (let slot = (word >>> 1) % table.length; ; slot = (slot + 1) % table.length) {
      const other = table[slot] - 1;
      if (other !== NULL_REV && (index.number(other, ID_AT) !== word || index.compareIds(other, rev) !== 0))
        continue;
      table[slot] = rev + 1;
      return other;
    }
  }
}
