// The checks, hook events and reports that go with the close of a transaction.
import { HgError } from "@amalgam/base/errors";
import { shortId } from "@amalgam/base/node-id";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import { revsObsoletedBy } from "../evolution/relations.ts";
import type { History } from "../history/history.ts";
import type { EventArguments } from "../history/hooks.ts";
import { sharesBookmarks } from "../names/bookmarks.ts";
import type { NamedHistory } from "../names/named-history.ts";
import { recordTagChanges } from "../names/tags/changes.ts";
import { DRAFT, INTERNAL, phaseName } from "../storage/phase.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";

const REPORTS_MARKERS = /^(debugobsolete|pull|push|serve|unbundle)/;

/** What was true at the start of a transaction. Each part is missing if nothing asks for it. */
export interface CloseWatch {
  readonly heads?: readonly number[];
  readonly instabilities?: ReadonlyMap<string, number>;
}

function countInstabilities(repo: EvolvingHistory): Map<string, number> {
  const { orphans, phaseDivergent, contentDivergent } = repo.obsolescence;
  const sets = { orphan: orphans, "phase-divergent": phaseDivergent, "content-divergent": contentDivergent };
  return new Map(Object.entries(sets).map(([name, revs]) => [name, revs.size]));
}

export function watchForClose(repo: EvolvingHistory): CloseWatch {
  const { config } = repo;
  const reportsInstabilities =
    repo.obsolescence.isEnabled("createmarkers") &&
    config.boolean("experimental", "evolution.report-instabilities", true);
  return {
    heads: config.boolean("experimental", "hook-track-tags") ? repo.visibility.heads("all") : undefined,
    instabilities: reportsInstabilities ? countInstabilities(repo) : undefined,
  };
}

function enforceSingleHeads(repo: NamedHistory): void {
  const option = (name: string) => repo.config.boolean("experimental", `single-head-per-branch${name}`);
  if (!option("")) return;
  const ignored = option(":public-changes-only")
    ? new Set(repo.phases.revs(DRAFT, INTERNAL))
    : repo.visibility.hidden;
  const { heads, closed } = repo.branches.headsWithout(ignored);
  for (const [branch, revs] of heads) {
    const ids = revs
      .filter((rev) => option(":account-closed-heads") || !closed.has(rev))
      .map((rev) => shortId(repo.changelog.id(rev)));
    if (ids.length < 2) continue;
    const listed =
      ids.length > 4 && !repo.ui.verbose
        ? `${ids.slice(0, 4).join(" ")} and ${ids.length - 4} others`
        : ids.join(" ");
    throw new HgError("abort", `rejecting multiple heads on branch "${repo.ui.encoding.toLocal(branch)}"`, {
      hint: `${ids.length} heads: ${listed}`,
    });
  }
}

function bookmarkEvents(repo: NamedHistory, transaction: RepositoryTransaction): EventArguments[] {
  return [...transaction.originalBookmarks]
    .sort(([left], [right]) => (left < right ? -1 : 1))
    .map(([name, oldnode = ""]) => ({
      bookmark: repo.ui.encoding.toLocal(name),
      node: repo.bookmarks.get(name) ?? "",
      oldnode,
    }));
}

function phaseEvents(
  repo: History,
  { originalPhases, originalLength }: RepositoryTransaction,
): EventArguments[] {
  const revs = [...originalPhases.keys()].sort((left, right) => left - right);
  for (let rev = originalLength; rev < repo.changelog.length; rev++) revs.push(rev);
  return revs.flatMap((rev) => {
    const [before, after] = [originalPhases.get(rev), repo.phases.of(rev)];
    if (before === after) return [];
    return {
      node: repo.changelog.id(rev),
      oldphase: before === undefined ? "" : phaseName(before),
      phase: phaseName(after),
    };
  });
}

/** The events of the `txnclose` or the `pretxnclose` family, in order. */
function closeEvents(
  repo: NamedHistory,
  transaction: RepositoryTransaction,
  family: string,
): [string, EventArguments][] {
  const kinds = { "-bookmark": bookmarkEvents, "-phase": phaseEvents, "": () => [{}] };
  return Object.entries(kinds)
    .filter(([suffix]) => repo.hooks.observes(family + suffix))
    .flatMap(([suffix, eventsOf]) =>
      eventsOf(repo, transaction).map((args): [string, EventArguments] => [
        family + suffix,
        { ...transaction.hookArguments, ...args },
      ]),
    );
}

export function askToClose(repo: NamedHistory, transaction: RepositoryTransaction, watch: CloseWatch): void {
  if (watch.heads && transaction.name !== "strip" && recordTagChanges(repo, watch.heads)) {
    transaction.hookArguments.tag_moved = "1";
  }
  if (transaction.name !== "strip" && transaction.name !== "repair") enforceSingleHeads(repo);
  for (const [name, args] of closeEvents(repo, transaction, "pretxnclose")) repo.hooks.ask(name, args);
}

function reportObsolescence(
  repo: EvolvingHistory,
  { name, newMarkers, originalLength }: RepositoryTransaction,
  watch: CloseWatch,
): void {
  if (REPORTS_MARKERS.test(name) && newMarkers.length > 0) {
    repo.ui.status(`${newMarkers.length} new obsolescence markers\n`);
    const obsoleted = revsObsoletedBy(repo, newMarkers, originalLength).length;
    if (obsoleted > 0) repo.ui.status(`obsoleted ${obsoleted} changesets\n`);
  }
  if (!watch.instabilities) return;
  for (const [kind, count] of countInstabilities(repo)) {
    const added = count - (watch.instabilities.get(kind) ?? 0);
    if (added > 0) repo.ui.warn(`${added} new ${kind} changesets\n`);
  }
}

function finishBookmarks(repo: NamedHistory, { originalBookmarks }: RepositoryTransaction): void {
  if (originalBookmarks.size === 0) return;
  if (sharesBookmarks(repo)) repo.sharedMetadata.write("bookmarks", repo.bookmarks.format());
  repo.bookmarks.forgetMissingActive();
}

export function announceClose(
  repo: NamedHistory,
  transaction: RepositoryTransaction,
  watch: CloseWatch,
): void {
  finishBookmarks(repo, transaction);
  const events = closeEvents(repo, transaction, "txnclose");
  repo.locks.afterRelease(() => {
    for (const [name, args] of events) repo.hooks.notify(name, args);
  });
  const { afterwards } = transaction;
  if (!transaction.isEmpty && !afterwards.cleanup && !repo.store.isHolding) repo.branches.saveCaches();
  afterwards.received?.();
  reportObsolescence(repo, transaction, watch);
  afterwards.summary?.();
  afterwards.rewritten?.();
  afterwards.cleanup?.();
}
