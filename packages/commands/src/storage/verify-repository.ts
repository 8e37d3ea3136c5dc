import { installationFolder, isStandalone } from "@amalgam/base/platform/installation";
import { type Loader, startSideThread } from "@amalgam/base/platform/side-thread";
import { allowsSideThread } from "@amalgam/repo/storage/threads";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { ChecksAhead, type SharedWork } from "@amalgam/store/verify/ahead";
import { verifyStore } from "@amalgam/store/verify/verify";

/** With fewer, the main thread is done before a second one has loaded the program. */
const MANY_CHANGESETS = 3000;

function runInThread(load: Loader, work: SharedWork & { readonly program: string }): void {
  const { loadVerifier } = load(work.program) as {
    loadVerifier(): typeof import("@amalgam/store/verify/ahead");
  };
  loadVerifier().checkAhead(work);
}

function startChecksAhead(repo: WorkingRepository): ChecksAhead {
  const ahead = new ChecksAhead(repo.store);
  startSideThread(
    () => ({ ...ahead.work, program: `${installationFolder()}/dist/amalgam.cjs` }),
    runInThread,
  );
  return ahead;
}

/** Gives the exit code. */
export function verifyRepository(repo: WorkingRepository, full = false): number {
  const { ui, config } = repo;
  const verify = () => {
    const isWorthAThread =
      repo.changelog.length >= MANY_CHANGESETS &&
      allowsSideThread(repo) &&
      !repo.currentTransaction &&
      !isStandalone();
    const ahead = isWorthAThread ? startChecksAhead(repo) : undefined;
    return verifyStore(repo.store, { ui, config, full, ahead }) ? 0 : 1;
  };
  return repo.withLock(verify, { onlyReads: true });
}
