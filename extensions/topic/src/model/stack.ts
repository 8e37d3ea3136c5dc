// The unpublished changesets of a topic, or of a branch outside any topic, as they will stand once all are evolved.
import type { Changeset, Repository } from "amalgam-hg";
import { activeTopic, membersOf, topicOf } from "./topics.ts";

/** What stands for a changeset now. For one that was pruned or has diverged, that is what stands for its parent. */
export function currentVersion(repo: Repository, changeset: Changeset): Changeset {
  let current = changeset;
  while (current.obsolete) {
    const [pieces, rival] = repo.obsolescence.latestVersionsOf(current);
    if (pieces && !rival) return pieces.reduce((last, piece) => (piece.rev > last.rev ? piece : last));
    current = current.parents[0] ?? repo.nullChangeset;
  }
  return current;
}

export class Stack {
  /** Each comes after all that it builds on. The first is `s1`. */
  readonly entries: Changeset[] = [];
  readonly roots: Changeset[];
  readonly heads: Changeset[];
  private readonly positions = new Map<string, number>();
  /** The members that build directly on each member, oldest first. */
  private readonly above: ReadonlyMap<string, Changeset[]>;

  /** @param topic Empty for the stack of a branch. @param members Oldest first. */
  constructor(
    private readonly repo: Repository,
    readonly topic: string,
    members: readonly Changeset[],
  ) {
    this.above = new Map(members.map(({ id }) => [id, []]));
    const waiting = new Map<string, number>();
    for (const member of members) {
      const below = this.membersBelow(member);
      for (const id of below) this.above.get(id)?.push(member);
      waiting.set(member.id, below.length);
    }
    this.roots = members.filter(({ id }) => waiting.get(id) === 0);
    this.heads = members.filter(({ id }) => this.above.get(id)?.length === 0);
    const ready = [...this.roots];
    for (let next = ready.pop(); next; next = ready.pop()) {
      this.append(next);
      for (const upper of this.above.get(next.id) ?? []) {
        const left = (waiting.get(upper.id) ?? 0) - 1;
        waiting.set(upper.id, left);
        if (left === 0) ready.push(upper);
      }
    }
    // Reordering changesets and leaving orphans can make each of two wait for the other.
    for (const member of members) if (!this.positions.has(member.id)) this.append(member);
  }

  static ofTopic(repo: Repository, topic: string): Stack {
    return new Stack(repo, topic, membersOf(repo, topic));
  }

  static ofBranch(repo: Repository, branch: string): Stack {
    const mutable = repo.query`not public() and not obsolete()`;
    return new Stack(
      repo,
      "",
      mutable.filter((each) => each.branch === branch && !topicOf(each)),
    );
  }

  static of(repo: Repository, changeset: Changeset): Stack {
    const topic = topicOf(changeset);
    return topic ? Stack.ofTopic(repo, topic) : Stack.ofBranch(repo, changeset.branch);
  }

  static current(repo: Repository): Stack {
    const topic = activeTopic(repo);
    return topic ? Stack.ofTopic(repo, topic) : Stack.ofBranch(repo, repo.workingCopy.branch);
  }

  /** `s0`: what the first entry builds on, or would. */
  get base(): Changeset {
    const { repo, entries } = this;
    const parent = entries.length > 0 ? entries[0].parents[0] : repo.workingCopy.parent;
    return currentVersion(repo, parent ?? repo.nullChangeset);
  }

  /** The N of its `sN`, if it is an entry. */
  positionOf({ id }: Changeset): number | undefined {
    return this.positions.get(id);
  }

  /** The heads that build on none of these changesets. */
  headsBeside(changesets: readonly Changeset[]): Changeset[] {
    const reached = new Set(changesets.map(({ id }) => id));
    for (const id of reached) for (const upper of this.above.get(id) ?? []) reached.add(upper.id);
    return this.heads.filter(({ id }) => !reached.has(id));
  }

  private append(entry: Changeset): void {
    this.positions.set(entry.id, this.entries.push(entry));
  }

  /** The nearest members under one, looking through the unpublished changesets of other stacks. */
  private membersBelow(member: Changeset): string[] {
    const passed = new Map([[member.id, member]]);
    const found = new Set<string>();
    for (const { parents } of passed.values()) {
      for (const parent of parents.map((each) => currentVersion(this.repo, each))) {
        if (passed.has(parent.id) || parent.phase === "public") continue;
        if (this.above.has(parent.id)) found.add(parent.id);
        else passed.set(parent.id, parent);
      }
    }
    return [...found];
  }
}
