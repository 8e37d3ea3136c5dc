import { transcriptTest } from "../support/compare.ts";

const REBASE = "[extensions]\nrebase =\n";
const MARKERS = `${REBASE}[experimental]\nevolution = all\n`;
/** 1 and 2 are upstream, and 3 and 4 fork from 0. */
const FORK =
  "hg init; change a base; change b up; change c upper; hg update -q 0; change d one; change e two";

transcriptTest(
  "rebase says why there is nothing to do, and refuses what makes no sense",
  `${FORK}
  hg rebase -r 'none()' -d 2; hg rebase -s 'none()' -d 2; hg rebase -b 'none()' -d 2
  hg rebase -b 2 -d 2; hg rebase -b 1 -d 2; hg rebase -b 2 -d 1; hg rebase -d .; hg rebase -d 3; hg rebase -s 3 -d 0
  hg rebase -s 3 -d 4 # refused
  hg rebase -r 3 -d 2 # refused
  hg rebase -s 3 -b 3 # refused
  hg rebase -m text # refused
  hg rebase --continue # refused
  hg rebase --abort --collapse # refused
  hg rebase --abort -d 2 # refused
  hg rebase --stop # refused
  hg rebase -i # refused
  hg rebase --config commands.rebase.requiredest=1 # refused
  hg phase -p 3; hg rebase -d 2 # refused
  hg update -q 0; hg rebase -d 2; graph`,
  REBASE,
);

transcriptTest(
  "an aborted rebase puts everything back, unless its results have been published",
  `${FORK}; change b clash; hg bookmark mark
  hg rebase -d 2; hg summary; hg rebase -d 1 # refused
  hg rebase --stop # refused
  hg rebase --continue # refused
  hg rebase --abort; graph; hg bookmarks
  hg rebase -q -d 2; hg phase -p 6; hg rebase --abort; graph`,
  REBASE,
);

transcriptTest(
  "rebase moves merges, and collapses what it has copied",
  `${FORK}; hg merge -q 1; hg commit -m merge; change f last; hg update -q 0; change g apart
  hg rebase -k -s 3 -d 2; hg rebase -k -s 3 -d 7
  hg rebase -k -r 1+3:6 -d 7; hg rebase -k -s 8 -d 7 --collapse; graph; hg log -r tip -T '{desc}\\n{files}\\n'
  hg rebase -k -r 5 -d 7 # refused`,
  REBASE,
);

transcriptTest(
  "rebase skips what has a successor in the destination, or none",
  `${FORK}; change f three; change g four; node() { hg log --hidden -r $1 -T '{node}'; }
  hg rebase -q -r 3 -d 1; hg debugobsolete -q $(node 5); hg bookmark -r 5 pruned
  hg rebase -s 3 -d 7; graph
  hg update -q 8; hg commit -q --amend -m amended; hg rebase -r 8+9+10 -d 2; graph`,
  MARKERS,
);

transcriptTest(
  "pull --rebase refuses uncommitted changes, and only updates where there is nothing to move",
  `hg init up; cd up; change a base; hg bookmark mark; hg clone -q . ../down; change b new; cd ../down; hg update -q mark
  echo dirty > a; hg pull --rebase # refused
  hg revert -qC a; hg pull -q --rebase; graph; hg pull --rebase
  (cd ../up; change c newer); hg bookmark -i; change d mine; hg pull --rebase -t :local; graph`,
  REBASE,
);
