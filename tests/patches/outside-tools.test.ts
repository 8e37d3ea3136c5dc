import { transcriptTest } from "../support/compare.ts";

const EXTENSIONS = "[extensions]\nextdiff =\ntransplant =\neol =\n";

transcriptTest(
  "extdiff runs a tool for each file, asks first, and keeps edits to the working copy",
  `hg init; echo a > a; change b base; echo 1 >> a; echo 2 >> b
  hg extdiff -p cat --per-file; answer 'n y' extdiff -p cat --per-file --confirm; hg same a; hg same -r 0 -r 0
  hg extdiff -p sh -o -c -o 'echo edited >> $1/a' > /dev/null; cat a
  hg extdiff -c 0 -r 0 # refused
  hg commit -m second; hg extdiff -p cat -c 1 a`,
  `${EXTENSIONS}[extdiff]\ncmd.same = cmp\nopts.same = -s\n`,
);

transcriptTest(
  "transplant takes a whole branch, leaves some out, or asks about each changeset",
  `hg init; change a base; change b one; change c two; change d three; hg update -q 0; change e own
  answer '? p y n c' transplant -b 3; graph
  hg update -q 4; answer 'y q' transplant -b 3; hg id -n
  hg transplant -a -b 3 -p 2; hg log -r 'transplanted()' -T '{rev} {desc}\\n'
  hg transplant # refused
  hg transplant -a # refused
  hg transplant -a -b 3 1 # refused
  hg transplant --continue -a # refused`,
  EXTENSIONS,
);

transcriptTest(
  "import can hand the patch to another program",
  `hg init; seq 9 > a; hg commit -qAm base; sed -i s/5/five/ a; hg diff > .hg/patch; hg revert -qC a
  hg import -m patched .hg/patch; hg export
  hg update -q 0; sed -i s/5/other/ a; hg commit -qm other; hg import -m again .hg/patch # refused`,
  "[ui]\npatch = patch\n",
);

transcriptTest(
  "a hunk can be edited before it is committed",
  `hg init; seq 9 > a; hg commit -qAm base; sed -i 's/^2$/two/; s/^3$/three/' a
  HGEDITOR="sed -i 's/^+two/+edited/; /^+three/d'" answer 'e' commit -i -m part a > /dev/null; hg cat a; cat a
  HGEDITOR=false answer 'e n n' commit -i -m part a | tail -n 3
  HGEDITOR="sed -i 's/^@@.*/&\\n&/'" answer 'e' commit -i -m part a > /dev/null # refused
  hg log -T '{desc} '`,
);
