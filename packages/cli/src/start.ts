import { ChunkLoader, MAIN, type ProgramFiles } from "./chunks.ts";
import { CodeCache } from "./code-cache.ts";

declare const AMALGAM_BUILD: string;

const TAKES_A_VALUE = /^(-R|--(repo|repository|cwd|config|encoding|encodingmode|color|pager))$/;

/** Runs the program, through the code cache of the command that is being asked for. */
export function start(files: ProgramFiles, cacheFolder: string | undefined): void {
  // A guess, which only picks the cache.
  const command = process.argv.find(
    (word, at, words) => at >= 2 && /^[a-z]{1,30}$/.test(word) && !TAKES_A_VALUE.test(words[at - 1]),
  );
  const build = `${AMALGAM_BUILD}-${process.version}-${process.arch}`;
  const cache = cacheFolder === undefined ? undefined : new CodeCache(cacheFolder, build, command ?? "hg");
  const loader = new ChunkLoader(files, cache?.chunks);
  // A mistyped command must not leave a cache of its own.
  process.on("exit", (code) => code <= 1 && cache?.update(loader.sourcesRead));
  (loader.load(MAIN) as typeof import("./main.ts")).main();
}
