// `.hg/rewrite-step` says how far the current step of a stopped rewrite has come, which Mercurial's state files do
// not: `{ "version": 1, "state": SHA-1 of the state file, "step": STEP, "existing": [HASH] }`. It holds only while
// the state file is the one that it was written for, since Mercurial may have gone on with the rewrite.
import { HgError } from "@amalgam/base/errors";
import { type NodeId, sha1 } from "@amalgam/base/node-id";
import { update } from "../checkout/update.ts";
import { MergeState } from "../merge/state/state.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";

export const STEP_FILE = "rewrite-step";
const STEPS = ["merged", "conflicted", "waiting", "applied", "interrupted"] as const;

/**
 * - `merged`: the step's changes are in the working copy, and the user has been told so.
 * - `conflicted`: the same, with conflicts. If their merge state has gone since, the merge was thrown away.
 * - `waiting`: the rewrite stopped before the step, and the working copy is as the last one left it.
 * - `applied`: the process ended after a whole merge, before it could commit that or tell the user.
 * - `interrupted`: the process ended while it worked, so the working copy may hold anything.
 */
export type RecordedStep = (typeof STEPS)[number];
/** `unrecorded`: Mercurial stopped it or its merge was thrown away, and the working copy shows no merge. */
export type StoppedStep = Exclude<RecordedStep, "conflicted" | "applied"> | "unrecorded";

export interface StepRecord {
  /** Unknown if Mercurial stopped the rewrite, until it is resumed. */
  step: RecordedStep | undefined;
  /** Results that turned out to be in the repository already. An abort must leave those. */
  readonly existing: Set<NodeId>;
}

export function formatStepRecord(state: string | Buffer, { step, existing }: StepRecord): string {
  return `${JSON.stringify({ version: 1, state: sha1(state), step, existing: [...existing] })}\n`;
}

/** A record that is damaged, stale or of a later version says nothing. */
export function readStepRecord(repo: RepositoryStorage, stateFile: string): StepRecord {
  const [text, state] = [repo.metadata.readTextIfExists(STEP_FILE), repo.metadata.read(stateFile)];
  try {
    const saved = JSON.parse(text ?? "{}");
    if (saved.version === 1 && saved.state === sha1(state))
      return { step: STEPS.find((step) => step === saved.step), existing: new Set(saved.existing) };
  } catch {
    // Mercurial's own state is enough to go on.
  }
  return { step: undefined, existing: new Set() };
}

/** Whether a checkout or a merge began to change files, and has not ended. */
export function isHalfWritten(repo: RepositoryStorage): boolean {
  return repo.metadata.exists("updatestate");
}

/** By contents, since a file that was merged counts as modified even once it is reverted. */
function hasChangedFiles({ workingCopy }: WorkingRepository): boolean {
  const { parent1 } = workingCopy;
  const { modified, added, removed, deleted } = workingCopy.status();
  const differs = (path: string) => {
    const entry = parent1.manifest.find(path);
    return !entry || entry.flag !== workingCopy.flag(path) || !workingCopy.hasContentsOf(path, entry.id);
  };
  return (
    added.length > 0 || [...removed, ...deleted].some((path) => parent1.has(path)) || modified.some(differs)
  );
}

/** After a crash nobody knows whose changes the files hold, so they are never committed and never discarded. */
function clearAfterCrash(repo: WorkingRepository, operation: string): void {
  const { workingCopy } = repo;
  if (hasChangedFiles(repo)) {
    throw new HgError("state", `the ${operation} was interrupted, and the working copy has changes`, {
      hint: `look at 'hg diff', then use 'hg revert --all -r .' and 'hg ${operation} --continue' to redo the step`,
    });
  }
  if (isHalfWritten(repo) || workingCopy.isDirty({ missing: true }) || MergeState.read(repo).isActive)
    update(repo, workingCopy.parent1, { clean: true });
}

/** Where a `--continue` has to take up the work. It throws, before changing anything, if it cannot yet. */
export function stepToResume(
  repo: WorkingRepository,
  recorded: RecordedStep | undefined,
  operation: string,
): StoppedStep {
  const mergeState = MergeState.read(repo);
  // Nobody has asked the user for an answer, so an empty working copy is not one.
  const wasCutShort = recorded === "interrupted" || (recorded === "applied" && !hasChangedFiles(repo));
  if (wasCutShort || isHalfWritten(repo)) {
    clearAfterCrash(repo, operation);
    return "interrupted";
  }
  mergeState.requireResolved();
  if (recorded && recorded !== "conflicted") return recorded === "waiting" ? recorded : "merged";
  return mergeState.isActive || repo.workingCopy.isDirty({ missing: true }) ? "merged" : "unrecorded";
}
