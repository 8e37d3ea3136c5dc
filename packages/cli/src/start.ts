import { ChunkLoader, MAIN, type ProgramFiles } from "./chunks.ts";
import { CodeCache } from "./code-cache.ts";
import { Inlining } from "./inlining.ts";

declare const AMALGAM_BUILD: string;

const TAKES_A_VALUE = /^(-R|--(repo|repository|cwd|config|encoding|encodingmode|color|pager))$/;

/** A command has this many caches, since its flags decide which of its code runs. */
const CACHES_PER_COMMAND = 7;

/** A guess, on which only speed depends. */
function commandIn(words: readonly string[]): string {
  if (words[0] === "--resident-server" && words[1] !== "alone") return "hg";
  const command = words.find(
    (word, at) => /^[a-z]{1,30}$/.test(word) && word !== "alone" && !TAKES_A_VALUE.test(words[at - 1] ?? ""),
  );
  return command ?? "hg";
}

/** The command and a number for its flags. */
function cacheName(command: string, words: readonly string[]): string {
  let sum = 0;
  for (const flag of new Set(words.map((word) => /^-(-[a-z]+|[a-zA-Z])/.exec(word)?.[0] ?? ""))) {
    for (let at = 1; at < flag.length; at++) sum += flag.charCodeAt(at);
  }
  return `${command}-${sum % CACHES_PER_COMMAND}`;
}

/** Runs the program, through the code cache of the command that is being asked for. */
export function start(files: ProgramFiles, cacheFolder: string | undefined): void {
  const build = `${AMALGAM_BUILD}-${process.version}-${process.arch}`;
  const words = process.argv.slice(2);
  const command = commandIn(words);
  const cache =
    cacheFolder === undefined ? undefined : new CodeCache(cacheFolder, build, cacheName(command, words));
  const inlining = new Inlining(files, command);
  const load = (specifier: string) => inlining.withUsualFlags(() => files.require(specifier));
  const loader = new ChunkLoader({ ...files, require: load }, cache?.chunks);
  // A mistyped command must not leave a cache of its own.
  process.on("exit", (code) => code <= 1 && inlining.withUsualFlags(() => cache?.update(loader.sourcesRead)));
  inlining.switchOff();
  (loader.load(MAIN) as typeof import("./main.ts")).main();
}
