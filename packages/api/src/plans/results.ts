import type { Changeset } from "../interfaces/changeset.ts";
import type { Plan } from "../interfaces/plan.ts";
import type { Repository } from "../interfaces/repository.ts";
import type { Replacement, Rewrite } from "../interfaces/rewrite.ts";

/** Keeps in a plan what its steps have made and replaced, so that a later process can finish it or take it back. */
export class Results {
  private hasFinished = false;
  /** The plan's replacements by old hash, as far as `indexed`. Steps may add to the list themselves. */
  private readonly successors = new Map<string, readonly string[]>();
  private indexed = 0;

  constructor(
    private readonly repo: Repository,
    private readonly plan: Pick<Plan<unknown, unknown>, "created" | "replacements">,
  ) {}

  /** The same engine, with what it writes noted in the plan. */
  watching(rewrite: Rewrite): Rewrite {
    const noted = <Result extends Changeset | undefined>(result: Result) => {
      if (result) this.plan.created.push(result.id);
      return result;
    };
    const watched: Partial<Rewrite> = {
      commit: (options) => noted(rewrite.commit(options)),
      combine: (first, last, options) => noted(rewrite.combine(first, last, options)),
      create: (changeset) => noted(rewrite.create(changeset)),
      replace: (old, alterations) => {
        const parents = alterations?.parents ?? old.parents.map((parent) => this.successorOf(parent));
        const successor = noted(rewrite.replace(old, { ...alterations, parents }));
        this.record({ old: [old], successors: [successor] });
        return successor;
      },
      finish: (outcome) => {
        this.hasFinished = true;
        rewrite.finish(outcome);
      },
    };
    return Object.assign(Object.create(rewrite), watched);
  }

  record({ old, successors }: Replacement): void {
    for (const { id } of old)
      this.plan.replacements.push({ old: id, successors: successors.map((each) => each.id) });
  }

  successorOf(changeset: Changeset): Changeset {
    const index = this.index();
    const seen = new Set<string>();
    let current = changeset;
    for (let next = index.get(current.id); next && !seen.has(current.id); next = index.get(current.id)) {
      seen.add(current.id);
      const newest = next.at(-1);
      current = newest ? this.changesetOf(newest) : (current.parents[0] ?? this.repo.nullChangeset);
    }
    return current;
  }

  /** Carries out the replacements, unless the plan has called `finish` itself. */
  finish(rewrite: Rewrite): void {
    if (this.hasFinished || this.plan.replacements.length === 0) return;
    // Those that were folded into the same changeset get one marker together.
    const groups = new Map<string, { old: Changeset[]; successors: Changeset[] }>();
    for (const [id, ids] of this.index()) {
      const old = this.repo.find(id);
      if (!old) continue;
      const key = ids.length === 1 && ids[0] !== id ? ids[0] : `of ${id}`;
      const group = groups.get(key) ?? { old: [], successors: ids.map((each) => this.changesetOf(each)) };
      groups.set(key, group);
      group.old.push(old);
    }
    rewrite.finish({ replacements: [...groups.values()] });
  }

  /** Even a hidden one. Throws if it is gone. */
  private changesetOf(id: string): Changeset {
    return this.repo.find(id) ?? this.repo.lookup(id);
  }

  private index(): ReadonlyMap<string, readonly string[]> {
    const { replacements } = this.plan;
    for (; this.indexed < replacements.length; this.indexed++)
      this.successors.set(replacements[this.indexed].old, replacements[this.indexed].successors);
    return this.successors;
  }
}
