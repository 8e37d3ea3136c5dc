import { HgError } from "@amalgam/base/errors";
import { firstLine } from "@amalgam/base/strings";
import { authorshipFromOptions } from "@amalgam/repo/history/authorship";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { requireNoObstacles } from "@amalgam/repo/preflight/obstacles";
import { rewrite } from "@amalgam/repo/rewrite/rewrite";
import type { Rewriter } from "@amalgam/repo/rewrite/rewriter";
import type { CommitRequest } from "@amalgam/repo/rewrite/types";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { atMostOneOf, refuseTogether } from "../definition/option-checks.ts";
import {
  authorshipOptions,
  currentAuthorshipOptions,
  dryRunOptions,
  mergeToolOptions,
} from "../definition/option-groups.ts";
import { abortGraft, stopGraft } from "./graft-interrupted.ts";
import { label, withoutDuplicates, withoutMerges } from "./graft-selection.ts";
import { formatGraftState, GRAFT_STATE, type GraftState, readGraftState } from "./graft-state.ts";

const OPTIONS = {
  rev: { short: "r", type: "list", valueName: "REV", help: "the changesets to copy" },
  base: {
    type: "string",
    valueName: "REV",
    advanced: true,
    help: "measure the changes from REV, not the parent",
  },
  continue: { short: "c", type: "boolean", help: "go on with an interrupted graft" },
  stop: { type: "boolean", help: "end an interrupted graft, keeping what is done" },
  abort: { type: "boolean", help: "undo an interrupted graft" },
  edit: { short: "e", type: "boolean", help: "edit each message" },
  log: { type: "boolean", help: "name the original at the end of each message" },
  noCommit: { type: "boolean", help: "leave the changes uncommitted" },
  force: { short: "f", type: "boolean", help: "graft ancestors and earlier grafts too" },
  ...currentAuthorshipOptions,
  ...authorshipOptions,
  ...mergeToolOptions,
  ...dryRunOptions,
} as const;

type Call = BuiltinCall<typeof OPTIONS>;

const NOTHING_TO_GRAFT = 255;

function announce({ ui }: Call, source: Changeset): void {
  const names = [...source.tags, ...source.bookmarks].join(" ");
  const description = `${label(source)} "${firstLine(source.message)}"${names && ` (${names})`}`;
  ui.status(`grafting ${ui.encoding.toLocal(description)}\n`);
}

function commitRequest({ repo, options }: Call, state: GraftState, source: Changeset): CommitRequest {
  const { user = source.user, date = source.date } = authorshipFromOptions(repo, state);
  const origin = source.extra.source;
  return {
    message: state.log ? `${source.message}\n(grafted from ${source.id})` : source.message,
    user,
    date,
    extra: origin ? { source: origin, "intermediate-source": source.id } : { source: source.id },
    editForm: options.edit ? "graft" : undefined,
  };
}

/** Gives whether the working copy holds the merge of the first changeset that remains. */
function resumeGraft(
  repo: WorkingRepository,
  rewriter: Rewriter,
  { noCommit, created }: GraftState,
): boolean {
  const stopped = rewriter.resume();
  if (stopped === "waiting" && !noCommit) repo.workingCopy.requireClean();
  const last = created?.at(-1);
  if (stopped === "interrupted" && last) rewriter.checkout(repo.changeset(last));
  // Mercurial saves its state only at a conflict.
  return stopped === "merged" || stopped === "unrecorded";
}

/** Gives false if a conflict has stopped the series. */
function graftAll(call: Call, initial: GraftState, resuming: boolean): boolean {
  const { repo, queries, ui, options } = call;
  const base = initial.base ? queries.single(initial.base) : undefined;
  let state = initial;
  let hasStopped = resuming;
  // As in Mercurial, only a conflict makes a graft an unfinished operation.
  const contents = () => (hasStopped && state.remaining.length > 0 ? formatGraftState(state) : undefined);
  const settings = { operation: "graft", tool: options.tool, state: { file: GRAFT_STATE, contents } };
  return rewrite(repo, settings, (rewriter) => {
    const sources = initial.remaining.map((id) => repo.changeset(id));
    for (const [index, source] of sources.entries()) {
      announce(call, source);
      const isMerged = index === 0 && resuming && resumeGraft(repo, rewriter, state);
      if (index === 0 && options.edit)
        for (const coming of sources.slice(isMerged ? 1 : 0)) requireNoObstacles(repo, coming, coming.files);
      if (!isMerged) {
        if (!state.noCommit) rewriter.checkout(rewriter.parent);
        const labels = ["local", "graft", "parent of graft"] as const;
        if (rewriter.merge({ source, base: base ?? source.parent1, labels }).length > 0) {
          hasStopped = true;
          rewriter.pause();
          return false;
        }
      }
      const copy = state.noCommit ? undefined : rewriter.commit(commitRequest(call, state, source));
      if (!copy && !state.noCommit) ui.warn(`note: graft of ${label(source)} created no changes to commit\n`);
      const created = copy && state.created ? [...state.created, copy.id] : state.created;
      state = { ...state, created, remaining: state.remaining.slice(1) };
      rewriter.checkpoint();
    }
    return true;
  });
}

