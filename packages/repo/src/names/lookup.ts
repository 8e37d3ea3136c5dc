// From what a user types to a revision: a number, a hash, a name or the start of a hash, in that order.
import { isAscii } from "@amalgam/base/bytes";
import { type ErrorDetails, HgError } from "@amalgam/base/errors";
import { isNodeId, NULL_ID, NULL_REV, WORKING_ID, WORKING_REV } from "@amalgam/base/node-id";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import { explainHidden } from "../evolution/fates.ts";
import type { History } from "../history/history.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { NamedHistory } from "./named-history.ts";

export type LookupFailure = "unknown" | "ambiguous" | "filtered";

export class LookupError extends HgError {
  constructor(
    readonly failure: LookupFailure,
    message: string,
    details?: ErrorDetails,
  ) {
    super(failure === "ambiguous" ? "input" : "abort", message, details);
  }
}

export function unknownRevision(symbol: string): LookupError {
  return new LookupError("unknown", `unknown revision '${symbol}'`);
}

/** The error for naming a revision that the current view leaves out. */
function filteredRevision(repo: EvolvingHistory, rev: number, symbol: string): LookupError {
  if (repo.view === "served") {
    return new LookupError("filtered", `filtered revision '${symbol}' (not in 'served' subset)`);
  }
  return new LookupError("filtered", explainHidden(repo, repo.changelog.id(rev), symbol), {
    hint: "use --hidden to access hidden revisions",
  });
}

function byNumber(repo: RepositoryStorage, symbol: string): number | undefined {
  if (!/^(0|-?[1-9]\d*)$/.test(symbol)) return undefined;
  const { length } = repo.changelog;
  const rev = Number(symbol) < 0 ? Number(symbol) + length : Number(symbol);
  return (rev >= 0 && rev < length) || rev === WORKING_REV ? rev : undefined;
}

/** The stored name that the user's spelling stands for. Their encoding may be unable to spell it exactly. */
export function storedName(repo: RepositoryStorage, local: string, names: () => Iterable<string>): string {
  const { encoding } = repo.ui;
  if ((isAscii(local) && !local.includes("?")) || encoding.isUtf8) return local;
  for (const name of names()) if (encoding.toLocal(name) === local) return name;
  return encoding.fromLocal(local);
}

function byName(repo: NamedHistory, symbol: string): number | undefined {
  const id =
    repo.bookmarks.get(storedName(repo, symbol, () => repo.bookmarks.names())) ??
    repo.tags.get(storedName(repo, symbol, () => repo.tags.names()));
  if (id !== undefined) return repo.findRev(id);
  return (
    repo.branches.tip(storedName(repo, symbol, () => repo.branches.names())) ?? byAddedName(repo, symbol)
  );
}

function byAddedName(repo: History, symbol: string): number | undefined {
  for (const namespace of repo.hooks.addedNamespaces()) {
    const revs = namespace.find(storedName(repo, symbol, () => namespace.list()));
    if (revs.length > 0) return revs.reduce((left, right) => Math.max(left, right));
  }
  return undefined;
}

/** The revision whose hash starts with the digits, which may be a hidden one. Throws if there are several. */
export function revisionByPrefix(repo: History, digits: string): number | undefined {
  // A leading `x` says that what follows is a hash, even if it looks like a number.
  if (!/^x[0-9a-f]{0,40}$|^[0-9a-f]{1,40}$/i.test(digits)) return undefined;
  const prefix = digits.replace(/^x/, "").toLowerCase();
  const revs = new Set(repo.changelog.revsWithPrefix(prefix));
  if (NULL_ID.startsWith(prefix)) revs.add(NULL_REV);
  if (WORKING_ID.startsWith(prefix)) revs.add(WORKING_REV);
  if (revs.size <= 1) return [...revs][0];
  const preferred = repo.config.string("experimental", "revisions.disambiguatewithin");
  const within = preferred ? repo.services.revs([preferred]).filter((rev) => revs.has(rev)) : [];
  if (within.length === 1) return within[0];
  throw new LookupError("ambiguous", `ambiguous revision identifier: ${digits}`);
}

/** The revision that a symbol names, whether or not it is in view. */
export function findRevision(repo: NamedHistory, symbol: string): number | undefined {
  if (symbol === ".") return repo.workingCopy.parents[0].rev;
  if (symbol === "tip") return repo.visibility.tip();
  if (symbol === "null") return NULL_REV;
  return (
    byNumber(repo, symbol) ??
    (isNodeId(symbol) ? repo.findRev(symbol) : undefined) ??
    byName(repo, symbol) ??
    revisionByPrefix(repo, symbol)
  );
}

/** The revision in view that a symbol names, which may be `WORKING_REV`. Throws a `LookupError` otherwise. */
export function lookupRevision(repo: NamedHistory, symbol: string): number {
  const rev = findRevision(repo, symbol);
  if (rev === undefined) throw unknownRevision(symbol);
  if (symbol !== "." && !repo.visibility.includes(rev)) throw filteredRevision(repo, rev, symbol);
  return rev;
}

/** Whether a symbol names a revision in view. Throws if it is an ambiguous start of a hash. */
export function isRevisionSymbol(repo: NamedHistory, symbol: string): boolean {
  const rev = findRevision(repo, symbol);
  return rev !== undefined && repo.visibility.includes(rev);
}

/** Refuses a name that a new bookmark, branch or tag cannot have. */
export function checkNewName(name: string): void {
  if (["tip", ".", "null"].includes(name)) throw new HgError("input", `the name '${name}' is reserved`);
  for (const [character, shown] of Object.entries({ ":": ":", "\0": "\\x00", "\n": "\\n", "\r": "\\r" })) {
    if (name.includes(character)) throw new HgError("input", `'${shown}' cannot be used in a name`);
  }
  if (/^[ \t-\r]*[-+]?\d+[ \t-\r]*$/.test(name))
    throw new HgError("input", "cannot use an integer as a name");
  if (/^[ \t-\r]|[ \t-\r]$/.test(name)) {
    throw new HgError("input", `leading or trailing whitespace in name '${name}'`);
  }
}
