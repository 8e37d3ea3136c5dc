import { HgError } from "@amalgam/base/errors";
import { isNodeId, NULL_REV, WORKING_REV } from "@amalgam/base/node-id";
import { splitLines, splitWords } from "@amalgam/base/strings";
import type { History } from "../history/history.ts";
import {
  ARCHIVED,
  DRAFT,
  INTERNAL,
  newCommitPhase,
  type Phase,
  PUBLIC,
  parsePhase,
  SECRET,
} from "../storage/phase.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";

/** Whether changesets become public when they are pushed to or pulled from this repository. */
export function isPublishing(repo: RepositoryStorage): boolean {
  return repo.config.boolean("phases", "publish", true);
}

const FILE = "phaseroots";

/** Without a transaction, a change is made in memory only. */
type Recorder = RepositoryTransaction | undefined;

/** The phases of all changesets, hidden ones too. They are stored as lines of `PHASE ROOT-ID`. */
export class Phases {
  /** Grows with every change, for those who keep something derived from the phases. */
  version = 0;
  private readonly storedRoots: [phase: Phase, id: string][] = [];
  /** No changeset has a higher phase. */
  private highest = PUBLIC;
  private byRev: Uint8Array | undefined;
  /** Every earlier revision is public. */
  private firstMutable = Number.POSITIVE_INFINITY;
  private knownLength = 0;

  constructor(private readonly repo: History) {
    const text = repo.readPending(repo.storeDirectory, FILE) ?? repo.storeDirectory.readTextIfExists(FILE);
    for (const line of splitLines(text ?? "")) {
      const [number, id = ""] = splitWords(line);
      const phase = parsePhase(number);
      if (phase === undefined || !isNodeId(id)) {
        throw new HgError("storage", `malformed line in ${repo.storeDirectory.pathOf(FILE)}: '${line}'`);
      }
      this.storedRoots.push([phase, id]);
      this.highest = Math.max(this.highest, phase);
    }
  }

  of(rev: number): Phase {
    if (rev === NULL_REV) return PUBLIC;
    if (rev === WORKING_REV) {
      const parents = this.repo.workingCopy.parents.map((parent) => this.of(parent.rev));
      return Math.max(newCommitPhase(this.repo.config), ...parents);
    }
    return this.highest === PUBLIC ? PUBLIC : this.table()[rev];
  }

  /** False when no changeset has this phase or a higher one. Costs nothing. */
  mayHave(phase: Phase): boolean {
    return this.highest >= phase;
  }

  /** The revisions in a range of phases, ascending. */
  revs(lowest: Phase, highest = lowest): number[] {
    if (lowest > this.highest) return [];
    const table = this.table();
    const found: number[] = [];
    for (let rev = lowest === PUBLIC ? 0 : this.firstMutable; rev < this.knownLength; rev++) {
      if (table[rev] >= lowest && table[rev] <= highest) found.push(rev);
    }
    return found;
  }

  /** The revisions in the phase whose parents are in lower ones, ascending. */
  roots(phase: Phase): number[] {
    return this.revs(phase).filter((rev) => this.inherited(rev) < phase);
  }

  /** Moves revisions and their ancestors towards public, as far as `phase`. Gives those that moved. */
  advance(transaction: Recorder, phase: Phase, revs: Iterable<number>): number[] {
    const moved = this.wouldAdvance(phase, revs);
    for (const rev of moved) this.set(transaction, rev, phase);
    if (moved.length > 0) this.changed(transaction);
    return moved;
  }

  /** What `advance` would move. */
  wouldAdvance(phase: Phase, revs: Iterable<number>): number[] {
    const { changelog } = this.repo;
    const moved = new Set<number>();
    const pending = [...revs];
    for (let rev = pending.pop(); rev !== undefined; rev = pending.pop()) {
      if (moved.has(rev) || this.of(rev) <= phase) continue;
      moved.add(rev);
      pending.push(changelog.parent1(rev), changelog.parent2(rev));
    }
    return [...moved];
  }

  /** Moves revisions and their descendants away from public, as far as `phase`. Also for new revisions. */
  retract(transaction: Recorder, phase: Phase, revs: Iterable<number>): void {
    let first = Number.POSITIVE_INFINITY;
    const table = this.table();
    for (const rev of revs) {
      if (rev === NULL_REV && phase > PUBLIC) throw new HgError("abort", "cannot change null revision phase");
      if (rev === NULL_REV || table[rev] >= phase) continue;
      this.set(transaction, rev, phase);
      first = Math.min(first, rev);
    }
    if (first === Number.POSITIVE_INFINITY) return;
    this.firstMutable = Math.min(this.firstMutable, first);
    this.highest = Math.max(this.highest, phase);
    for (let rev = first + 1; rev < this.knownLength; rev++) {
      if (table[rev] < phase && this.inherited(rev) >= phase) this.set(transaction, rev, phase);
    }
    this.changed(transaction);
  }

  /** Whether the file names changesets that are gone, as it does after a strip. */
  hasUnknownRoots(): boolean {
    return this.storedRoots.some(([, id]) => !this.repo.changelog.hasId(id));
  }

  /** Has the transaction write the phases as they are when it closes. */
  save(transaction: RepositoryTransaction): void {
    const contents = () =>
      [DRAFT, SECRET, ARCHIVED, INTERNAL]
        .flatMap((phase) => this.roots(phase).map((rev) => `${phase} ${this.repo.changelog.id(rev)}\n`))
        .join("");
    transaction.generate({ name: FILE, location: "store", contents });
  }

  private changed(transaction: Recorder): void {
    this.version++;
    if (!transaction) return;
    transaction.hookArguments.phases_moved = "1";
    this.save(transaction);
  }

  private set(transaction: Recorder, rev: number, phase: Phase): void {
    const table = this.table();
    if (transaction && rev < transaction.originalLength && !transaction.originalPhases.has(rev)) {
      transaction.originalPhases.set(rev, table[rev]);
    }
    table[rev] = phase;
  }

  private inherited(rev: number): Phase {
    const { changelog } = this.repo;
    return Math.max(this.of(changelog.parent1(rev)), this.of(changelog.parent2(rev)));
  }

  /** The phase of each revision, extended over those added since the last call. */
  private table(): Uint8Array {
    const { changelog } = this.repo;
    const { length } = changelog;
    if (this.byRev && this.knownLength === length) return this.byRev;
    let table = this.byRev ?? this.tableOfRoots();
    if (table.length < length) {
      const larger = new Uint8Array(length * 2);
      larger.set(table);
      table = larger;
    }
    for (let rev = Math.max(this.knownLength, this.firstMutable); rev < length; rev++) {
      const first = changelog.parent1(rev);
      const second = changelog.parent2(rev);
      if (first >= 0 && table[first] > table[rev]) table[rev] = table[first];
      if (second >= 0 && table[second] > table[rev]) table[rev] = table[second];
    }
    this.knownLength = length;
    this.byRev = table;
    return table;
  }

  private tableOfRoots(): Uint8Array {
    const { changelog } = this.repo;
    const table = new Uint8Array(changelog.length);
    for (const [phase, id] of this.storedRoots) {
      const rev = this.repo.findRev(id);
      if (rev === undefined || rev === NULL_REV) continue;
      table[rev] = Math.max(table[rev], phase);
      this.firstMutable = Math.min(this.firstMutable, rev);
    }
    return table;
  }
}
