// The part that nested repositories take in a commit or an amend.
import { asBuffer } from "@amalgam/base/bytes";
import type { Matcher } from "@amalgam/match/matcher";
import type { Changeset } from "../history/changeset.ts";
import { nestingOf, outerTree } from "../history/nested-entries.ts";
import type { NestedCommit } from "../history/nesting.ts";
import { changedFiles, type Status } from "../history/status.ts";
import { newCommitPhase, PHASE_BY_NAME, type Phase, phaseName } from "../storage/phase.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";

export type OuterCommit = Omit<NestedCommit, "phase"> & { readonly phase?: Phase };

/**
 * Puts the state file into `status`, or takes it out, whatever the user has done to it. The result commits in the
 * nested repositories and writes that file.
 */
export function prepareNestedCommit(
  workingCopy: WorkingCopy,
  matcher: Matcher,
  status: Status,
  takesAll = false,
): { readonly changed: readonly string[]; commit(commit: OuterCommit): void } | undefined {
  const files = workingCopy.repo.services.nesting;
  if (!files) return undefined;
  const { definitions, state } = files;
  const nesting = nestingOf(workingCopy);
  const losesState = !nesting && status.removed.includes(definitions) && workingCopy.has(state);
  if (!nesting && !losesState) return undefined;
  for (const list of [status.modified, status.added, status.removed])
    if (list.includes(state)) list.splice(list.indexOf(state), 1);
  if (losesState) status.removed.unshift(state);
  const prepared = nesting?.prepareCommit({
    parents: workingCopy.parents.map(outerTree),
    isChosen: (path) => takesAll || matcher.matches(path),
    omitsDefinitions:
      !matcher.matches(definitions) && changedFiles(workingCopy.status()).includes(definitions),
  });
  if (!prepared) return undefined;
  status.modified.unshift(state);
  return {
    ...prepared,
    commit({ phase, ...commit }) {
      const contents = prepared.commit({ ...commit, phase: phase === undefined ? phase : phaseName(phase) });
      workingCopy.write(state, asBuffer(contents));
    },
  };
}

/** A changeset must not be shared before the nested revisions that it records can be. */
export function followNestedPhases(
  repo: WorkingRepository,
  transaction: RepositoryTransaction,
  changeset: Changeset,
  chosen: Phase | undefined,
): void {
  const nesting = nestingOf(changeset);
  if (!nesting) return;
  const phase = chosen ?? newCommitPhase(repo.config);
  const needed = PHASE_BY_NAME[nesting.phaseFor(outerTree(changeset), phaseName(phase))];
  if (needed > phase) repo.phases.retract(transaction, needed, [changeset.rev]);
}
