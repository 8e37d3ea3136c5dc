import { EMPTY_BYTES } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID } from "@amalgam/base/node-id";
import type { Config } from "@amalgam/config/config";
import { type MarkerRole, MarkerTable } from "../storage/marker-table.ts";
import {
  decodeMarkers,
  encodeMarker,
  encodeMarkers,
  MARKER_FORMATS,
  type Marker,
  markerKey,
} from "../storage/markers.ts";
import { DRAFT, INTERNAL, PUBLIC } from "../storage/phase.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";
import type { EvolvingHistory } from "./evolving-history.ts";
import { findContentDivergent, findExtinct, findOrphans, findPhaseDivergent } from "./instabilities.ts";

export type EvolutionFeature = "createmarkers" | "allowunstable" | "allowdivergence" | "exchange";

const FILE = "obsstore";

function isSwitchedOn(config: Config, feature: EvolutionFeature): boolean {
  // Divergence has to be asked for by name: `evolution = all` does not allow it.
  if (feature === "allowdivergence" || config.has("experimental", `evolution.${feature}`)) {
    return config.boolean("experimental", `evolution.${feature}`);
  }
  const words = config.list("experimental", "evolution");
  return words.some((word) => word === feature || word === "all" || /^(1|yes|true|on|always)$/i.test(word));
}

/** Whether `experimental.evolution` turns a feature on. Without markers, the others are off whatever it says. */
function isEvolutionEnabled(config: Config, feature: EvolutionFeature): boolean {
  return isSwitchedOn(config, "createmarkers") && isSwitchedOn(config, feature);
}

class MarkerIndex {
  private readonly byId = new Map<NodeId, Marker[]>();
  private indexed = 0;

  constructor(private readonly keysOf: (marker: Marker) => readonly NodeId[]) {}

  find(markers: readonly Marker[], id: NodeId): readonly Marker[] {
    for (; this.indexed < markers.length; this.indexed++) {
      const marker = markers[this.indexed];
      for (const key of this.keysOf(marker)) {
        const list = this.byId.get(key);
        if (list) list.push(marker);
        else this.byId.set(key, [marker]);
      }
    }
    return this.byId.get(id) ?? [];
  }
}

/** The obsolescence markers, and the sets of revisions that follow from them. */
export class Obsolescence {
  /** Grows with every change, for those who keep something derived from the markers. */
  version = 0;
  private readonly data: Buffer;
  private readonly format: number;
  private parsed: { readonly table: MarkerTable; readonly others: Marker[] } | undefined;
  /** Of the markers that the table lacks: those that are new, or of format 0. */
  private readonly indexes: Readonly<Record<MarkerRole, MarkerIndex>> = {
    predecessor: new MarkerIndex((marker) => [marker.predecessor]),
    successor: new MarkerIndex((marker) => marker.successors),
    parent: new MarkerIndex((marker) => marker.parents ?? []),
  };
  private readonly sets = new Map<unknown, ReadonlySet<number>>();
  private setsState = "";

  constructor(private readonly repo: EvolvingHistory) {
    this.data = repo.storeDirectory.readIfExists(FILE) ?? EMPTY_BYTES;
    this.format = this.data.at(0) ?? repo.config.integer("format", "obsstore-version") ?? 1;
    if (this.hasMarkers && !this.isEnabled("createmarkers")) {
      const { table, others } = this.stored;
      repo.ui.warn(`obsolete feature not enabled but ${table.length + others.length} markers found!\n`);
    }
  }

  /** In the order in which they were added. This decodes them all. */
  get markers(): readonly Marker[] {
    return this.stored.table.all().concat(this.stored.others);
  }

  get hasMarkers(): boolean {
    return this.data.length > 1 || this.version > 0;
  }

  /** Whether any marker has the changeset in that role. */
  names(role: MarkerRole, id: NodeId): boolean {
    const { table, others } = this.stored;
    return table.has(role, id) || this.indexes[role].find(others, id).length > 0;
  }

  isEnabled(feature: EvolutionFeature): boolean {
    return isEvolutionEnabled(this.repo.config, feature);
  }

  /** The markers that say what became of a changeset. */
  markersFrom(id: NodeId): readonly Marker[] {
    return this.find("predecessor", id);
  }

  /** The markers that have a changeset among their successors. */
  markersTo(id: NodeId): readonly Marker[] {
    return this.find("successor", id);
  }

  /** The markers of a changeset's children, among those that record parents. */
  markersOfChildren(id: NodeId): readonly Marker[] {
    return this.find("parent", id);
  }

