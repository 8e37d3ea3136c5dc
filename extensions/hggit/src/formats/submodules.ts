// A submodule is a subrepository: `.hgsub` has `PATH = [git]URL` from `.gitmodules`, and `.hgsubstate` has
// `COMMIT PATH` from the tree. Neither file goes to Git.
import { type Changeset, toText } from "amalgam-hg";
import { compareBytes, cut } from "./text.ts";

export const MODULES = ".gitmodules";
export const SOURCES = ".hgsub";
export const STATE = ".hgsubstate";

function pairsIn(contents: Uint8Array | undefined, separator: string): [string, string][] {
  const lines = contents ? toText(contents).split(/\r\n?|\n/) : [];
  return lines.flatMap((line) => {
    const pair = line.trimStart().startsWith("#") ? undefined : cut(line.trim(), separator);
    return pair ? [[pair[0].trim(), pair[1].trim()]] : [];
  });
}

/** Sources by path. */
export function parseSources(contents: Uint8Array | undefined): Map<string, string> {
  return new Map(pairsIn(contents, "="));
}

export function formatSources(sources: ReadonlyMap<string, string>): string {
  return Array.from(sources, ([path, source]) => `${path} = ${source}\n`).join("");
}

/** Commits by path. */
export function parseState(contents: Uint8Array | undefined): Map<string, string> {
  return new Map(pairsIn(contents, " ").map(([id, path]) => [path, id]));
}

export function formatState(state: ReadonlyMap<string, string>): string {
  return [...state.keys()]
    .sort(compareBytes)
    .map((path) => `${state.get(path)} ${path}\n`)
    .join("");
}

/**
 * The commits of a changeset's subrepositories, but for those that are not Git's.
 * @param unlisted Whether one counts that `.hgsub` lacks, as Git allows.
 */
export function submodulesOf(changeset: Changeset, unlisted: boolean): Map<string, string> {
  const state = parseState(changeset.file(STATE)?.read());
  const sources = parseSources(changeset.file(SOURCES)?.read());
  const isGit = (path: string) => sources.get(path)?.startsWith("[git]") ?? unlisted;
  return new Map([...state].filter(([path, id]) => isGit(path) && /^[0-9a-f]{40}$/.test(id)));
}

/** The URLs by path, from the output of `git config --list -z` for `.gitmodules`. */
export function modulesIn(listing: Uint8Array): Map<string, string> {
  const settings = new Map(
    toText(listing)
      .split("\0")
      .map((entry) => cut(entry, "\n") ?? [entry, ""]),
  );
  const sections = new Set([...settings.keys()].map((key) => key.slice(0, key.lastIndexOf("."))));
  const modules = new Map<string, string>();
  for (const section of sections) {
    const [path, url] = [settings.get(`${section}.path`), settings.get(`${section}.url`)];
    // A line end would start a definition of its own in `.hgsub`.
    if (
      section.startsWith("submodule.") &&
      path !== undefined &&
      url !== undefined &&
      !/[\r\n]/.test(path + url)
    )
      modules.set(path, url);
  }
  return modules;
}
