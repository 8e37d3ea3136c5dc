// Settling as a plan on the runner: its steps, its end, and the ways out of a conflict.
import {
  type Changeset,
  findChangesets,
  isHgError,
  type PlanDefinition,
  type PlanEnding,
  type Repository,
} from "amalgam-hg";
import { refusal } from "../shared/options.ts";
import { reportPlace } from "../shared/reports.ts";
import { unlessDamaged } from "../shared/state-file.ts";
import { EVOLVE_STATE } from "../shared/states.ts";
import { changesetOf, standIn } from "../shared/versions.ts";
import { CONTENT_DIVERGENCE } from "./content-divergence.ts";
import { ORPHANS } from "./orphans.ts";
import { PHASE_DIVERGENCE } from "./phase-divergence.ts";
import { type Category, type Settling, type SettlingPlan, settlingCodec } from "./state.ts";
import type { Remedy, Run } from "./steps.ts";

export const REMEDIES: Readonly<Record<Category, Remedy>> = {
  orphan: ORPHANS,
  phasedivergent: PHASE_DIVERGENCE,
  contentdivergent: CONTENT_DIVERGENCE,
};

/** Where the user was, or what has become of that. */
function homeOf(repo: Repository, { origin }: SettlingPlan): Changeset | undefined {
  const start = repo.find(origin);
  return start && (standIn(repo, start) ?? start);
}

function goHome({ repo, rewrite, plan }: Run): void {
  const { update, lastSolved } = plan.data;
  const solved = update && lastSolved ? repo.find(lastSolved) : undefined;
  const home = solved ?? homeOf(repo, plan);
  if (home && home.id !== rewrite.parent.id) rewrite.checkout(home);
}

function apply(id: string, run: Run): void {
  const { data } = run.plan;
  Object.assign(data, { relocating: undefined, isJoining: false });
  try {
    REMEDIES[data.category].apply(changesetOf(run.repo, id), run);
  } catch (error) {
    // With nothing to continue, the steps so far simply stand.
    if (isHgError(error) && !data.relocating && !data.isJoining && data.replaced.size > 0) goHome(run);
    throw error;
  }
}

function abort({ repo, rewrite, read, discard, newAmong, canStrip }: PlanEnding<string, Settling>): void {
  const { obsolescence, bookmarks } = repo;
  const plan = unlessDamaged((text) => repo.ui.warn(text), read);
  if (!plan) return;
  const created = newAmong(findChangesets(repo, [...new Set(plan.created)]));
  if (!canStrip(created))
    throw refusal("unable to abort interrupted evolve", "use 'hg evolve --stop' to stop it");
  discard(repo.find(plan.origin) ?? rewrite.parent);
  // A strip takes along only the markers that lead to what it strips.
  const markers = [...plan.data.replaced].flatMap(([old, result]) =>
    obsolescence
      .markersFrom(old)
      .filter(({ metadata }) => metadata.some((pair) => `${pair}` === "operation,evolve"))
      // A public changeset may have those of an earlier evolve too.
      .filter(({ successors }) => repo.find(old)?.phase !== "public" || successors[0] === result),
  );
  repo.transaction("evolve", () => {
    for (const [name, id] of plan.data.bookmarks) {
      const place = repo.find(id);
      if (place && bookmarks.get(name)) bookmarks.set(name, place);
    }
    obsolescence.removeMarkers(markers);
  });
  repo.strip(
    findChangesets(
      repo,
      created.map(({ id }) => id),
    ),
  );
}

function definitionFor(repo: Repository): PlanDefinition<string, Settling> {
  return {
    name: "evolve",
    codec: settlingCodec(repo),
    progress: { topic: "evolve", unit: "changesets", itemOf: (id) => id.slice(0, 12) },
    // An earlier step may have settled it too.
    skip: (id, { stopped }) => !stopped && (repo.find(id)?.obsolete ?? true),
    apply,
    commit: (_id, run) => REMEDIES[run.plan.data.category].commit(run),
    finish: goHome,
    abort,
    stop({ rewrite, read, discard }) {
      discard(homeOf(repo, read()) ?? rewrite.parent);
    },
  };
}

/** No bookmark is active while changesets are made, or it would follow them. */
function restoreBookmark(repo: Repository, name: string | undefined): void {
  const { bookmarks, workingCopy, metadata } = repo;
  if (name === undefined || metadata.exists(EVOLVE_STATE.file)) return;
  if (bookmarks.get(name)?.id === workingCopy.parent.id) bookmarks.activate(name);
}

/** What follows a run that has taken all its steps. */
function conclude(repo: Repository, origin: string, { activeBookmark, movesBookmark }: Settling): void {
  const { bookmarks, workingCopy } = repo;
  if (movesBookmark && activeBookmark !== undefined && bookmarks.get(activeBookmark))
    bookmarks.set(activeBookmark, workingCopy.parent);
  restoreBookmark(repo, activeBookmark);
  if (workingCopy.parent.id !== origin) reportPlace(repo);
}

export function settle(
  repo: Repository,
  changesets: readonly Changeset[],
  settings: Pick<Settling, "command" | "category" | "confirm" | "update" | "movesBookmark" | "joinsAll">,
  tool?: string,
): void {
  const { active } = repo.bookmarks;
  const origin = repo.workingCopy.parent.id;
  const data = { ...settings, activeBookmark: active, replaced: new Map(), bookmarks: new Map() };
  repo.bookmarks.activate(undefined);
  try {
    repo.plan(definitionFor(repo)).start({ steps: changesets.map(({ id }) => id), data }, { tool });
  } catch (error) {
    restoreBookmark(repo, active);
    throw error;
  }
  conclude(repo, origin, data);
}

function requireStopped(repo: Repository, verb: string, command = "evolve"): void {
  if (!repo.metadata.exists(EVOLVE_STATE.file)) throw refusal(`no interrupted ${command} to ${verb}`);
}

export function continueSettling(
  repo: Repository,
  { tool, update, confirm }: Partial<Pick<Settling, "confirm" | "update">> & { readonly tool?: string },
): void {
  requireStopped(repo, "continue");
  const runner = repo.plan(definitionFor(repo));
  const plan = runner.read();
  const data = { ...plan.data, update: update ?? plan.data.update, confirm: confirm ?? plan.data.confirm };
  runner.continue({ tool }, { ...plan, data });
  conclude(repo, plan.origin, data);
}

export function endSettling(repo: Repository, way: "abort" | "stop", command = "evolve"): void {
  requireStopped(repo, way, command);
  const runner = repo.plan(definitionFor(repo));
  const bookmark = unlessDamaged(() => {}, runner.read)?.data.activeBookmark;
  runner[way]();
  restoreBookmark(repo, bookmark);
  repo.ui.status(way === "abort" ? `${command} aborted\n` : "stopped the interrupted evolve\n");
  reportPlace(repo);
}
