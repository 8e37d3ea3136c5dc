import { expect, test } from "vitest";
import { transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

transcriptTest(
  "only naming a forgotten file adds it again",
  `hg init r; cd r; change a a; hg forget a; touch b
  hg add; hg add .; hg add 'glob:a*'; hg status
  hg add a; hg status`,
);

transcriptTest(
  "tar archives have the same bytes",
  String.raw`hg init r; cd r; long=$(printf %0120d 0); mkdir $long; touch $long/x é $(printf 'q\351'); ln -s é l; chmod +x é
  hg commit -qAm one -d '1700000000 0'
  for type in tar tgz tbz2; do hg archive -t $type ../x.$type; hg archive -t $type - | cksum; done; cksum ../x.*`,
);

transcriptTest(
  "incoming bookmarks follow the path's mode",
  `hg init a; cd a; change f 1; change f 2; hg clone -q . ../b; hg bookmark new ahead; hg bookmark -r 0 behind same
  cd ../b; hg bookmark mine behind; hg bookmark -r 0 ahead same
  for mode in ignore mirror; do hg incoming -Bv --config paths.default:bookmarks.mode=$mode; done`,
);

transcriptTest(
  "the pager extension pages only the attended commands",
  `hg init r; cd r; change a a; hg log -q; hg tags -q; hg id --config pager.attend=id
  for setting in x=1 attend=id attend= attend-log=no; do for command in 'log -q' 'tags -q' id; do hg $command --config extensions.pager= --config pager.$setting; done; done`,
  "[ui]\nformatted = yes\ncolor = no\n[pager]\npager = sed s/^/paged:/\n",
);

transcriptTest(
  "an edit is carried across a change of .hgeol",
  String.raw`hg init r; cd r; printf '[patterns]\n**.txt = LF\n' > .hgeol; printf 'x\ny\nz\n' > n.txt; hg commit -qAm unix
  printf '[patterns]\n**.txt = CRLF\n' > .hgeol; printf 'x\r\ny\r\nz\r\n' > n.txt; hg commit -qm dos
  printf 'x\r\nz\r\n' > n.txt; hg update 0; od -c n.txt
  hg update 1; od -c n.txt`,
  "[extensions]\neol =\n",
);

transcriptTest(
  "a transaction that has written nothing ends without a word",
  `hg init r; cd r; change a a; change b b; hg diff -c 1 > ../patch; hg update -q 0
  hg import ../patch # refused
  hg bookmark x --config hooks.pretxnclose='hg bookmarks; false' --config hooks.txnabort='echo $HG_TXNNAME' # refused
  hg status; hg bookmarks`,
);

transcriptTest(
  "a checkout makes a read-only file writable, and external data may name revsets",
  `hg init r; cd r; change a 1; change a 2; chmod a-w a; hg update -q 0; stat -c %a a
  hg log -T '{rev} {extdata("x")},' --config 'extdata.x=shell:echo tip~1 note > /dev/stdout'`,
);

transcriptTest(
  "a bundle applies whichever side keeps its files in lfs",
  String.raw`for r in plain large; do hg init $r; [ $r = plain ] || printf '[lfs]\ntrack = all()\n' > $r/.hg/hgrc; for n in 1 2; do { seq 40; echo $n; } > $r/f; hg -R $r commit -qAm $n; done; hg -R $r bundle -q --base 0 $r.hg; hg -R $r debugstrip -q 1; done
  hg -R plain unbundle -q large.hg; hg -R large unbundle -q plain.hg
  for r in plain large; do hg -R $r verify -q; hg -R $r cat -r 1 $r/f | tail -1; done`,
  "[extensions]\nlfs =\n[lfs]\nurl = null://\n",
);

test("a file that changes twice in one second never keeps its size and time", () => {
  const sandbox = new Sandbox();
  const stamps = sandbox.run(`hg init; for n in 0 1; do echo $n > f; hg commit -qAm $n; done
    for n in 0 1 0 1 0 1; do hg bookmark -f -r $n x; stat -c '%Y %Z' .hg/bookmarks; done`);
  expect(new Set(stamps.trim().split("\n")).size).toBe(6);
});
