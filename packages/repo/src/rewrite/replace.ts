// The last step of every rewrite: what pointed at old changesets moves on, and they are stripped or hidden.

import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_REV } from "@amalgam/base/node-id";
import { createMarkers, type MarkerOptions, type Replacement } from "../evolution/create-markers.ts";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import type { History } from "../history/history.ts";
import { dropDivergent } from "../names/bookmark-moves.ts";
import type { BookmarkChange } from "../names/bookmarks.ts";
import type { NamedHistory } from "../names/named-history.ts";
import { type Phase, PUBLIC } from "../storage/phase.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";
import type { SavedStrip } from "../strip/kept.ts";
import { spareAncestors, stripAfterTransaction } from "../strip/strip.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { announceRewrite } from "./announce.ts";
import {
  oldIdsOf,
  refuseLosingCheckout,
  refuseStranding,
  requireSoundReplacements,
  strandedBy,
  without,
  withoutUnchanged,
} from "./invariants.ts";
import { requireUnseenKept } from "./unseen.ts";

export type { Replacement } from "../evolution/create-markers.ts";

export interface ReplaceOptions extends Pick<MarkerOptions, "date" | "flags"> {
  /** Names the backup bundle, or goes into the markers. */
  readonly operation: string;
  /** Whether a strip keeps a backup bundle. True by default. */
  readonly backup?: boolean;
  /** Where bookmarks go, by old id. Others follow the newest successor, or else a surviving ancestor. */
  readonly bookmarkMoves?: ReadonlyMap<NodeId, NodeId>;
  /** Further entries for the markers, such as `note`. */
  readonly metadata?: Readonly<Record<string, string>>;
  /**
   * Gives each successor this phase, or with `"inherit"` the highest of those that it replaces. Without it, a
   * successor is only kept from being more public than they were.
   */
  readonly phase?: Phase | "inherit";
  /** Leaves in place, with a warning, the old changesets that others descend from, instead of refusing. */
  readonly sparesAncestors?: boolean;
  /** Old changesets that the rewrite itself made on the way, of which nobody is told. */
  readonly temporary?: ReadonlySet<NodeId>;
  /** Strips even where markers are enabled. */
  readonly strips?: boolean;
  readonly savedStrip?: SavedStrip;
}

export type SupersedeOptions = Pick<ReplaceOptions, "bookmarkMoves" | "metadata" | "date" | "flags">;

/** The parents of the oldest changesets of `group` that lead to `start`. */
function parentsBeyond(repo: History, start: number, group: ReadonlySet<number>): number[] {
  const reached = new Set([start]);
  for (const rev of reached) {
    if (group.has(rev)) for (const parent of repo.changeset(rev).parents) reached.add(parent.rev);
  }
  return [...reached].filter((rev) => !group.has(rev));
}

function bookmarkChanges(
  repo: NamedHistory,
  replacements: readonly Replacement[],
  options: ReplaceOptions,
): BookmarkChange[] {
  const revOf = (id: NodeId) => repo.changeset(id).rev;
  const newest = (revs: readonly number[]) =>
    repo.changelog.id(revs.reduce((a, b) => Math.max(a, b), NULL_REV));
  const hasBookmarks = (id: NodeId) => repo.bookmarks.at(id).length > 0;
  const revsOf = (side: "old" | "successors") =>
    new Set(replacements.flatMap((each) => each[side].map(revOf)));

  const moves = new Map([...(options.bookmarkMoves ?? [])].filter(([from]) => hasBookmarks(from)));
  for (const { old, successors } of replacements) {
    for (const id of old.filter((each) => hasBookmarks(each) && !moves.has(each))) {
      moves.set(
        id,
        newest(successors.length > 0 ? successors.map(revOf) : parentsBeyond(repo, revOf(id), revsOf("old"))),
      );
    }
  }
  if (moves.size === 0) return [];
  const added = revsOf("successors");
  return [...moves].flatMap(([from, to]) => {
    // A divergent bookmark is settled when the bookmark has been moved on top of it.
    const formerParents = repo.changeset(from).parents.map((parent) => parent.rev);
    const bases = added.has(revOf(to)) ? parentsBeyond(repo, revOf(to), added) : [];
    const settled = bases.filter((rev) => !formerParents.includes(rev)).map((rev) => repo.changelog.id(rev));
    return repo.bookmarks
      .at(from)
      .flatMap((name): BookmarkChange[] => [[name, to], ...dropDivergent(repo, name, settled)]);
  });
}

