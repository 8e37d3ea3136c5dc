import { expect, test } from "vitest";
import { comparisonTest } from "../support/compare.ts";
import { evaluating, expectSameAnswers, quoted, repositoryWith, VARIED_HISTORY } from "./history.ts";

const REVSETS = [
  "all()",
  "sort(all(),topo)",
  "sort(all()-5-1,-topo)",
  "sort(all(),topo,topo.firstbranch=9+3)",
  "obsolete()+orphan()+unstable()+extinct()+hidden()",
  "bisect(untested)+bisect(ignored)",
  "bisect(goods)",
  "bisect(bads)",
  "bisect(pruned)&bisect(range)",
  "stack()",
  "diffcontains(5)",
  'diffcontains("re:^[fg]")',
  "diffcontains(1)",
  "followlines(a,1:2)",
  "followlines(a,4:5,startrev=5)",
  "followlines(a,1:4,startrev=1,descend=True)",
  'follow("d/c")',
  "follow(d,3)",
  'filelog("glob:*")',
  'adds("glob:d/**")+removes(b)',
  "modifies(a)",
  'contains("glob:d/*")',
  "file(d)",
  'bookmark("re:^t")',
  "head()-closed()",
  "roots(2:12)",
  "children(6)",
  "matching(7,diff)",
  'matching(7,"summary parents")',
  "matching(4,files)",
  "secret()",
  "successors(9)",
  ".^^~1+.~20",
  "6~-1",
  "1#g[-1:2]",
  "last(reverse(all()),3)",
  "not 3:",
  "reverse(::6)&2::",
  "keyword(BUG)&::tip",
  'keyword("É")',
  'date("<1970-01-20")',
  'user("re:^B")',
  'grep("^h\\d")',
  'tag("re:v1")',
  "branch(stable)+branch(8)",
  "reverse(all())&(3+1+2)",
  "(3+1+2)&all()",
  "desc(h)&(12+10)",
  "(desc(h)&(12+10))+first(desc(move))",
  "reverse(desc(h))&(10+12)",
  'sort(all(),"-date user")',
  "null::2",
  "wdir()^2+null^+0^",
  "parents(5+0)",
  "subrepo()+converted()",
  "conflictlocal()",
  "first(5:0&not 4,3)",
  "stack(12+13)",
  "ancestor(12,13)+ancestor(8,6)",
  "only(12)",
  "named(bookmarks)",
  "0^1",
  "ancestors(12,2)",
  "descendants(1,depth=3,startdepth=2)",
  "commonancestors(4+3)",
  "branchpoint()",
  "limit(all(),2,3)",
  "present(nothing)+1",
  "12%3",
  '"v" ## 1',
  "id(0)+rev(3)+rev(99)",
];

const MISTAKES = [
  "date(",
  "1 2",
  "0,1",
  "nothing",
  "adds()",
  "remo()",
  "'a",
  "limit(0, -1)",
  "11",
  "1^3",
  "x#y",
];

comparisonTest("predicates and operators select what Mercurial's do, in its order", () => {
  const mistakes = MISTAKES.map((revset) => `hg log -qr ${quoted(revset)}`);
  expectSameAnswers(repositoryWith(VARIED_HISTORY), [evaluating(REVSETS), ...mistakes]);
});

comparisonTest("aliases expand, and names that look like revsets are names", () => {
  const aliases =
    "[revsetalias]\nlast2($1) = last($1, 2)\nloop = loop\nbroken = (\nnamed2(a, b) = tag(a ## b)\n";
  const script =
    "hg init; for n in 0 1 2; do echo $n > a; hg commit -qAm $n; done; hg tag -l -r 1 'rev(0)' a-b";
  expectSameAnswers(repositoryWith(script, aliases), [
    evaluating(["last2(all())", "rev(0)", "revset(rev(0))", "::a-b", "rev(0):", 'named2("a-", b)']),
    "hg log -r loop",
    "hg log -r broken",
    "hg log -r 'last2(1, 2)'",
  ]);
});

test("a revset may be long, but not endlessly deep", () => {
  const doubling = Array.from({ length: 40 }, (_, level) => `a${level + 1} = a${level} + a${level}`);
  const sandbox = repositoryWith(
    "hg init; touch a; hg commit -qAm 0",
    `[revsetalias]\na0 = 0\n${doubling.join("\n")}\n`,
  );
  const log = (revset: string) => sandbox.attempt(`hg log -T '{rev}' -r '${revset}'`).output;
  expect(log(Array(5000).fill("0:0").join("+"))).toBe("0");
  expect(log(`${"(".repeat(5000)}0${")".repeat(5000)}`)).toContain("nested more than 400 levels deep");
  expect(log(`0${"^0".repeat(5000)}`)).toContain("nested more than 400 levels deep");
  expect(log("a40")).toBe("hg: parse error: expansion of revset aliases is too large\n");
});
