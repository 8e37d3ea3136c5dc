import { transcriptTest } from "../support/compare.ts";
import { EVOLUTION, evaluating, refusing } from "./history.ts";

const GRAPH = "hg init; hg debugbuilddag -n '+2:fork +3:left <fork +3 /left +2 <fork +1'; hg update -q 9";

const MISTAKES = [
  ...["1[0]", "a=1", "()", "::", "1 +", "1^x", "1~x", "1~-1", "1#g[a]", "1#g[1:x]", "1#generatoins", "-"],
  ...["limit()", "limit(0, 1, -1)", "limit(0, x=1)", "limit(0, 1, 2, 3)", "last(0, -1)", "ancestors(0, -1)"],
  ...["sort(0, size)", "sort(0, 'topo rev')", "sort(0, rev, topo.firstbranch=1)", "matching(0, colour)"],
  ...["extra()", "grep('(')", "rev(x)", "bisect(ugly)", "bundle()", "date(never)", "all(1)", "desc('re:(')"],
  ...["bookmark(none)", "bookmark(.)", "tag(none)", "branch('literal:none')", "named(none)", "ancestros(1)"],
  ...["followlines(nf0)", "followlines(nf0, x)", "followlines('glob:*', 1:2)", "nodefromfile(none)"],
];

transcriptTest("a mistake in a revset is named", `${GRAPH}\n${refusing("hg log -qr", MISTAKES)}`);

transcriptTest(
  "revsets walk generations, parents and ranges",
  `${GRAPH}
  hg log -r 3+5 -T '{node}\\n' > ids
  ${evaluating([
    ...["8#generations[-2:0]", "1#g[2]", "8#g[-1]", "5#g", "2#g[1:]", "8#g[:-2]", "8^2+8^1", "p1(8)+p2(8)"],
    ...["p1()+p2()+parents()", "heads(0:7)", "heads(all()-10)", "min(3:7)+max(3:7)", "merge()", "8%4", "4%"],
    ...["descendants(2, 1)", "ancestors(8, depth=2, startdepth=1)", "2::9", "(2+5)::(4+7)", ":2+9:", "1:-9"],
    ...[
      "last(all(), 2)",
      "first(reverse(2:6), 2)",
      "limit(desc(r), 3, 2)",
      'sort(0:4, "-desc")',
      "ancestor()",
    ],
    ...[
      'sort(all(), "branch -node")',
      "sort(all(), topo, topo.firstbranch=4)",
      "_firstancestors(8)",
      "none()",
    ],
    ...["nodefromfile(ids)", "expectsize(0:2, 3)", "expectsize(0:2, 1:)", "public()+draft()", "fork::left"],
    ...[
      "extra(branch)",
      'extra(branch, "re:^x")',
      "author(debug)&2:3",
      'file("re:nf[12]$")',
      "contains(nf7)",
    ],
  ])}
  ${refusing("hg log -qr", ["expectsize(0:2, 2)", "expectsize(0:2, 4:)", "expectsize(0:2, :2)"])}`,
);

transcriptTest(
  "revsets know where changesets were copied from, what has diverged, and what another repository lacks",
  `hg init r; cd r; change a base; change b one; change c two; hg clone -qr 1 . ../other
  hg update -q 0; change d aside; hg graft -q 1; hg update -q 0; change e apart; hg graft -q 4
  ${evaluating(["origin()", "origin(6)", "destination()", "destination(1)", "destination(4)"])}
  hg log -qr 'outgoing("../other")'; hg log -qr 'remote(., "../other") + remote(0, "../other")'
  hg commit -q --amend -m first; hg update -q --hidden 6; hg commit -q --amend -m second
  ${evaluating(["contentdivergent()", "phasedivergent()", "unstable()", "obsolete()"])}
  hg phase -p --hidden 6; hg log -r 'phasedivergent()' -T '{rev} {whyunstable}\\n'
  hg bundle -q --base 1 -r 2 ../two.hg; hg -R ../other log -R ../two.hg -qr 'bundle()' --cwd ../other
  hg update -q 2; change d clash; hg merge -q 3; ${evaluating(["conflictlocal()", "conflictother()"])}`,
  `${EVOLUTION}evolution.allowdivergence = yes\n`,
);

transcriptTest(
  "debugrevspec shows how a revset is read",
  `${GRAPH}
  hg debugrevspec -p parsed 'first(1::4 - 3, 2) or "7"'
  hg debugrevspec -p parsed -p analyzed --no-show-revs 'not (1 + 2)^ % 0'
  hg debugrevspec -p expanded 'top(2)' --config 'revsetalias.top(n)=last(all(), n)'
  hg debugrevspec -p nothing 1 # refused
  hg log -qr 1 --config 'revsetalias.bad($1=1' --config 'revsetalias.$1=2' --config 'revsetalias.f($1)=$2'`,
);