  /** Stores the markers that are not known yet, and gives their number. In memory only, without a transaction. */
  add(transaction: RepositoryTransaction | undefined, markers: Iterable<Marker>): number {
    if (transaction && !this.isEnabled("createmarkers")) {
      throw new HgError("abort", "creating obsolete markers is not enabled on this repo");
    }
    const fresh = new Map<string, Marker>();
    for (const marker of markers) {
      const key = markerKey(marker);
      if (!this.markersFrom(marker.predecessor).some((known) => markerKey(known) === key))
        fresh.set(key, marker);
    }
    if (transaction) this.append(transaction, [...fresh.values()]);
    if ([...fresh.values()].some((marker) => marker.successors.includes(NULL_ID))) {
      throw new HgError("abort", "bad obsolescence marker detected: invalid successors nullid");
    }
    for (const marker of fresh.values()) this.stored.others.push(marker);
    this.version += fresh.size;
    return fresh.size;
  }

  /** Deletes markers. The repository then reads its history afresh. */
  remove(transaction: RepositoryTransaction, unwanted: readonly Marker[]): void {
    if (unwanted.length === 0) return;
    const keys = new Set(unwanted.map(markerKey));
    const kept = this.markers.filter((marker) => !keys.has(markerKey(marker)));
    transaction.backup(FILE, "store");
    this.repo.storeDirectory.write(FILE, encodeMarkers(kept, this.format));
    this.repo.invalidate();
  }

  /** Mutable changesets that a marker replaces or prunes. */
  get obsolete(): ReadonlySet<number> {
    return this.derived(findObsolete);
  }

  /** Changesets that are not obsolete, but descend from one that is. */
  get orphans(): ReadonlySet<number> {
    return this.derived(findOrphans);
  }

  /** Obsolete changesets whose descendants are all obsolete. */
  get extinct(): ReadonlySet<number> {
    return this.derived(findExtinct);
  }

  /** Changesets that replace a public one. */
  get phaseDivergent(): ReadonlySet<number> {
    return this.derived(findPhaseDivergent);
  }

  /** Changesets that compete with another to replace the same predecessor. */
  get contentDivergent(): ReadonlySet<number> {
    return this.derived(findContentDivergent);
  }

  isObsolete(rev: number): boolean {
    return this.mayConcern(rev) && this.obsolete.has(rev);
  }

  /** What is wrong with a changeset, by the names that logs show. */
  instabilities(rev: number): string[] {
    if (!this.mayConcern(rev)) return [];
    return [
      ...(this.orphans.has(rev) ? ["orphan"] : []),
      ...(this.phaseDivergent.has(rev) ? ["phase-divergent"] : []),
      ...(this.contentDivergent.has(rev) ? ["content-divergent"] : []),
    ];
  }

  /** A log asks about every changeset, and most are public. */
  private mayConcern(rev: number): boolean {
    const { repo } = this;
    return this.hasMarkers && rev < repo.changelog.length && repo.phases.of(rev) !== PUBLIC;
  }

  private get stored(): NonNullable<Obsolescence["parsed"]> {
    const { data } = this;
    const isIndexable = data[0] === 1;
    this.parsed ??= {
      table: new MarkerTable(isIndexable ? data : EMPTY_BYTES),
      others: isIndexable ? [] : decodeMarkers(data),
    };
    return this.parsed;
  }

  private find(role: MarkerRole, id: NodeId): readonly Marker[] {
    const { table, others } = this.stored;
    return table.find(role, id).concat(this.indexes[role].find(others, id));
  }

  private append(transaction: RepositoryTransaction, markers: readonly Marker[]): void {
    const { storeDirectory } = this.repo;
    if (markers.length > 0) {
      if (!MARKER_FORMATS.includes(this.format)) {
        throw new HgError("config", `format.obsstore-version: unknown version ${this.format}`);
      }
      const encoded = markers.map((marker) => encodeMarker(marker, this.format));
      const size = storeDirectory.stat(FILE)?.size ?? 0;
      transaction.append(FILE, Buffer.concat(size === 0 ? [Buffer.of(this.format), ...encoded] : encoded));
      for (const marker of markers) transaction.newMarkers.push(marker);
    }
    transaction.hookArguments.new_obsmarkers = `${transaction.newMarkers.length}`;
  }

  private derived(compute: (repo: EvolvingHistory) => ReadonlySet<number>): ReadonlySet<number> {
    const state = this.hasMarkers ? this.repo.historyState : "";
    if (state !== this.setsState) this.sets.clear();
    this.setsState = state;
    const set = this.sets.get(compute) ?? (this.hasMarkers ? compute(this.repo) : new Set<number>());
    this.sets.set(compute, set);
    return set;
  }
}

function findObsolete({ phases, obsolescence, changelog }: EvolvingHistory): ReadonlySet<number> {
  return new Set(
    phases.revs(DRAFT, INTERNAL).filter((rev) => obsolescence.names("predecessor", changelog.id(rev))),
  );
}
