import type { NamedHistory } from "@amalgam/repo/names/named-history";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { Revision } from "../../revisions/revision.ts";
import { listed, RevisionSet } from "../../sets/revision-set.ts";
import { bindArguments } from "../../syntax/arguments.ts";
import { type Expression, itemsOf, parseError, textOf } from "../../syntax/tree.ts";
import type { RemoteAnswers } from "./remote-answers.ts";

/** The leftmost operand defines the order of a result, and the others follow it. */
export type Order = "define" | "follow";

/** The evaluation that a predicate is called in, which it hands its arguments back to. */
export interface Evaluator {
  readonly repo: WorkingRepository;
  readonly everything: RevisionSet;
  readonly remoteAnswers: RemoteAnswers;
  evaluate(node: Expression, candidates?: RevisionSet, order?: Order): RevisionSet;
  ordered(revs: RevisionSet, candidates: RevisionSet, order: Order): RevisionSet;
}

export interface Predicate {
  /** The arguments, as help shows them. */
  readonly signature: string;
  /** The line that `hg help revisions` shows. Without one, the predicate is neither listed nor suggested. */
  readonly help?: string;
  /** The work for each candidate, where 1 is a look at the index and 10 reads the changeset. */
  readonly cost?: number;
  evaluate(call: PredicateCall): RevisionSet;
}

export type PredicateTable = Readonly<Record<string, Predicate>>;

/** One use of a predicate, which is to choose among `candidates`. */
export class PredicateCall {
  readonly repo: WorkingRepository;

  /** @param argument Everything between the parentheses. */
  constructor(
    readonly evaluation: Evaluator,
    readonly name: string,
    readonly argument: Expression,
    readonly candidates: RevisionSet,
    readonly order: Order,
  ) {
    this.repo = evaluation.repo;
  }

  args(least: number, most: number, message: string): readonly Expression[] {
    const args = itemsOf(this.argument);
    if (args.length < least || args.length > most) throw parseError(message);
    return args;
  }

  requireNoArguments(): void {
    this.args(0, 0, `${this.name} takes no arguments`);
  }

  /** The arguments, which may be given by name, in the order of `names`. */
  namedArgs(...names: string[]): (Expression | undefined)[] {
    const { named } = bindArguments(this.name, itemsOf(this.argument), { names });
    return names.map((name) => named.get(name));
  }

  /** The only argument, as text. */
  text(kind = "a string"): string {
    return textOf(this.argument, `${this.name} requires ${kind}`);
  }

  /** An argument as a revset of its own, among all changesets. */
  set(node = this.argument): RevisionSet {
    return this.evaluation.evaluate(node);
  }

  /** An argument among the candidates. */
  narrowed(node = this.argument): RevisionSet {
    return this.evaluation.evaluate(node, this.candidates, this.order);
  }

  /** The candidates among these revisions, in the candidates' order. */
  keep(revs: Iterable<number>): RevisionSet {
    return this.candidates.intersect(revs instanceof RevisionSet ? revs : listed(revs));
  }

  /** Like `keep`, for revisions that may be out of view. */
  keepVisible(revs: Iterable<number>): RevisionSet {
    const excluded = this.repo.visibility.excluded();
    return this.keep([...revs].filter((rev) => !excluded.has(rev)));
  }

  /** Like `keep`, in the order of `revs` unless an earlier operand has settled the order. */
  keepInOrder(revs: RevisionSet): RevisionSet {
    return this.evaluation.ordered(revs, this.candidates, this.order);
  }

  where(test: (revision: Revision) => boolean): RevisionSet {
    return this.candidates.filter((rev) => test(new Revision(this.repo, rev)));
  }
}

/** A predicate without arguments that names some revisions. */
export function fixedSet(
  help: string | undefined,
  revs: (repo: NamedHistory) => Iterable<number>,
): Predicate {
  return {
    signature: "",
    help,
    evaluate(call) {
      call.requireNoArguments();
      return call.keepVisible(revs(call.repo));
    },
  };
}
