// The working copy of a Mercurial repository that is nested in another.
import { HgError, isHgError } from "@amalgam/base/errors";
import { NULL_ID, shortId } from "@amalgam/base/node-id";
import { mergeBranch } from "../checkout/branch-merge.ts";
import { reportCounts, updateAndReport } from "../checkout/checkout.ts";
import { update } from "../checkout/update.ts";
import { commitWorkingCopy } from "../commit/working-copy.ts";
import type { NestedCheckout, NestedEntry } from "../history/nesting.ts";
import { Backups } from "../preflight/backups.ts";
import { PHASE_BY_NAME, phaseName } from "../storage/phase.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";

export interface NestedPlace {
  /** Undefined if there is no repository yet. */
  open(): WorkingRepository | undefined;
  /** Makes an empty one if need be. */
  create(): WorkingRepository;
  fetch(entry: NestedEntry): void;
}

function changesetIn(repo: WorkingRepository, revision: string) {
  const id = revision || NULL_ID;
  if (!repo.has(id, "all")) throw new HgError("abort", `unknown revision '${id}'`);
  return repo.changeset(id);
}

export function mercurialCheckout(entry: NestedEntry, place: NestedPlace): NestedCheckout {
  const current = () => place.open()?.workingCopy.parent1.id ?? NULL_ID;
  const hasEdits = (missing = false) => place.open()?.workingCopy.isDirty({ missing }) ?? false;
  const isChanged = ({ missing = false } = {}) => current() !== entry.revision || hasEdits(missing);
  return {
    current,
    hasEdits,
    isChanged,
    fetch: place.fetch,
    phaseOf(revision) {
      const repo = place.open();
      return repo?.has(revision, "all") ? phaseName(repo.changeset(revision).phase) : "public";
    },
    commit({ phase, ...description }) {
      const commit = { ...description, phase: phase && PHASE_BY_NAME[phase] };
      const repo = place.create();
      repo.services.checkUnfinished({ commit: true });
      const recursing = { "ui.commitsubrepos": "true" };
      return repo.config.withOverrides(recursing, () => commitWorkingCopy(repo, commit))?.id ?? current();
    },
    moveTo(revision, edits) {
      const repo = place.create();
      const target = changesetIn(repo, revision);
      if (!repo.has(target.id, "visible"))
        repo.ui.warn(`revision ${target.shortId} in subrepository "${entry.path}" is hidden\n`);
      const [discard, isCareful] = [edits === "discard", edits === "leave" && hasEdits()];
      const check = isCareful ? "noconflict" : undefined;
      try {
        repo.withView("all", () => update(repo, target, { clean: discard, discardsNested: discard, check }));
        return true;
      } catch (error) {
        if (isCareful && (isHgError(error, "state") || isHgError(error, "abort"))) return false;
        throw error;
      }
    },
    abandonMerge() {
      const repo = place.open();
      if (!repo?.workingCopy.isMerge) return;
      const { workingCopy } = repo;
      const isNew = (path: string) =>
        workingCopy.parents.every(
          (parent) => !parent.has(path) || !parent.read(path).equals(workingCopy.read(path)),
        );
      repo.withWorkingCopyLock(() => {
        const { modified, added } = workingCopy.status();
        new Backups(repo).copyAside([...modified, ...added].filter(isNew));
        update(repo, workingCopy.parent1, { clean: true });
      });
    },
    merge(revision, confirm) {
      const repo = place.create();
      const [local, other] = [repo.workingCopy.parent1, changesetIn(repo, revision)];
      const isBehind = other.isAncestorOf(local);
      if (!isBehind && isChanged() && !confirm(hasEdits(), shortId(local.id))) return;
      if (local.isAncestorOf(other) && local.branch === other.branch) updateAndReport(repo, other);
      else if (!isBehind)
        reportCounts(repo.ui, mergeBranch(repo, other), " or 'hg merge --abort' to abandon");
    },
    clear() {
      const repo = place.open();
      if (repo) update(repo, repo.changeset(NULL_ID), { clean: true });
    },
  };
}
