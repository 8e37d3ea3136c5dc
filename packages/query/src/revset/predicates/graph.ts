// Predicates about the shape of history.
import { NULL_REV, WORKING_REV } from "@amalgam/base/node-id";
import type { EvolvingHistory } from "@amalgam/repo/evolution/evolving-history";
import type { History } from "@amalgam/repo/history/history";
import { DRAFT, INTERNAL, PUBLIC } from "@amalgam/repo/storage/phase";
import {
  ancestorsOf,
  childFinder,
  commonAncestorOf,
  descendantsOf,
  onlyAncestorsOf,
  parentPair,
  parentsOf,
  withinSteps,
} from "../../sets/ancestry.ts";
import { listed, type RevisionSet, Union } from "../../sets/revision-set.ts";
import { type Expression, itemsOf, NOTHING, parseError } from "../../syntax/tree.ts";
import { integerOf } from "./operands.ts";
import { fixedSet, type Predicate, type PredicateCall, type PredicateTable } from "./predicate.ts";

function ancestorsWithin(repo: History, revs: RevisionSet, least: number, most: number): RevisionSet {
  if (least === 0 && most === Infinity) return ancestorsOf(repo, revs);
  return withinSteps(revs, (rev) => parentsOf(repo, rev), least, most);
}

function descendantsWithin(repo: History, revs: RevisionSet, least: number, most: number): RevisionSet {
  if (least === 0 && most === Infinity) return descendantsOf(repo, revs);
  return withinSteps(revs, childFinder(repo, revs.min() ?? NULL_REV), least, most);
}

/** The relatives from generation `first` to `last`, where parents are -1 and children 1. */
export function generations(repo: History, revs: RevisionSet, first: number, last: number): RevisionSet {
  const older = first < 0 ? [ancestorsWithin(repo, revs, Math.max(0, -last), -first)] : [];
  const newer = last >= 0 ? [descendantsWithin(repo, revs, Math.max(0, first), last)] : [];
  return new Union([...older, ...newer]);
}

function depthOf(call: PredicateCall, node: Expression | undefined, name: string): number | undefined {
  const depth = node && integerOf(node, `${call.name} expects an integer ${name}`);
  if (depth !== undefined && depth < 0) throw parseError(`negative ${name}`);
  return depth;
}

function walk(help: string, within: typeof ancestorsWithin): Predicate {
  return {
    signature: "set[, depth]",
    help,
    evaluate(call) {
      const [set, depth, startDepth] = call.namedArgs("set", "depth", "startdepth");
      if (!set) throw parseError(`${call.name} takes at least 1 argument`);
      const least = depthOf(call, startDepth, "startdepth") ?? 0;
      const most = depthOf(call, depth, "depth") ?? Infinity;
      return call.keep(within(call.repo, call.set(set), least, most));
    },
  };
}

function parents(help: string, choose: (pair: readonly number[]) => readonly number[]): Predicate {
  return {
    signature: "[set]",
    help,
    evaluate(call) {
      const children = call.argument === NOTHING ? [WORKING_REV] : call.set().toArray();
      return call.keep(
        children.flatMap((rev) => choose(parentPair(call.repo, rev))).filter((rev) => rev !== NULL_REV),
      );
    },
  };
}

function headsOf(repo: History, revs: RevisionSet): RevisionSet {
  const members = listed(revs);
  const withChild = new Set(members.toArray().flatMap((rev) => parentPair(repo, rev)));
  return members.filter((rev) => !withChild.has(rev));
}

/** What leads to `revs` and to no other head. */
function exclusiveAncestors(repo: EvolvingHistory, revs: RevisionSet): RevisionSet {
  const descendants = descendantsOf(repo, revs);
  const otherHeads = repo.visibility.heads().filter((head) => !descendants.has(head));
  return onlyAncestorsOf(repo, revs, otherHeads);
}

function isMerge(repo: History, rev: number): boolean {
  return parentPair(repo, rev)[1] !== NULL_REV;
}

function stackOf(repo: EvolvingHistory, rev: number): number[] {
  const line = exclusiveAncestors(repo, listed([rev]));
  const merged = ancestorsOf(repo, mutableMerges(repo));
  return line.toArray().filter((member) => repo.phases.of(member) !== PUBLIC && !merged.has(member));
}

