// What `program.ts` is to an installed package, for the threads of the standalone executable.
import { ChunkLoader, HOOK_THREAD } from "./chunks.ts";
import { standaloneFiles } from "./standalone-files.ts";

export function loadHookThread(): unknown {
  return new ChunkLoader(standaloneFiles).load(HOOK_THREAD);
}
