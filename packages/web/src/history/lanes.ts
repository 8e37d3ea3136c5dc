// Where each changeset and line of a graph goes. Columns and colours are numbered as in Mercurial's JSON.
import type { Changeset } from "@amalgam/repo/history/changeset";
import { realParents } from "../markup/formats.ts";

/** The room that is kept for a changeset which is further down. */
export interface Lane {
  readonly rev: number;
  readonly color: number;
}

export interface Edge {
  readonly from: number;
  /** Its column in the next row. */
  readonly to: number;
  readonly color: number;
}

export interface GraphRow {
  readonly changeset: Changeset;
  readonly column: number;
  readonly color: number;
  readonly above: readonly Lane[];
  readonly below: readonly Lane[];
  readonly edges: readonly Edge[];
}

/** @param changesets Newest first, with no gaps. */
export function layOutGraph(changesets: readonly Changeset[]): GraphRow[] {
  let below: readonly Lane[] = [];
  let colors = 0;
  return changesets.map((changeset) => {
    const above = below;
    const { rev } = changeset;
    const lanes = above.some((lane) => lane.rev === rev) ? above : [...above, { rev, color: ++colors }];
    const column = lanes.findIndex((lane) => lane.rev === rev);
    const { color } = lanes[column];
    const parents = [...new Set(realParents(changeset).map((parent) => parent.rev))];
    const started = parents
      .filter((parent) => !lanes.some((lane) => lane.rev === parent))
      .map((parent, index) => ({ rev: parent, color: index === 0 ? color : ++colors }));
    below = lanes.toSpliced(column, 1, ...started);
    const columns = new Map(below.map((lane, index) => [lane.rev, index]));
    const edges = lanes.flatMap((lane, from) =>
      (from === column ? parents : [lane.rev]).map((target) => ({
        from,
        to: columns.get(target) ?? from,
        color: lane.color,
      })),
    );
    return { changeset, column, color, above, below, edges };
  });
}
