import { transcriptTest } from "../support/compare.ts";

transcriptTest(
  "merge chooses the other head, or says why it cannot",
  `hg init; change a base; hg merge # refused
  change a one; hg update -q 0; hg merge # refused
  change b two; hg merge 0 # refused
  hg merge -P; hg update -q 0; hg merge # refused
  change c three; hg merge # refused
  hg bookmark -r 1 x; hg bookmark -r 2 y; hg merge # refused
  hg bookmark mine; hg merge # refused
  hg bookmark -r 1 mine@one; hg merge; hg merge # refused
  hg merge --abort 1 # refused
  hg merge --abort; hg merge --abort # refused
  hg bookmark -r 2 mine@two; hg merge # refused
  hg bookmark -i; hg branch -q side; hg commit -m side; hg merge # refused
  echo dirty > a; hg merge 1 # refused
  hg merge -f 2; hg status`,
);

transcriptTest(
  "a merge with two best ancestors takes each file from the one that explains it",
  `hg init; echo 0 > a; echo 0 > b; echo 0 > gone; change c base
  echo 1 > a; hg remove gone; change new left; hg update -q 0; echo 2 > b; change c right
  hg merge -q 1; hg commit -m first; echo 3 > a; hg commit -m more
  hg update -q 1; hg merge -q 2; hg revert -q -r 0 gone; hg commit -m second; echo 4 > b; change c last
  hg merge -v 4; hg status; cat a b c
  hg update -qC .; hg merge 4 --config merge.preferancestor=1; hg resolve -l`,
);

transcriptTest(
  "renames are followed by guessing, or not at all, when the settings say so",
  `hg init; mkdir d; seq 9 > d/a; seq 20 29 > b; hg commit -qAm base; hg rename -q d e; hg rename b c; hg commit -m moved
  hg update -q 0; sed -i s/1/one/ d/a b; hg commit -qm edited; hg phase -p 1; hg update -q 1
  hg graft 2 --config experimental.copytrace=heuristics; hg status --change .; hg update -q 1
  hg merge 2 --config experimental.copytrace=heuristics --config experimental.copytrace.movecandidateslimit=0 | sort; hg update -qC 1
  hg merge 2 --config experimental.copytrace=off; hg resolve -l`,
);
