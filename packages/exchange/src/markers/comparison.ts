// Finds the shared changesets whose obsolescence markers differ at a peer, so that only theirs need to be sent.
import { HgError } from "@amalgam/base/errors";
import { NULL_REV } from "@amalgam/base/node-id";
import { splitWords } from "@amalgam/base/strings";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import { DRAFT, INTERNAL } from "@amalgam/repo/storage/phase";
import { ancestorMarks } from "@amalgam/store/revlog/graph";
import type { Peer } from "../peer.ts";
import { comparesMarkers, HASH_KINDS, type HashKind, RangeHashes } from "./range-hashes.ts";
import type { StableRange } from "./stable-ranges.ts";

const RANGES_PER_QUERY = 200;

/** Where a marker that the peer's hashes do not show would matter: at unpublished changesets and their parents. */
function unsettledRevs({ changelog, phases }: EvolvingHistory, common: readonly number[]): number[] {
  const isCommon = ancestorMarks(changelog, common);
  const near = phases
    .revs(DRAFT, INTERNAL)
    .flatMap((rev) => [rev, changelog.parent1(rev), changelog.parent2(rev)]);
  return [...new Set(near)].filter((rev) => isCommon[rev]);
}

class Comparison {
  readonly differing = new Set<number>();
  readonly hashes: RangeHashes;
  private readonly waiting: StableRange[] = [];
  private readonly listed = new Set<string>();

  constructor(
    repo: EvolvingHistory,
    private readonly kind: HashKind,
  ) {
    this.hashes = new RangeHashes(repo, kind);
  }

  add(ranges: Iterable<StableRange | undefined>): void {
    for (const range of ranges) {
      if (!range || this.listed.has(this.hashes.nameOf(range))) continue;
      this.listed.add(this.hashes.nameOf(range));
      this.waiting.push(range);
    }
  }

  /** Gives the number of ranges that were compared. */
  async run({ call }: NonNullable<Peer["wire"]>): Promise<number> {
    const { hashes, waiting, kind } = this;
    for (let isFirst = true; waiting.length > 0; isFirst = false) {
      // Most exchanges find no difference at the heads. Otherwise a full query saves round trips.
      if (!isFirst || kind.hasGaps) this.fillQuery();
      const query = waiting.splice(0, RANGES_PER_QUERY);
      const answers = splitWords(
        await call(kind.command, { ranges: query.map((range) => hashes.nameOf(range)).join(" ") }),
      );
      if (answers.length !== query.length)
        throw new HgError("abort", "the server did not give a hash for each range");
      for (const range of query.filter((each, at) => hashes.hashOf(each) !== answers[at])) {
        if (range.revs.length === 1) this.differing.add(range.revs[0]);
        this.add(hashes.ranges.partsOf(range));
      }
      this.add(hashes.gaps.splice(0));
    }
    return this.listed.size;
  }

  private fillQuery(): void {
    for (const range of this.waiting) {
      if (this.waiting.length >= RANGES_PER_QUERY) return;
      this.add(this.hashes.ranges.partsOf(range));
    }
  }
}

/** Those among `common` and its ancestors. Undefined if the two cannot compare, so that all markers have to be sent. */
export async function revsWithOtherMarkers(
  repo: EvolvingHistory,
  { wire, capabilities }: Peer,
  common: readonly number[],
): Promise<number[] | undefined> {
  const kind = HASH_KINDS.find(({ capability }) => capabilities.has(capability));
  if (!wire || !kind || !comparesMarkers(repo) || !repo.obsolescence.hasMarkers) return undefined;
  const heads = common.filter((rev) => rev !== NULL_REV);
  const comparison = new Comparison(repo, kind);
  const { ranges } = comparison.hashes;
  comparison.add(heads.map((head) => ranges.range(head)));
  if (kind.hasGaps)
    comparison.add(unsettledRevs(repo, heads).map((rev) => ranges.range(rev, ranges.depthOf(rev) - 1)));
  const compared = await comparison.run(wire);
  repo.ui.debug(
    `compared the markers of ${compared} ranges: ${comparison.differing.size} changesets differ\n`,
  );
  return [...comparison.differing];
}
