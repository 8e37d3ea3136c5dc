// A graft is one step for each changeset: merge it in, and commit.
import {
  type Changeset,
  type CommitOptions,
  HgError,
  type NewPlan,
  type PlanDefinition,
  type PlanEnding,
  type Repository,
  type Rewrite,
} from "amalgam-hg";
import { label } from "./selection.ts";
import { GRAFT_CODEC, type GraftData } from "./state.ts";

export class Conflict extends HgError {
  constructor() {
    super("intervention", "unresolved conflicts, can't continue");
  }
}

const LABELS = ["local", "graft", "parent of graft"] as const;

/** Even a hidden one. Throws if it is gone. */
function changesetOf(repo: Repository, id: string): Changeset {
  return repo.find(id) ?? repo.lookup(id);
}

export function announce(repo: Repository, id: string): void {
  const { ui } = repo;
  const source = changesetOf(repo, id);
  const names = [...source.tags, ...source.bookmarks].join(" ");
  const [summary] = source.message.split(/[\r\n]/, 1);
  ui.status(`grafting ${ui.toLocal(`${label(source)} "${summary}"${names && ` (${names})`}`)}\n`);
}

function copyOf(repo: Repository, source: Changeset, data: GraftData, edit: boolean): CommitOptions {
  const { user = source.user, date = source.date } = repo.parseCommitFlags(data);
  const origin = source.extra.source;
  return {
    message: data.log ? `${source.message}\n(grafted from ${source.id})` : source.message,
    user,
    date,
    extra: origin ? { source: origin, "intermediate-source": source.id } : { source: source.id },
    editForm: edit ? "graft" : undefined,
  };
}

function commitCopy(
  repo: Repository,
  rewrite: Rewrite,
  source: Changeset,
  data: GraftData,
  edit: boolean,
): void {
  if (!rewrite.commit(copyOf(repo, source, data, edit)))
    repo.ui.warn(`note: graft of ${label(source)} created no changes to commit\n`);
}

function undoWork({ repo, rewrite, read, discard, newAmong, canStrip }: PlanEnding<string, GraftData>): void {
  const plan = read();
  if (plan.data.isOldForm) throw new HgError("abort", "cannot abort using an old graftstate");
  // An abort that was cut short may have stripped them already.
  const results = plan.created.flatMap((id) => repo.find(id) ?? []);
  const created = newAmong(results);
  const returns = results.length > 0 && canStrip(created, (warning) => warning.replace(/^can't/, "cannot"));
  const start = returns ? (results[0].parents[0] ?? repo.nullChangeset) : rewrite.parent;
  const { active } = repo.bookmarks;
  discard(start);
  if (!returns) return;
  if (active !== undefined && created.length < results.length) repo.bookmarks.set(active, start);
  // The originals still exist, so there is nothing that a backup would save.
  repo.strip(created, { backup: false });
}

/** @param edit Holds for this run alone, and is not saved. */
export function graftSteps({ edit = false }: { readonly edit?: boolean }): PlanDefinition<string, GraftData> {
  let base: Changeset | undefined;
  // Mercurial saves its state only at a conflict.
  const holdsMerge = (stopped: string | undefined) => stopped === "merged" || stopped === "unrecorded";
  return {
    name: "graft",
    codec: GRAFT_CODEC,
    prepare({ repo, plan, stopped }) {
      base = plan.data.base ? repo.changeset(plan.data.base) : undefined;
      const sources = plan.steps.map((id) => changesetOf(repo, id));
      for (const coming of edit ? sources.slice(holdsMerge(stopped) ? 1 : 0) : [])
        repo.workingCopy.requireNoObstacles(coming, coming.files);
    },
    isApplied(_id, { repo, plan, stopped }) {
      if (stopped === "waiting" && !plan.data.noCommit) repo.workingCopy.requireClean();
      return holdsMerge(stopped);
    },
    apply(id, { repo, rewrite, plan, stopped }) {
      if (!stopped) announce(repo, id);
      if (!plan.data.noCommit) rewrite.checkout(rewrite.parent);
      if (rewrite.merge(changesetOf(repo, id), { base, copyBase: base, labels: LABELS }).length === 0) return;
      plan.data.hasStopped = true;
      throw new Conflict();
    },
    commit(id, { repo, rewrite, plan }) {
      if (!plan.data.noCommit) commitCopy(repo, rewrite, changesetOf(repo, id), plan.data, edit);
    },
    abort: undoWork,
    stop: ({ rewrite, discard }) => discard(rewrite.parent),
  };
}

/** `graft --to`: every changeset or none, and the working copy is not involved. */
export function graftInMemory(
  repo: Repository,
  destination: Changeset,
  { steps, data }: NewPlan<string, GraftData>,
  { edit = false, tool }: { readonly edit?: boolean; readonly tool?: string },
): void {
  const base = data.base ? repo.changeset(data.base) : undefined;
  repo.rewrite({ operation: "graft", inMemory: true, tool }, (rewrite) => {
    rewrite.checkout(destination);
    for (const id of steps) {
      const source = changesetOf(repo, id);
      announce(repo, id);
      if (rewrite.merge(source, { base, copyBase: base, labels: LABELS }).length > 0) {
        throw new HgError("abort", "cannot graft in memory: merge conflicts", {
          hint: "in-memory merge does not support merge conflicts",
        });
      }
      commitCopy(repo, rewrite, source, data, edit);
    }
  });
}
