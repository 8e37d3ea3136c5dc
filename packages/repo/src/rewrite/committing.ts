// What a step's commit holds, for a checkout in memory and for the real working copy.
import { matchExactly } from "@amalgam/match/matcher";
import { commitWorkingCopy } from "../commit/working-copy.ts";
import type { CopyTracer } from "../copies/path-copies.ts";
import type { Changeset } from "../history/changeset.ts";
import type { NewChangeset } from "../history/new-changeset.ts";
import { leavesSubbranch } from "../history/subbranches.ts";
import { moveParent } from "../working-copy/move-parent.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { contentsOnto } from "./combine.ts";
import { type CommitRequest, editingFor } from "./types.ts";
import { contentsOf, planCommit, type VirtualCheckout } from "./virtual-checkout.ts";

/** Undefined if it would be empty, and may not be. */
export function planVirtualCommit(
  repo: WorkingRepository,
  virtual: VirtualCheckout,
  request: CommitRequest,
  tracer: CopyTracer,
): NewChangeset | undefined {
  const { parent, secondParent, allowEmpty = repo.config.boolean("ui", "allowemptycommit") } = request;
  const contents = parent ? contentsOnto(virtual, parent, tracer) : contentsOf(virtual, secondParent);
  const planned = planCommit(repo, request, virtual, contents);
  repo.hooks.beforeCommitOn.call(planned.parents);
  const { files, parents, extra } = planned;
  const changesMetadata =
    extra.branch !== virtual.parent.branch || "close" in extra || leavesSubbranch(virtual.parent, extra);
  return allowEmpty || files.size > 0 || parents.length !== 1 || changesMetadata ? planned : undefined;
}

/** @param patched The only files that have changed, if that is known. No other is then taken along. */
export function commitFiles(
  repo: WorkingRepository,
  request: CommitRequest,
  patched: readonly string[] | undefined,
  beforeWriting: () => void,
): Changeset | undefined {
  const { workingCopy } = repo;
  const { parent, secondParent } = request;
  if (secondParent !== undefined) workingCopy.setParents(workingCopy.parentIds[0], secondParent?.id);
  if (parent) moveParent(workingCopy, parent);
  const matcher = patched?.length && !workingCopy.isMerge && !parent ? matchExactly(patched) : undefined;
  const created = commitWorkingCopy(repo, {
    ...request,
    matcher,
    editing: editingFor(request),
    beforeWriting,
  });
  if (created && created.branch !== workingCopy.branch) workingCopy.setBranch(created.branch);
  return created;
}
