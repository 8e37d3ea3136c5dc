// Predicates that pick from a set, or put it in order.
import { compareText } from "@amalgam/base/bytes";
import { NULL_REV, sha1, WORKING_REV } from "@amalgam/base/node-id";
import { splitWords } from "@amalgam/base/strings";
import { LookupError } from "@amalgam/repo/names/lookup";
import { Revision } from "../../revisions/revision.ts";
import { ListedSet, listed, type RevisionSet } from "../../sets/revision-set.ts";
import { Everything } from "../../sets/span.ts";
import { topologicalOrder } from "../../sets/topological-order.ts";
import { quote } from "../../syntax/escapes.ts";
import { parseError, textOf } from "../../syntax/tree.ts";
import { integerOf, integerRangeOf } from "./operands.ts";
import { fixedSet, type Predicate, type PredicateCall, type PredicateTable } from "./predicate.ts";

interface SortKey {
  readonly name: string;
  readonly descending: boolean;
}

const SORT_VALUES: Readonly<Record<string, (revision: Revision, seed: string) => string | number>> = {
  rev: ({ rev }) => rev,
  branch: ({ branch }) => branch,
  desc: ({ message }) => message,
  user: ({ user }) => user,
  author: ({ user }) => user,
  date: ({ date }) => date.time,
  node: ({ id }) => id,
  random: ({ id }, seed) => sha1(seed, id),
};

function parseSortKeys(text: string): SortKey[] {
  const keys = splitWords(text).map((word) => {
    const name = word.replace(/^-/, "");
    if (name !== "topo" && !Object.hasOwn(SORT_VALUES, name))
      throw parseError(`unknown sort key ${quote(word)}`);
    return { name, descending: name !== word };
  });
  if (keys.length > 1 && keys.some((key) => key.name === "topo")) {
    throw parseError("topo sort order cannot be combined with other sort keys");
  }
  return keys;
}

function sortByKeys(
  call: PredicateCall,
  revs: RevisionSet,
  keys: readonly SortKey[],
  seed: string,
): RevisionSet {
  const rows = revs.toArray().map((rev) => {
    const revision = new Revision(call.repo, rev);
    return { rev, values: keys.map((key) => SORT_VALUES[key.name](revision, seed)) };
  });
  rows.sort((left, right) => {
    const at = left.values.findIndex((value, index) => value !== right.values[index]);
    if (at < 0) return 0;
    const [first, second] = [left.values[at], right.values[at]];
    const order = typeof first === "string" ? compareText(first, String(second)) : first - Number(second);
    return keys[at].descending ? -order : order;
  });
  return new ListedSet(rows.map((row) => row.rev));
}

function sort(call: PredicateCall): RevisionSet {
  const [set, keyList, firstBranch, seed] = call.namedArgs("set", "keys", "topo.firstbranch", "random.seed");
  if (!set) throw parseError("sort requires one or two arguments");
  const keys = parseSortKeys(keyList ? textOf(keyList, "sort spec must be a string") : "rev");
  const uses = (name: string) => keys.some((key) => key.name === name);
  if (firstBranch && !uses("topo"))
    throw parseError("topo.firstbranch can only be used when using the topo sort key");
  if (seed && !uses("random"))
    throw parseError("random.seed can only be used when using the random sort key");
  const revs = call.narrowed(set);
  if (keys.length === 0 || call.order === "follow") return revs;
  if (keys[0].name === "rev") return revs.sorted(keys[0].descending ? "descending" : "ascending");
  if (!uses("topo")) {
    return sortByKeys(
      call,
      revs,
      keys,
      String(seed ? integerOf(seed, "random.seed must be an integer") : Math.random()),
    );
  }
  const order = topologicalOrder(call.repo, listed(revs), firstBranch ? call.narrowed(firstBranch) : []);
  return new ListedSet(keys[0].descending ? order.reverse() : order, "topological");
}

