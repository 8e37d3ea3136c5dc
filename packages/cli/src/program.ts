// The package's entry points call these, so that they share one copy of the program.
import { ChunkLoader, HOOK_THREAD, installedFiles, SDK, TESTING, VERIFIER } from "./chunks.ts";

const { load } = new ChunkLoader(installedFiles(__dirname));

export function loadSdk(): typeof import("@amalgam/sdk") {
  return load(SDK) as typeof import("@amalgam/sdk");
}

/** For the second thread of `hg verify`. */
export function loadVerifier(): unknown {
  return load(VERIFIER);
}

export function loadHookThread(): unknown {
  return load(HOOK_THREAD);
}

export function loadTesting(): typeof import("@amalgam/sdk/testing") {
  return load(TESTING) as typeof import("@amalgam/sdk/testing");
}
