import { installationFolder, isStandalone } from "@amalgam/base/platform/installation";
import { type Loader, startSideThread } from "@amalgam/base/platform/side-thread";
import { ChecksAhead, type SharedWork } from "@amalgam/store/verify/ahead";
import type { RepositoryStorage } from "./repository-storage.ts";
import { allowsSideThread } from "./threads.ts";

/** With fewer, the main thread is done before a second one has loaded the program. */
const MANY_CHANGESETS = 3000;

function runInThread(load: Loader, work: SharedWork & { readonly program: string }): void {
  const { loadVerifier } = load(work.program) as {
    loadVerifier(): typeof import("@amalgam/store/verify/ahead");
  };
  loadVerifier().checkAhead(work);
}

/** Has a second thread hash the store's texts, if that is worth it. The caller holds the store's lock. */
export function startChecksAhead(repo: RepositoryStorage): ChecksAhead | undefined {
  const { store } = repo;
  if (
    store.changelog.length < MANY_CHANGESETS ||
    !allowsSideThread(repo) ||
    store.transaction ||
    isStandalone()
  )
    return undefined;
  const ahead = new ChecksAhead(store);
  startSideThread(
    () => ({ ...ahead.work, program: `${installationFolder()}/dist/amalgam.cjs` }),
    runInThread,
  );
  return ahead;
}