function limit(call: PredicateCall): RevisionSet {
  const [set, count, offset] = call.namedArgs("set", "n", "offset");
  if (!set) throw parseError("limit requires one to three arguments");
  const length = count ? integerOf(count, "limit expects a number") : 1;
  if (length < 0) throw parseError("negative number to select");
  const start = offset ? integerOf(offset, "limit expects a number") : 0;
  if (start < 0) throw parseError("negative offset");
  return call.keepInOrder(call.set(set).slice(start, start + length));
}

function expectSize(call: PredicateCall): RevisionSet {
  const [set, size] = call.namedArgs("set", "size");
  if (!set || !size) throw parseError("invalid set of arguments");
  const [least = 0, most = call.repo.changelog.length + 1] = integerRangeOf(
    size,
    "expectsize requires a size range or a positive integer",
    "size range bounds must be integers",
  );
  if (least < 0 || most < 0) throw parseError("negative size");
  const revs = listed(call.set(set));
  if (revs.size >= least && revs.size <= most) return call.keepInOrder(revs);
  const expected = least === most ? least : `between ${least} and ${most}`;
  throw new LookupError("unknown", `revset size mismatch. expected ${expected}, got ${revs.size}`);
}

function extreme(help: string, pick: (revs: RevisionSet) => number | undefined): Predicate {
  return {
    signature: "set",
    help,
    evaluate(call) {
      const rev = pick(call.set());
      return call.keep(rev === undefined ? [] : [rev]);
    },
  };
}

export const SELECTION_PREDICATES: PredicateTable = {
  all: {
    signature: "",
    help: "Every changeset.",
    evaluate(call) {
      call.requireNoArguments();
      return call.keep(new Everything(call.repo).filter((rev) => rev !== NULL_REV));
    },
  },
  none: fixedSet("No changeset.", () => []),
  // Free, so that a range that reaches it is evaluated first and offers it to the other side of an `and`.
  wdir: { ...fixedSet("The working copy.", () => [WORKING_REV]), cost: 0 },
  expectsize: {
    signature: "set, size",
    help: "The set, or an error unless its size is the given number or within the range MIN:MAX.",
    evaluate: expectSize,
  },
  first: { signature: "set[, n]", help: "Another name for limit().", cost: 0, evaluate: limit },
  limit: {
    signature: "set[, n[, offset]]",
    help: "The first n members of the set (one by default), after skipping offset of them.",
    cost: 0,
    evaluate: limit,
  },
  last: {
    signature: "set[, n]",
    help: "The last n members of the set (one by default).",
    evaluate(call) {
      const [set, count] = call.args(1, 2, "last requires one or two arguments");
      const length = count ? integerOf(count, "last expects a number") : 1;
      if (length < 0) throw parseError("negative number to select");
      return call.keepInOrder(call.set(set).reversed().slice(0, length).reversed());
    },
  },
  max: extreme("The member with the highest revision number.", (revs) => revs.max()),
  min: extreme("The member with the lowest revision number.", (revs) => revs.min()),
  present: {
    signature: "set",
    help: "The set, or nothing if it names a revision that does not exist.",
    evaluate(call) {
      try {
        return call.narrowed();
      } catch (error) {
        if (error instanceof LookupError && error.failure !== "ambiguous") return listed([]);
        throw error;
      }
    },
  },
  reverse: {
    signature: "set",
    help: "The set from its last member to its first.",
    cost: 0,
    evaluate: (call) => (call.order === "define" ? call.narrowed().reversed() : call.narrowed()),
  },
  revset: {
    signature: "set",
    help: "The set, read as a revset even if a tag or bookmark is spelled like it.",
    evaluate: (call) => call.narrowed(),
  },
  sort: {
    signature: "set[, keys]",
    help:
      "The set ordered by rev, branch, desc, user, date, node, random or topo; -KEY reverses one. " +
      "topo.firstbranch=SET and random.seed=N adjust those two.",
    cost: 10,
    evaluate: sort,
  },
};
