// What the three kinds of settling have in common.
import type { Changeset, PlanRun, Repository, SupersedeOptions } from "amalgam-hg";
import { refusal } from "../shared/options.ts";
import { commitRelocated, mergeOnto, type Relocation } from "../shared/relocation.ts";
import type { Settling } from "./state.ts";

export type Run = PlanRun<string, Settling>;

/** How one kind of instability is settled. A step makes at most one merge, and asks for further steps with `again`. */
export interface Remedy {
  /** Says what would be done. */
  preview(repo: Repository, changeset: Changeset): void;
  /** Begins the step. It may find nothing to do. */
  apply(changeset: Changeset, run: Run): void;
  /** Ends it, perhaps in a later process. */
  commit(run: Run): void;
}

export function again({ plan }: Run, changeset: Changeset): void {
  plan.steps.splice(plan.cursor + 1, 0, changeset.id);
}

/** The lines that announce a step. With `--confirm` they are shown even to a quiet user, who is then asked. */
export function announce({ repo: { ui }, plan }: Run, lines: string): void {
  if (!plan.data.confirm) {
    ui.status(lines);
    return;
  }
  ui.write(lines);
  if (ui.prompt("perform evolve? [Ny]", "n").toLowerCase() !== "y") throw refusal("evolve aborted by user");
}

/** Marks changesets obsolete, and notes what an abort has to take back. Bookmarks go to the successor, or else to `refuge`. */
export function retire(
  { rewrite, plan: { data } }: Run,
  old: readonly Changeset[],
  successor: Changeset | undefined,
  { refuge, flags }: { readonly refuge?: Changeset } & Pick<SupersedeOptions, "flags"> = {},
): void {
  for (const { id, bookmarks } of old) {
    for (const name of bookmarks) if (!data.bookmarks.has(name)) data.bookmarks.set(name, id);
    // An abort strips the successors that are listed.
    data.replaced.set(id, successor?.phase === "public" ? null : (successor?.id ?? null));
  }
  const place = successor ?? refuge;
  rewrite.supersede(
    old.map((each) => ({ old: [each], successors: successor ? [successor] : [] })),
    { flags, bookmarkMoves: place && new Map(old.map(({ id }) => [id, place])) },
  );
  if (successor) data.lastSolved = successor.id;
}

export function beginRelocation({ repo, rewrite, plan }: Run, relocation: Relocation): void {
  plan.data.relocating = relocation.source.id;
  mergeOnto(repo, rewrite, relocation);
}

/** Gives the changeset in its new place. If no changes are left it is pruned, unless it `mustStay`. */
export function endRelocation(run: Run, source: Changeset, { mustStay = false } = {}): Changeset | undefined {
  const { repo, rewrite, plan, stopped } = run;
  const commit = () => commitRelocated(repo, rewrite, source, stopped === "merged");
  const moved = mustStay ? repo.config.withOverrides({ "ui.allowemptycommit": "true" }, commit) : commit();
  if (!moved) repo.ui.warn(`evolution of ${source.rev}:${source.shortId} created no changes to commit\n`);
  retire(run, [source], moved, { refuge: rewrite.parent });
  plan.data.relocating = undefined;
  return moved;
}