function fixPhases(
  repo: EvolvingHistory,
  transaction: RepositoryTransaction,
  replacements: readonly Replacement[],
  target: Phase | "inherit",
): void {
  const wanted = new Map<number, Phase>();
  for (const { old, successors } of replacements) {
    const phase =
      target === "inherit"
        ? old.reduce((highest, id) => Math.max(highest, repo.changeset(id).phase), 0)
        : target;
    for (const { rev } of successors.map((id) => repo.changeset(id)))
      wanted.set(rev, Math.max(phase, wanted.get(rev) ?? 0));
  }
  for (const [rev, own] of [...wanted].sort(([left], [right]) => left - right)) {
    const phase = Math.max(own, ...repo.changeset(rev).parents.map((parent) => parent.phase));
    if (phase > repo.phases.of(rev)) repo.phases.retract(transaction, phase, [rev]);
    else repo.phases.advance(transaction, phase, [rev]);
  }
}

/** Keeps successors as private as what they replace, unless their phase was asked for. */
export function keepPrivate(
  repo: EvolvingHistory,
  transaction: RepositoryTransaction,
  replacements: readonly Replacement[],
): void {
  for (const { old, successors } of replacements) {
    for (const former of old.map((id) => repo.changeset(id))) {
      const exposed = successors
        .filter((id) => !repo.chosenPhases.has(id))
        .map((id) => repo.changeset(id))
        // One that was there before, or has been published since, is not made more public by this.
        .filter(({ rev, phase }) => (phase === PUBLIC ? rev >= transaction.originalLength : rev > former.rev))
        .flatMap(({ rev, phase }) => (phase < former.phase ? rev : []));
      if (exposed.length > 0) repo.phases.retract(transaction, former.phase, exposed);
    }
  }
}

function markObsolete(repo: EvolvingHistory, replacements: readonly Replacement[], options: ReplaceOptions) {
  const going = oldIdsOf(replacements);
  const spared = spareAncestors(repo, going, options.sparesAncestors ? strandedBy(repo, going) : []);
  const byAge = without(replacements, (id) => spared.has(id)).sort(
    (left, right) => repo.changeset(left.old[0]).rev - repo.changeset(right.old[0]).rev,
  );
  createMarkers(repo, byAge, options);
}

/**
 * Moves bookmarks and fixes phases, then writes obsolescence markers or has the old changesets stripped when
 * the outermost transaction has closed. That transaction is refused if an invariant would not hold, so
 * descendants and the working copy may follow later within it.
 */
export function replaceChangesets(
  repo: WorkingRepository,
  planned: readonly Replacement[],
  options: ReplaceOptions,
): void {
  const replacements = withoutUnchanged(planned);
  if (replacements.length === 0 && !options.bookmarkMoves?.size) return;
  const { operation, backup = true } = options;
  repo.transaction("cleanup", (transaction) => {
    requireSoundReplacements(repo, replacements, operation);
    if (repo.store.narrowing) requireUnseenKept(repo, replacements);
    const changes = bookmarkChanges(repo, replacements, options);
    if (changes.length > 0) repo.bookmarks.apply(transaction, changes);
    if (options.phase === undefined) keepPrivate(repo, transaction, replacements);
    else fixPhases(repo, transaction, replacements, options.phase);
    const going = oldIdsOf(replacements);
    if (going.size === 0) return;
    const lasting = without(replacements, (id) => options.temporary?.has(id) ?? false);
    if (lasting.length > 0) announceRewrite(repo, transaction, lasting, operation);
    if (repo.obsolescence.isEnabled("createmarkers") && !options.strips)
      markObsolete(repo, replacements, options);
    else
      stripAfterTransaction(repo, transaction, [...going], {
        topic: operation,
        backup,
        saved: options.savedStrip,
      });
    transaction.on("validate", `replacement of ${replacements[0].old[0]}`, () => {
      const stripped = new Set(transaction.doomed);
      if (!options.sparesAncestors) refuseStranding(repo, new Set([...going, ...stripped]), operation);
      refuseLosingCheckout(repo, stripped, operation);
    });
  });
}

/** The same, for callers that cannot do with a strip. */
export function supersede(
  repo: WorkingRepository,
  replacements: readonly Replacement[],
  options: SupersedeOptions & Pick<ReplaceOptions, "operation">,
): void {
  if (!repo.obsolescence.isEnabled("createmarkers"))
    throw new HgError("abort", "creating obsolete markers is not enabled on this repo");
  replaceChangesets(repo, replacements, options);
}
