import { startChecksAhead } from "@amalgam/repo/storage/checks-ahead";
import { checkDirstate } from "@amalgam/repo/working-copy/check-dirstate";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { verifyStore } from "@amalgam/store/verify/verify";

/** Gives the exit code. */
export function verifyRepository(repo: WorkingRepository, full = false): number {
  const { ui, config } = repo;
  const verify = () =>
    verifyStore(repo.store, {
      ui,
      config,
      full,
      ahead: startChecksAhead(repo),
      checkDirstate: () => checkDirstate(repo),
    })
      ? 0
      : 1;
  return repo.withLock(verify, { onlyReads: true });
}
