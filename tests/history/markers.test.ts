import { transcriptTest } from "../support/compare.ts";

const EVOLUTION = "[experimental]\nevolution = all\n";
const HISTORY = `hg init; hg debugbuilddag '+1:base +2 <base +1 <base +1 <base +1 <base +1'
  node() { hg log --hidden -r $1 -T '{node}'; }`;

transcriptTest(
  "markers are written, listed and deleted",
  `${HISTORY}
  hg debugobsolete -u Other -d '5 0' --flags 1 $(node 1) $(node 3); hg debugobsolete --record-parents $(node 2)
  hg debugobsolete $(node 3) $(node 4) $(node 5)
  hg debugobsolete abc # refused
  hg debugobsolete $(node 6) $(node 6) # refused
  hg debugobsolete --index; hg debugobsolete -Tjson -r 4; hg debugobsolete -r 4 --exclusive
  hg debugsuccessorssets --hidden 'all()'; hg debugsuccessorssets --hidden --closest 1
  hg log --hidden -G; hg log -r 1 # refused
  hg log -r 2 # refused
  hg bookmark -r $(node 2) seen --config experimental.directaccess=yes; hg bookmark -d seen
  hg update --hidden 3; hg summary; hg update -q 0
  hg debugobsolete --delete 0 --delete 2; hg debugobsolete; graph`,
  EVOLUTION,
);

transcriptTest(
  "divergence and orphans are found and explained",
  `${HISTORY}
  hg debugobsolete $(node 1) $(node 3); hg debugobsolete $(node 1) $(node 4); hg debugobsolete $(node 5) $(node 6)
  hg phase -p --hidden 5; for rev in 2 3 6; do hg debugwhyunstable $rev; done
  hg log -G -T '{rev} {instabilities} {obsfate}\\n'; hg update -q 2; hg summary; hg update -q 1; hg update
  hg init other; hg push other -r 2 # refused
  printf '[experimental]\\nbundle2-output-capture = yes\\n' > other/.hg/hgrc; hg push -f other; hg -R other debugobsolete
  hg debugobsolete $(node 3) $(node 1); hg debugsuccessorssets --hidden 1 3`,
  EVOLUTION,
);

transcriptTest(
  "markers of the first format are read and written",
  `${HISTORY}
  hg debugobsolete -d '5 -60' $(node 3) $(node 4); hg debugobsolete --record-parents $(node 2)
  hg debugobsolete; od -An -tx1 .hg/store/obsstore; graph`,
  `${EVOLUTION}[format]\nobsstore-version = 0\n`,
);
