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

transcriptTest(
  "hooks see the peer in the transaction's name, and a share sees its source's pending bookmarks",
  `hg init a; cd a; change f 1; hg init ../b; hg share -qB . ../share
  hg -R ../b pull -q . --config hooks.pretxnopen='echo $HG_TXNNAME'
  hg bookmark x --config hooks.pretxnclose='hg -R ../share bookmarks; hg -R ../b bookmarks'`,
  "[extensions]\nshare =\n",
);

transcriptTest(
  "nothing behind a link is in the working copy, and a link that loops can be renamed",
  `hg init r; cd r; change d/a a; ln -s d link; ln -s loop loop; hg commit -qAm links
  hg rename loop other; hg status -AC path:link/a other`,
);

transcriptTest(
  "formats that need a store are named when there is none",
  `hg init old --config format.usestore=no --config format.use-share-safe=yes --config format.bookmarks-in-store=yes
  hg share old new # refused`,
  "[extensions]\nshare =\n",
);

transcriptTest(
  "the debug commands that scripts call",
  `hg init r; cd r; change a a; change b b; hg tag t; hg update -q 0; hg copy a c; hg branch -q side; hg commit -m c
  hg merge -q 2; hg rename b e; hg debugp2copies; hg commit -m merge; hg debugp1copies -r 3
  hg debugdag -tb; hg debugdag --dots -s; hg debuglabelcomplete s; hg debugcomplete d; hg debugextensions
  hg debugtagscache | cut -c 1-42; hg debugfsinfo | grep link; answer x debuguiprompt -p 'well?'; hg debuguigetpass
  hg debugstrip -q 3; touch -d 2020-01-01 .hg/strip-backup/*; hg debugbackupbundle
  hg debugbackupbundle --recover $(hg debugbackupbundle -q | head -c 12); hg debugbackupbundle --recover 0`,
  "[extensions]\nrebase =\n",
);

transcriptTest(
  "merge.checkunknown acts on each step of a rebase",
  `hg init r; cd r; change a a; change b b; hg update -q 0; change c c; echo mine > b
  hg rebase -s 1 -d 2 --config merge.checkunknown=warn; hg status; cat b.orig; graph`,
  "[extensions]\nrebase =\n",
);
