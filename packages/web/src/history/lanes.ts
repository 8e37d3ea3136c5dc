// Where each changeset and line of a graph goes. Columns and colours are numbered as in Mercurial's JSON.
import { NULL_REV } from "@amalgam/base/node-id";
import type { Changeset } from "@amalgam/repo/history/changeset";
import type { History } from "@amalgam/repo/history/history";
import type { RepositoryVisit } from "../request/visit.ts";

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

/** The lines that run past one row of the graph. */
class Lanes {
  readonly open: Lane[] = [];
  private colors = 0;

  /** Gives the revision's column. A head has no line yet, and starts one at the right. */
  reach(rev: number): number {
    const column = this.open.findIndex((lane) => lane.rev === rev);
    return column >= 0 ? column : this.open.push({ rev, color: ++this.colors }) - 1;
  }

  /** Ends a column's line, and starts those to the parents that have none. */
  leave(column: number, parents: readonly number[]): void {
    const { color } = this.open[column];
    const started = parents
      .filter((parent) => !this.open.some((lane) => lane.rev === parent))
      .map((parent, index) => ({ rev: parent, color: index === 0 ? color : ++this.colors }));
    this.open.splice(column, 1, ...started);
  }
}

function parentRevs({ changelog }: History, rev: number): number[] {
  const [first, second] = [changelog.parent1(rev), changelog.parent2(rev)];
  return (first === second ? [first] : [first, second]).filter((parent) => parent !== NULL_REV);
}

function layOut(lanes: Lanes, changesets: readonly Changeset[]): GraphRow[] {
  return changesets.map((changeset) => {
    const above = [...lanes.open];
    const column = lanes.reach(changeset.rev);
    const passing = [...lanes.open];
    const parents = parentRevs(changeset.repo, changeset.rev);
    lanes.leave(column, parents);
    const below = [...lanes.open];
    const columns = new Map(below.map((lane, index) => [lane.rev, index]));
    const edges = passing.flatMap((lane, from) =>
      (from === column ? parents : [lane.rev]).map((target) => ({
        from,
        to: columns.get(target) ?? from,
        color: lane.color,
      })),
    );
    return { changeset, column, color: passing[column].color, above, below, edges };
  });
}

/**
 * Starts afresh at the first changeset, as Mercurial's JSON does.
 * @param changesets Newest first, with no gaps.
 */
export function layOutGraph(changesets: readonly Changeset[]): GraphRow[] {
  return layOut(new Lanes(), changesets);
}

/** The same rows as they are in the graph of all served history, so that its pages fit together. */
export function layOutWithinHistory({ repo }: RepositoryVisit, changesets: readonly Changeset[]): GraphRow[] {
  const lanes = new Lanes();
  const excluded = repo.visibility.excluded("served");
  const top = changesets[0].rev;
  for (let rev = repo.changelog.length - 1; rev > top; rev--) {
    if (!excluded.has(rev)) lanes.leave(lanes.reach(rev), parentRevs(repo, rev));
  }
  return layOut(lanes, changesets);
}
