// The key namespaces, by which peers read and change bookmarks and phases without a bundle.
import { isHgError } from "@amalgam/base/errors";
import { isNodeId } from "@amalgam/base/node-id";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import { isPublishing } from "../evolution/phases.ts";
import { isDivergentName } from "../names/bookmark-moves.ts";
import type { NamedHistory } from "../names/named-history.ts";
import { DRAFT } from "../storage/phase.ts";

/** The bookmarks that peers may see. */
export function servedBookmarks(repo: NamedHistory): [name: string, id: string][] {
  return repo.bookmarks.entries().filter(([name, id]) => repo.has(id, "served") && !isDivergentName(name));
}

/** Whether a name from a peer fits on a line of the bookmarks file. */
export function isStorableName(name: string): boolean {
  return /^[^\0\r\n]+$/.test(name);
}

function keysOf(repo: NamedHistory, namespace: string): [string, string][] {
  if (namespace === "bookmarks") return servedBookmarks(repo);
  if (namespace === "phases") {
    // Hidden ones too: a peer that has pushed one takes it for public unless it is listed.
    const roots = repo.phases.roots(DRAFT).filter((rev) => repo.phases.of(rev) === DRAFT);
    const keys = roots.map((rev): [string, string] => [repo.changelog.id(rev), String(DRAFT)]);
    return isPublishing(repo) ? [...keys, ["publishing", "True"]] : keys;
  }
  if (namespace !== "namespaces") return [];
  const names = [
    "bookmarks",
    "namespaces",
    ...(repo.obsolescence.isEnabled("exchange") ? ["obsolete"] : []),
    "phases",
  ];
  return names.map((name) => [name, ""]);
}

export function listKeys(repo: NamedHistory, namespace: string): Map<string, string> {
  repo.hooks.ask("prelistkeys", { namespace });
  const keys = keysOf(repo, namespace);
  if (repo.hooks.observes("listkeys")) {
    const values = `{${keys.map(([key, value]) => `'${key}': '${value}'`).join(", ")}}`;
    repo.hooks.notify("listkeys", { namespace, values }, { values: Object.fromEntries(keys) });
  }
  return new Map(keys);
}

function pushBookmark(repo: NamedHistory, name: string, from: string, to: string): boolean {
  if (isDivergentName(name) || !isStorableName(name)) return false;
  return repo.withLocks(() => {
    const current = repo.bookmarks.get(name) ?? "";
    if ((current !== from && current !== to) || (to !== "" && !(isNodeId(to) && repo.has(to)))) return false;
    repo.transaction("bookmarks", (transaction) =>
      repo.bookmarks.apply(transaction, [[name, to || undefined]]),
    );
    return true;
  });
}

function pushPhase(repo: EvolvingHistory, id: string, from: string, to: string): boolean {
  if (!isNodeId(id) || !/^\d+$/.test(from) || !/^\d+$/.test(to)) return false;
  return repo.withLock(() => {
    const rev = repo.changelog.findRev(id);
    if (rev === undefined) return false;
    const current = repo.phases.of(rev);
    if (current !== Number(from) || Number(to) >= current) return current === Number(to);
    repo.transaction("pushkey-phase", (transaction) => repo.phases.advance(transaction, Number(to), [rev]));
    return true;
  });
}

/** Changes a key if it has the old value, and says whether it has the new one now. */
export function pushKey(
  repo: NamedHistory,
  namespace: string,
  key: string,
  from: string,
  to: string,
  /** Who asks, for a hook that is a function, where no transaction says so. */
  origin?: { readonly url: string },
): boolean {
  const args = { namespace, key, old: from, new: to };
  try {
    repo.hooks.ask("prepushkey", { ...repo.currentTransaction?.hookArguments, ...args }, origin);
  } catch (error) {
    if (!isHgError(error, "hook")) throw error;
    repo.ui.warn(`pushkey-abort: ${error.message}\n${error.hint ? `(${error.hint})\n` : ""}`);
    return false;
  }
  const push = namespace === "bookmarks" ? pushBookmark : namespace === "phases" ? pushPhase : undefined;
  const succeeded = push?.(repo, key, from, to) ?? false;
  repo.locks.afterRelease(() => repo.hooks.notify("pushkey", { ...args, ret: succeeded ? "1" : "0" }));
  return succeeded;
}
