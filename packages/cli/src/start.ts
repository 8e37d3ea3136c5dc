import { ChunkLoader, MAIN, type ProgramFiles } from "./chunks.ts";
import { CodeCache } from "./code-cache.ts";

declare const AMALGAM_BUILD: string;

const TAKES_A_VALUE = /^(-R|--(repo|repository|cwd|config|encoding|encodingmode|color|pager))$/;

/** A command has this many caches, since its flags decide which of its code runs. */
const CACHES_PER_COMMAND = 7;

/** The command and a number for its flags. It is a guess, which only picks the cache. */
function cacheName(words: readonly string[]): string {
  const command = words.find(
    (word, at) => /^[a-z]{1,30}$/.test(word) && word !== "alone" && !TAKES_A_VALUE.test(words[at - 1] ?? ""),
  );
  let sum = 0;
  for (const flag of new Set(words.map((word) => /^-(-[a-z]+|[a-zA-Z])/.exec(word)?.[0] ?? ""))) {
    for (let at = 1; at < flag.length; at++) sum += flag.charCodeAt(at);
  }
  return `${command ?? "hg"}-${sum % CACHES_PER_COMMAND}`;
}

/** Runs the program, through the code cache of the command that is being asked for. */
export function start(files: ProgramFiles, cacheFolder: string | undefined): void {
  const build = `${AMALGAM_BUILD}-${process.version}-${process.arch}`;
  const cache =
    cacheFolder === undefined
      ? undefined
      : new CodeCache(cacheFolder, build, cacheName(process.argv.slice(2)));
  const loader = new ChunkLoader(files, cache?.chunks);
  // A mistyped command must not leave a cache of its own.
  process.on("exit", (code) => code <= 1 && cache?.update(loader.sourcesRead));
  (loader.load(MAIN) as typeof import("./main.ts")).main();
}
