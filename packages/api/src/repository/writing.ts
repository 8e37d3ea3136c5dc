// The public ways to make a changeset outside a rewrite.

import { HgError } from "@amalgam/base/errors";
import { type Matcher, matchExactly } from "@amalgam/match/matcher";
import { withCommitMessage } from "@amalgam/repo/commit/message";
import { prepareCommitReport } from "@amalgam/repo/commit/report";
import { requireStorablePaths } from "@amalgam/repo/commit/storable-paths";
import { commitWorkingCopy } from "@amalgam/repo/commit/working-copy";
import { announceCommit, writeChangeset } from "@amalgam/repo/commit/write";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { defaultDate, defaultUser } from "@amalgam/repo/history/authorship";
import { withChosenChanges } from "@amalgam/repo/interactive/record";
import type { MessageDraft } from "@amalgam/repo/interactive/selector";
import type { NamedHistory } from "@amalgam/repo/names/named-history";
import { editingFor } from "@amalgam/repo/rewrite/types";
import { PHASE_BY_NAME } from "@amalgam/repo/storage/phase";
import { addAndRemove } from "@amalgam/repo/tracking/add-remove";
import { pathDisplay } from "@amalgam/repo/working-copy/patterns";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { Changeset, Phase } from "../interfaces/changeset.ts";
import type { CreateChangesetOptions, NewChangeset, WorkingCommitOptions } from "../interfaces/commit.ts";
import { listingOf, publicChangeset, revsOf, storedChangeset } from "../values/changeset.ts";
import { descriptionOf, fileChangesOf } from "./rewrite.ts";
import { matcherOf } from "./working-copy.ts";

function trackFirst(repo: WorkingRepository, matcher: Matcher, options: WorkingCommitOptions): void {
  const { workingCopy } = repo;
  if (options.addUnknown) {
    const { unknown } = workingCopy.status({ matcher: matcher.withBadPathHandler(() => {}), unknown: true });
    for (const path of unknown) workingCopy.dirstate.track(path);
  }
  if (options.addRemove && !addAndRemove(repo, matcher, { display: pathDisplay(repo, !matcher.isAlways) }))
    throw new HgError("abort", "failed to mark all new/missing files as added/removed");
}

export function commit(repo: WorkingRepository, options: WorkingCommitOptions): Changeset | undefined {
  const description = descriptionOf(options);
  const { allowEmpty, allNested, user } = options;
  const messageDraft: MessageDraft | undefined = options.fixedMessage
    ? undefined
    : { initial: description.message };
  const write = (matcher: Matcher) => {
    const message = messageDraft?.typed || description.message;
    const editing = editingFor(description);
    return commitWorkingCopy(repo, { ...description, message, allowEmpty, allNested, editing, matcher });
  };
  // One matcher for all steps, so that a fileset such as `unknown()` means the same files throughout.
  const matcher = matcherOf(repo, options);
  return repo.withLocks(() => {
    const report = options.report ? prepareCommitReport(repo) : undefined;
    trackFirst(repo, matcher, options);
    const created = options.interactive
      ? withChosenChanges(repo, matcher, { user, allowUnfinished: true, messageDraft }, (paths) =>
          write(matchExactly(paths)),
        )
      : write(matcher);
    if (created) report?.(created);
    return created && publicChangeset(created);
  });
}

export function setPhase(repo: EvolvingHistory, changesets: readonly Changeset[], name: Phase): void {
  repo.transaction("phase", (transaction) => {
    const revs = revsOf(repo, changesets);
    for (const { id } of changesets) repo.chosenPhases.add(id);
    repo.phases.advance(transaction, PHASE_BY_NAME[name], revs);
    repo.phases.retract(transaction, PHASE_BY_NAME[name], revs);
  });
}

export function createChangeset(
  repo: NamedHistory,
  options: NewChangeset,
  { announce = true, listLike }: CreateChangesetOptions = {},
): Changeset {
  if (options.parents.length > 2) throw new HgError("input", "a changeset has at most two parents");
  const description = descriptionOf(options);
  const parents = options.parents.map((parent) => storedChangeset(repo, parent));
  const planned = {
    ...description,
    parents,
    files: fileChangesOf(options.files),
    listLike: listLike && listingOf(listLike),
    user: description.user ?? defaultUser(repo),
    date: description.date ?? defaultDate(repo),
    extra: { branch: parents[0]?.branch ?? "default", ...description.extra },
  };
  requireStorablePaths(repo, planned);
  return repo.withLocks(() => {
    const editing = editingFor(description);
    const write = (changeset: Parameters<typeof writeChangeset>[1]) => writeChangeset(repo, changeset);
    const created = editing ? withCommitMessage(repo, planned, editing, write) : write(planned);
    if (announce) announceCommit(repo, created);
    return publicChangeset(created);
  });
}
