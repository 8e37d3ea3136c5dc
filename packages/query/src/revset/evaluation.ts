import { HgError } from "@amalgam/base/errors";
import { NULL_REV } from "@amalgam/base/node-id";
import { lookupRevision } from "@amalgam/repo/names/lookup";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { QueryContext } from "../context/query-context.ts";
import { childFinder, parentPair, rangeBetween } from "../sets/ancestry.ts";
import { listed, type RevisionSet, Union } from "../sets/revision-set.ts";
import { Everything, spanBetween } from "../sets/span.ts";
import { type Expression, parseError, symbolName, unknownIdentifier } from "../syntax/tree.ts";
import { generations } from "./predicates/graph.ts";
import { integerOf, integerRangeOf } from "./predicates/operands.ts";
import { type Evaluator, type Order, PredicateCall } from "./predicates/predicate.ts";
import type { RemoteAnswers } from "./predicates/remote-answers.ts";
import { findPredicate, unknownPredicate } from "./predicates/table.ts";

const RELATIONS = ["g", "generations"];

/** Evaluates analysed revsets. Each node chooses among the candidates that the nodes before it have left. */
export class Evaluation implements Evaluator {
  readonly repo: WorkingRepository;
  readonly everything: RevisionSet;
  readonly remoteAnswers: RemoteAnswers;

  /** @param bound What the names in `bound` nodes stand for. */
  constructor(
    readonly queries: QueryContext & Pick<Evaluator, "remoteAnswers">,
    private readonly bound: ReadonlyMap<string, RevisionSet> = new Map(),
  ) {
    this.repo = queries.repo;
    this.remoteAnswers = queries.remoteAnswers;
    this.everything = new Everything(this.repo);
  }

  evaluate(node: Expression, candidates = this.everything, order: Order = "define"): RevisionSet {
    const [left, right] = node.children;
    switch (node.type) {
      case "symbol":
      case "string":
        return this.ordered(listed([this.revisionNamed(node.value)]), candidates, "define");
      case "bound":
        return this.ordered(this.bound.get(node.value) ?? listed([]), candidates, order);
      case "and":
        return this.evaluate(right, this.evaluate(left, candidates, order), "follow");
      case "andsmally":
        return this.evaluate(left, this.evaluate(right, candidates, "follow"), order);
      case "not":
        return candidates.without(this.evaluate(left, candidates));
      case "or":
        return order === "define"
          ? this.union(left.children, candidates)
          : candidates.intersect(this.evaluate(node));
      case "range":
      case "rangepre":
      case "rangepost":
      case "rangeall":
        return this.ordered(this.range(node), candidates, order);
      case "func": {
        const predicate = findPredicate(this.queries.registry, left.value);
        if (!predicate) throw unknownPredicate(this.queries.registry, left.value);
        return predicate.evaluate(new PredicateCall(this, left.value, right, candidates, order));
      }
      default:
        return candidates.intersect(this.relatives(node));
    }
  }

  /** The candidates among `revs`, in whichever order is to hold. */
  ordered(revs: RevisionSet, candidates: RevisionSet, order: Order): RevisionSet {
    if (order === "follow") return candidates.intersect(revs);
    return candidates instanceof Everything ? revs : revs.intersect(candidates);
  }

  private revisionNamed(symbol: string): number {
    if (symbol === "") throw parseError("empty string is not a valid revision");
    return lookupRevision(this.repo, symbol);
  }

  private union(operands: readonly Expression[], candidates: RevisionSet): RevisionSet {
    const sets = operands.map((operand) => this.evaluate(operand, candidates));
    return sets.every((set) => set.knownSize !== undefined) ? listed(new Union(sets)) : new Union(sets);
  }

  private range({ type, children }: Expression): RevisionSet {
    const first = type === "range" || type === "rangepost" ? this.evaluate(children[0]).first() : 0;
    const hasEnd = type === "range" || type === "rangepre";
    const last = hasEnd ? this.evaluate(children[children.length - 1]).last() : this.repo.visibility.tip();
    return first === undefined || last === undefined ? listed([]) : spanBetween(this.repo, first, last);
  }

  /** The operators that walk the graph from their left operand, and the nodes that are not sets. */
  private relatives(node: Expression): RevisionSet {
    const [left, right] = node.children;
    switch (node.type) {
      case "dagrange":
        return rangeBetween(this.repo, this.evaluate(left), this.evaluate(right));
      case "parent":
      case "parentpost":
        return this.nthParents(left, right);
      case "ancestor":
        return this.nthAncestors(left, integerOf(right, "~ expects a number"));
      case "relation":
      case "relsubscript":
        return this.related(node);
      case "subscript":
        throw parseError("can't use a subscript in this context");
      case "list":
        throw parseError("can't use a list in this context", `see 'hg help "revsets.x or y"'`);
      case "keyvalue":
        throw parseError("can't use a key-value pair in this context");
      default:
        throw parseError("missing argument");
    }
  }

  private nthParents(source: Expression, count: Expression | undefined): RevisionSet {
    const message = "^ expects a number 0, 1, or 2";
    const which = count ? integerOf(count, message) : 1;
    if (which < 0 || which > 2) throw parseError(message);
    const revs = this.evaluate(source);
    if (which === 0) return revs;
    const parents = revs.toArray().map((rev) => parentPair(this.repo, rev)[which - 1]);
    // Only `x^1`, and not `x^`, gives the null changeset as the parent of a root.
    return listed(count && which === 1 ? parents : parents.filter((parent) => parent !== NULL_REV));
  }

  private nthAncestors(source: Expression, steps: number): RevisionSet {
    let revs = this.evaluate(source);
    if (steps >= 0) {
      return listed(
        revs.toArray().map((start) => {
          let rev = start;
          for (let left = steps; left > 0 && rev !== NULL_REV; left--) [rev] = parentPair(this.repo, rev);
          return rev;
        }),
      );
    }
    const childrenOf = childFinder(this.repo, revs.min() ?? NULL_REV);
    for (let left = -steps; left > 0 && !revs.isEmpty; left--) {
      const children = revs.toArray().map(childrenOf);
      if (children.some((siblings) => siblings.length > 1)) {
        throw new HgError("input", "revision in set has more than one child");
      }
      revs = listed(children.flat());
    }
    return revs;
  }

  private related({ children: [source, relation, subscript] }: Expression): RevisionSet {
    const added = this.queries.registry.relations.get(symbolName(relation));
    if (!added && !RELATIONS.includes(symbolName(relation)))
      throw unknownIdentifier(relation.value, RELATIONS.slice(1));
    const [first = -Infinity, last = Infinity] = subscript
      ? integerRangeOf(
          subscript,
          "relation subscript must be an integer or a range",
          "relation subscript bounds must be integers",
        )
      : [];
    if (added) return listed(added(this.repo, this.evaluate(source), subscript && [first, last]));
    return generations(this.repo, this.evaluate(source), first, last);
  }
}
