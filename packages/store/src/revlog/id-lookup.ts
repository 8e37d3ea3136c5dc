import { isNodeId, type NodeId, NULL_ID, NULL_REV } from "@amalgam/base/node-id";
import { NodeTree } from "./node-tree.ts";
import type { NodemapFiles } from "./nodemap-files.ts";
import { ID_AT, type RevlogIndex } from "./revlog-index.ts";

/** Building the tree costs about as much as this many scans of the whole index. */
const SCANS_PER_BUILD = 64;
/** After this many, a column of the ids' starts pays: a plan looks up a short hash on each line. */
const SCANS_PER_COLUMN = 4;
const FREE_SCANS = 32768;
/** So many of the newest revisions are compared one by one, which is quicker than starting a search. */
const NEWEST = 8;
/** What starting a search costs, in revisions scanned. */
const SEARCH_COST = 128;

/**
 * Finds revisions by id. Most commands want a few recent ones, so it scans back from the tip until the scans
 * have cost as much as a tree would.
 */
export class IdLookup {
  private builtTree: NodeTree | undefined;
  private words: Int32Array | undefined;
  private scanned = 0;

  constructor(
    private readonly index: RevlogIndex,
    private readonly nodemap: NodemapFiles | undefined,
  ) {}

  /** @param lowest No revision below this one can be it. */
  find(id: NodeId, lowest = 0): number | undefined {
    if (id === NULL_ID) return NULL_REV;
    const { index } = this;
    if (this.prefersTree()) return this.tree().find(id);
    const firstWord = Number.parseInt(id.slice(0, 8), 16) | 0;
    const older = Math.max(lowest, index.length - NEWEST);
    for (let rev = index.length - 1; rev >= older; rev--) {
      if (index.number(rev, ID_AT) === firstWord && index.hasIdAt(rev, id)) return rev;
    }
    if (older === lowest) return undefined;
    if (lowest === 0 && this.scanned >= SCANS_PER_COLUMN * index.length) {
      const words = this.firstWords();
      this.scanned += SEARCH_COST + (index.length >> 3);
      for (let rev = words.indexOf(firstWord); rev >= 0; rev = words.indexOf(firstWord, rev + 1))
        if (index.hasIdAt(rev, id)) return rev;
      return undefined;
    }
    const rev = isNodeId(id) ? index.lastWithIdStart(Buffer.from(id, "hex"), lowest, older) : NULL_REV;
    this.scanned += SEARCH_COST + older - Math.max(rev, lowest);
    return rev === NULL_REV ? undefined : rev;
  }

  /** Ascending, and with the null revision if it matches. */
  withPrefix(prefix: string): number[] {
    if (!/^[0-9a-f]{1,40}$/.test(prefix)) return [];
    const candidates =
      prefix.length < 2 || this.prefersTree() ? this.tree().candidates(prefix) : this.scanFor(prefix);
    return [NULL_REV, ...candidates]
      .filter((rev) => this.index.id(rev).startsWith(prefix))
      .sort((left, right) => left - right);
  }

  /** The length of the shortest prefix that no other id has, the null one included. */
  uniqueLength(id: NodeId): number {
    const tree = this.tree();
    const zeros = (other: NodeId) => other.search(/[^0]/);
    if (id !== NULL_ID) return Math.max(tree.depthOf(id), zeros(id) + 1);
    const nearest = tree.candidate(id);
    return typeof nearest === "number" ? zeros(this.index.id(nearest)) + 1 : tree.depthOf(id);
  }

  private scanFor(prefix: string): number[] {
    const { index } = this;
    const found: number[] = [];
    if (prefix.length >= 8 && this.scanned >= SCANS_PER_COLUMN * index.length) {
      const [words, word] = [this.firstWords(), Number.parseInt(prefix.slice(0, 8), 16) | 0];
      for (let rev = words.indexOf(word); rev >= 0; rev = words.indexOf(word, rev + 1)) found.push(rev);
      this.scanned += index.length >> 3;
      return found;
    }
    const start = Buffer.from(prefix.slice(0, prefix.length & ~1), "hex");
    for (let rev = index.lastWithIdStart(start, 0, index.length); rev !== NULL_REV; ) {
      found.push(rev);
      rev = index.lastWithIdStart(start, 0, rev);
    }
    this.scanned += index.length;
    return found;
  }

  /** The first four bytes of each id, side by side. */
  private firstWords(): Int32Array {
    const { index } = this;
    if (this.words?.length === index.length) return this.words;
    const words = new Int32Array(index.length);
    if (this.words) words.set(this.words);
    for (let rev = this.words?.length ?? 0; rev < index.length; rev++) words[rev] = index.number(rev, ID_AT);
    this.words = words;
    return words;
  }

  private prefersTree(): boolean {
    const budget = FREE_SCANS + (this.nodemap ? 1 : SCANS_PER_BUILD) * this.index.length;
    return this.builtTree !== undefined || this.scanned > budget;
  }

  private tree(): NodeTree {
    this.builtTree ??= this.nodemap?.load() ?? new NodeTree(this.index);
    return this.builtTree;
  }
}
