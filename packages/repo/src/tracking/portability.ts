// Names that would not survive a checkout on Windows or on a disk that ignores case.
import { HgError } from "@amalgam/base/errors";
import { toSystem } from "@amalgam/base/platform/paths";
import { shellQuote } from "@amalgam/base/platform/shell-words";
import { parseBoolean } from "@amalgam/config/values";
import { checkFileName } from "@amalgam/store/dirstate/dirstate";
import type { History } from "../history/history.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import { problemHere, problemOnWindows } from "../working-copy/windows-names.ts";

function reaction({ config }: RepositoryStorage): "warn" | "abort" | "ignore" {
  const value = config.string("ui", "portablefilenames", "warn");
  const word = value.toLowerCase();
  if (word === "warn" || word === "abort" || word === "ignore") return word;
  const warns = parseBoolean(word);
  if (warns === undefined) throw new HgError("config", `ui.portablefilenames value is invalid ('${value}')`);
  return warns ? "warn" : "ignore";
}

/** Refuses a name that cannot be stored, and treats one that is not portable as `ui.portablefilenames` says. */
export function checkPortable(repo: RepositoryStorage, path: string): void {
  checkFileName(path);
  const fatal = problemHere(path);
  const wanted = fatal === undefined ? reaction(repo) : "abort";
  const problem = fatal ?? (wanted === "ignore" ? undefined : problemOnWindows(toSystem(path)));
  if (problem === undefined) return;
  if (wanted === "abort") throw new HgError("input", `${problem}: ${shellQuote(path)}`);
  repo.ui.warn(`warning: ${problem}: ${shellQuote(path)}\n`);
}

/** Gives a check for each new path, against the dirstate's and those that it has seen before. */
export function caseCollisionCheck(repo: History): (path: string) => void {
  const wanted = reaction(repo);
  if (wanted === "ignore") return () => {};
  const { dirstate } = repo.workingCopy;
  const folded = new Set(Array.from(dirstate.entries.keys(), (path) => path.toLowerCase()));
  return (path) => {
    if (folded.has(path.toLowerCase()) && !dirstate.get(path)) {
      const message = `possible case-folding collision for ${path}`;
      if (wanted === "abort") throw new HgError("state", message);
      repo.ui.warn(`warning: ${message}\n`);
    }
    folded.add(path.toLowerCase());
  };
}