function givenSettings({ repo, ui, options }: Call) {
  const { date } = authorshipFromOptions(repo, options);
  return {
    user: options.currentuser ? ui.username() : options.user,
    date: date && `${date.time} ${date.offset}`,
    base: options.base,
    log: options.log,
    noCommit: options.noCommit,
  };
}

function resumedState(call: Call): GraftState {
  const { repo, session, options, args } = call;
  if (args.length + options.rev.length > 0)
    throw new HgError("input", "can't specify --continue and revisions");
  if (!repo.metadata.exists(GRAFT_STATE)) throw session.unfinished.notInProgress("graft");
  const saved = Object.entries(readGraftState(repo)).filter(([, value]) => value);
  return { remaining: [], ...givenSettings(call), ...Object.fromEntries(saved) };
}

function newState(call: Call): GraftState {
  const { repo, queries, session, options, args } = call;
  const settings = givenSettings(call);
  const revsets = [...args, ...options.rev];
  if (revsets.length === 0) throw new HgError("input", "no revisions specified");
  session.unfinished.check();
  repo.workingCopy.requireClean();
  const named = Array.from(queries.revs(revsets), (rev) => repo.changeset(rev));
  if (options.base && named.length > 1) throw new HgError("input", "only one revision allowed with --base ");
  const candidates = options.base ? named : withoutMerges(named);
  const sources = options.force || options.base ? candidates : withoutDuplicates(queries, candidates);
  return { ...settings, created: [], remaining: sources.map(({ id }) => id) };
}

function graft(call: Call): number {
  const { repo, ui, options } = call;
  const resuming = options.continue ?? false;
  const state = resuming ? resumedState(call) : newState(call);
  if (state.remaining.length === 0) return NOTHING_TO_GRAFT;
  if (options.dryRun) {
    for (const id of state.remaining) announce(call, repo.changeset(id));
    return 0;
  }
  if (graftAll(call, state, resuming)) return 0;
  ui.warn(
    "abort: unresolved conflicts, can't continue\n(use 'hg resolve' and 'hg graft --continue')\n",
    "ui.error",
  );
  return 1;
}

export default defineBuiltin({
  summary: "copy changesets onto the working copy's parent",
  usage: "[OPTION]... [-r REV]... REV...",
  description: `Merges in what each changeset changed, and commits it with the original's user, date and message. \
This is also known as cherry-picking or backporting. Merges, ancestors of the working copy and changesets that \
have been grafted here before are skipped; --force takes the last two anyway.

With --base, one changeset is grafted with all that changed between the base and it. That can graft a merge, \
squash a range, or back a change out.

At a conflict the graft stops: resolve it and run --continue, or run --abort or --stop.

Returns 0 on success, 1 at a conflict, and 255 if there is nothing to graft.`,
  options: OPTIONS,
  run(call) {
    const { repo, queries, ui, options, args } = call;
    if (args.length > 0 && options.rev.length > 0) {
      ui.warn("warning: inconsistent use of --rev might give unexpected revision ordering!\n");
    }
    const action = atMostOneOf(options, "abort", "stop", "continue");
    refuseTogether(options, "noCommit", ["edit", "currentuser", "currentdate", "log"]);
    if (action === "abort" || action === "stop") {
      refuseTogether(options, action, [
        "edit",
        "log",
        "user",
        "date",
        "currentdate",
        "currentuser",
        "rev",
        "dryRun",
      ]);
    }
    return repo.withLocks(() => {
      if (action === "abort") return abortGraft(queries);
      return action === "stop" ? stopGraft(repo) : graft(call);
    });
  },
});