function mutableMerges(repo: EvolvingHistory): number[] {
  return repo.phases
    .revs(DRAFT, INTERNAL)
    .filter((rev) => isMerge(repo, rev) && repo.visibility.includes(rev));
}

export const GRAPH_PREDICATES: PredicateTable = {
  ancestor: {
    signature: "set...",
    help: "A newest changeset that all the given ones descend from.",
    cost: 0.5,
    evaluate(call) {
      const revs = itemsOf(call.argument).flatMap((node) => call.set(node).toArray());
      if (revs.length === 0) return listed([]);
      const ancestor = commonAncestorOf(call.repo, revs);
      return listed([ancestor]).intersect(call.candidates);
    },
  },
  ancestors: walk("The set and its ancestors, at most depth generations back.", ancestorsWithin),
  _firstancestors: {
    signature: "set",
    evaluate: (call) => call.keep(ancestorsOf(call.repo, call.set(), true)),
  },
  descendants: walk("The set and its descendants, at most depth generations on.", descendantsWithin),
  _firstdescendants: {
    signature: "set",
    evaluate: (call) => call.keep(descendantsOf(call.repo, call.set(), { firstParentOnly: true })),
  },
  branchpoint: {
    signature: "",
    help: "Changesets that have several children.",
    evaluate(call) {
      call.requireNoArguments();
      const childrenOf = childFinder(call.repo, call.candidates.min() ?? NULL_REV);
      return call.candidates.filter((rev) => childrenOf(rev).length > 1);
    },
  },
  children: {
    signature: "set",
    help: "The children of the set's members.",
    evaluate(call) {
      const revs = listed(call.set());
      const lowest = revs.min();
      const children = lowest === undefined ? [] : revs.toArray().flatMap(childFinder(call.repo, lowest));
      const isWorkingChild =
        call.candidates.has(WORKING_REV) && parentsOf(call.repo, WORKING_REV).some((rev) => revs.has(rev));
      return call.keep(isWorkingChild ? [...children, WORKING_REV] : children);
    },
  },
  commonancestors: {
    signature: "set",
    help: "Changesets that every member of the set descends from.",
    evaluate(call) {
      const lines = call
        .set()
        .toArray()
        .map((rev) => ancestorsOf(call.repo, [rev]));
      return call.keep(lines[0]?.filter((rev) => lines.every((line) => line.has(rev))) ?? []);
    },
  },
  head: fixedSet("The heads of named branches, closed ones included.", ({ branches }) =>
    branches.names().flatMap((branch) => branches.heads(branch, { closed: true })),
  ),
  heads: {
    signature: "set",
    help: "The members of the set that have no child in it.",
    evaluate: (call) => call.keep(headsOf(call.repo, call.set())),
  },
  merge: {
    signature: "",
    help: "Changesets that have two parents.",
    evaluate(call) {
      call.requireNoArguments();
      return call.candidates.filter((rev) => isMerge(call.repo, rev));
    },
  },
  only: {
    signature: "set[, others]",
    help: "The set and its ancestors, without those of the others: by default, of every other head.",
    evaluate(call) {
      const [set, others] = call.args(1, 2, "only takes one or two arguments").map((node) => call.set(node));
      return call.keep(others ? onlyAncestorsOf(call.repo, set, others) : exclusiveAncestors(call.repo, set));
    },
  },
  p1: parents("The first parents of the set, or of the working copy.", (pair) => pair.slice(0, 1)),
  p2: parents("The second parents of the set, or of the working copy.", (pair) => pair.slice(1)),
  parents: parents("The parents of the set, or of the working copy.", (pair) => pair),
  roots: {
    signature: "set",
    help: "The members of the set that have no parent in it.",
    evaluate(call) {
      const revs = call.set();
      return call.keep(revs.filter((rev) => !parentsOf(call.repo, rev).some((parent) => revs.has(parent))));
    },
  },
  stack: {
    signature: "[set]",
    help: "The unpublished line of work, free of merges, that leads to each member or to the working copy.",
    evaluate(call) {
      const tops =
        call.argument === NOTHING ? parentsOf(call.repo, WORKING_REV).slice(0, 1) : call.set().toArray();
      return call.keep(tops.flatMap((rev) => stackOf(call.repo, rev)));
    },
  },
};
