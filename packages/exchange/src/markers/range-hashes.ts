// Hashes of the obsolescence markers of stable ranges, by which two repositories find where their markers differ.
//
// Both commands take `ranges`: for each, a head (20 bytes) and an index (4), in hexadecimal. They give a hash for each:
// zeros if there are no markers, and all ones if the head is unknown. One revision has the SHA-1 of its sorted markers in
// format 1, and a longer range that of the hashes of its parts, without those that are zero.
import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID, sha1 } from "@amalgam/base/node-id";
import { splitWords } from "@amalgam/base/strings";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { hasRelevantMarkers, relevantMarkers } from "@amalgam/repo/evolution/relations";
import { encodeMarker } from "@amalgam/repo/storage/markers";
import { headOf, type StableRange, StableRanges } from "./stable-ranges.ts";

const UNKNOWN = "f".repeat(40);

export interface HashKind {
  readonly capability: string;
  readonly command: string;
  /** Where only one part has markers, the range has the hash of its last part, and so may show no sign of them. */
  readonly hasGaps: boolean;
}

/** The better one first. */
export const HASH_KINDS: readonly HashKind[] = [
  { capability: "marker-ranges", command: "marker_ranges", hasGaps: false },
  { capability: "_evoext_obshashrange_v1", command: "evoext_obshashrange_v1", hasGaps: true },
];

/** The last tells evolve that `getbundle` takes the changesets whose markers are wanted. */
export const MARKER_CAPABILITIES = [
  ...HASH_KINDS.map(({ capability }) => capability),
  "_evoext_getbundle_obscommon",
];

export function comparesMarkers({ config, obsolescence, changelog }: EvolvingHistory): boolean {
  return (
    config.boolean("experimental", "obshashrange") &&
    config.boolean("experimental", "evolution.obsdiscovery") &&
    obsolescence.isEnabled("exchange") &&
    changelog.length <= (config.integer("experimental", "obshashrange.max-revs") ?? Number.POSITIVE_INFINITY)
  );
}

export class RangeHashes {
  readonly ranges: StableRanges;
  /** The parts that have markers, of which the hashes computed so far show no sign. */
  readonly gaps: StableRange[] = [];
  private readonly known = new Map<string, NodeId>();
  /** One for each revision that has markers. */
  private readonly marked: Uint8Array;

  constructor(
    private readonly repo: EvolvingHistory,
    private readonly kind: HashKind,
  ) {
    this.ranges = new StableRanges(repo.changelog);
    this.marked = new Uint8Array(repo.changelog.length);
    for (let rev = 0; repo.obsolescence.hasMarkers && rev < this.marked.length; rev++)
      if (hasRelevantMarkers(repo, repo.changelog.id(rev))) this.marked[rev] = 1;
  }

  nameOf(range: StableRange): string {
    return this.repo.changelog.id(headOf(range)) + range.index.toString(16).padStart(8, "0");
  }

  hashOf(range: StableRange): NodeId {
    if (!range.revs.some((rev) => this.marked[rev])) return NULL_ID;
    const key = `${headOf(range)} ${range.index}`;
    const hash =
      this.known.get(key) ?? (range.revs.length === 1 ? this.ofRevision(range.revs[0]) : this.ofParts(range));
    this.known.set(key, hash);
    return hash;
  }

  private ofRevision(rev: number): NodeId {
    const markers = relevantMarkers(this.repo, [this.repo.changelog.id(rev)]);
    return sha1(Buffer.concat(markers.map((marker) => encodeMarker(marker, 1)).sort(Buffer.compare)));
  }

  private ofParts(range: StableRange): NodeId {
    const parts = this.ranges.partsOf(range);
    const having = parts.filter((part) => this.hashOf(part) !== NULL_ID);
    const [only] = having;
    if (having.length > 1) return sha1(Buffer.from(having.map((part) => this.hashOf(part)).join(""), "hex"));
    if (only && (!this.kind.hasGaps || only === parts.at(-1))) return this.hashOf(only);
    if (only) this.gaps.push(only);
    return NULL_ID;
  }
}

export function answerRangeHashes(repo: EvolvingHistory, kind: HashKind, names: string): string {
  if (!comparesMarkers(repo)) throw new HgError("abort", "this server does not compare markers");
  const hashes = new RangeHashes(repo, kind);
  const answers = splitWords(names).map((name) => {
    if (!/^[0-9a-f]{48}$/.test(name)) throw new HgError("abort", `malformed range '${name.slice(0, 60)}'`);
    const id = name.slice(0, 40);
    const head = repo.has(id, "served") ? repo.findRev(id) : undefined;
    const range =
      head === undefined ? undefined : hashes.ranges.range(head, Number.parseInt(name.slice(40), 16));
    return range ? hashes.hashOf(range) : UNKNOWN;
  });
  return answers.join(" ");
}
