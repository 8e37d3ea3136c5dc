// The changesets that a strip takes out along with the others, and adds back.
import type { NodeId } from "@amalgam/base/node-id";
import { SetAside } from "@amalgam/store/changegroup/set-aside";
import { applyRevisions } from "../bundle/apply-changegroup.ts";
import { applyBundleFile } from "../bundle/apply-file.ts";
import { Receipt } from "../bundle/receipt.ts";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import { ARCHIVED, DRAFT, INTERNAL, type Phase, PUBLIC, SECRET } from "../storage/phase.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { writeBackupBundle } from "./backup.ts";
import type { StripPlan } from "./plan.ts";

export interface Kept {
  /** Of the bundle that a recovery would read. */
  readonly path: string;
  readonly revisions: SetAside;
  readonly phaseRoots: readonly (readonly [Phase, readonly NodeId[]])[];
}

/** A strip whose bundles are on the disk already. */
export interface SavedStrip {
  readonly plan: StripPlan;
  readonly backupPath: string | undefined;
  readonly kept: Kept;
  isFor(roots: readonly NodeId[]): boolean;
}

export function saveKept(repo: EvolvingHistory, { kept, stripped, namedAfter }: StripPlan): Kept | undefined {
  if (kept.length === 0) return undefined;
  const revisions = new SetAside(repo.store, stripped[0]);
  const name = writeBackupBundle(repo, kept, namedAfter, "temp", { setAside: revisions });
  const phaseRoots = [DRAFT, SECRET, ARCHIVED, INTERNAL].map(
    (phase) => [phase, repo.phases.roots(phase).map((rev) => repo.changelog.id(rev))] as const,
  );
  return { path: repo.metadata.pathOf(name), revisions, phaseRoots };
}

function addingBack(repo: WorkingRepository, add: (transaction: RepositoryTransaction) => void): void {
  repo.ui.note("adding branch\n");
  repo.config.withOverrides({ "ui.quiet": !repo.ui.verbose }, () =>
    repo.transaction("strip", add, { duringStrip: true }),
  );
}

/** Hooks hear the same as if the bundle were applied. */
function addFromMemory(repo: WorkingRepository, { path, revisions }: Kept, restorePhases: () => void): void {
  const receipt = new Receipt(repo, { source: "strip", url: `bundle:${path}`, name: "strip" });
  receipt.hookArguments.bundle2 = "1";
  const add = (transaction: RepositoryTransaction) => {
    const added = revisions.addBack(transaction, repo.ui);
    restorePhases();
    return added;
  };
  receipt.run(() => applyRevisions(receipt, add, PUBLIC));
}

export function addBack(repo: WorkingRepository, kept: Kept): void {
  addingBack(repo, (transaction) => {
    const restorePhases = () => {
      for (const [phase, ids] of kept.phaseRoots)
        repo.phases.retract(
          transaction,
          phase,
          ids.flatMap((id) => repo.findRev(id) ?? []),
        );
    };
    if (kept.revisions.isComplete) {
      addFromMemory(repo, kept, restorePhases);
      return;
    }
    applyBundleFile(repo, kept.path, { source: "strip", isTrusted: true });
    // A bundle cannot say where the phases above secret start.
    restorePhases();
  });
}

export function addBackFromBundle(repo: WorkingRepository, path: string): void {
  addingBack(repo, () => applyBundleFile(repo, path, { source: "strip" }));
}
