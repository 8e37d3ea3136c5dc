import { HgError, isHgError } from "@amalgam/base/errors";
import { WORKING_REV } from "@amalgam/base/node-id";
import { type CheckoutRequest, checkOut } from "@amalgam/repo/checkout/checkout";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";

/** Updates to what has just arrived. Gives whether files are left unresolved. */
export function updateAfterIncoming(repo: WorkingRepository, request: CheckoutRequest = {}): boolean {
  try {
    return checkOut(repo, request).unresolved > 0;
  } catch (error) {
    if (!isHgError(error) || !error.hint?.includes("update --clean to discard changes")) throw error;
    throw new HgError(error.kind, `not updating: ${error.message}`, { hint: error.hint });
  }
}

/** Says what to do next. @param result The change in heads, as a pull gives it. */
export function adviseAfterIncoming(repo: WorkingRepository, result: number): void {
  const { ui, config } = repo;
  if (result <= 1) {
    if (!config.boolean("commands", "update.requiredest"))
      ui.status("(run 'hg update' to get a working copy)\n");
    return;
  }
  const ownHeads = repo.branches.heads(repo.branches.qualifiedNameOf(WORKING_REV)).length;
  if (ownHeads === result) ui.status("(run 'hg heads' to see heads, 'hg merge' to merge)\n");
  else if (ownHeads > 1) ui.status("(run 'hg heads .' to see heads, 'hg merge' to merge)\n");
  else ui.status("(run 'hg heads' to see heads)\n");
}
