import { evolveTranscript } from "./support.ts";

evolveTranscript(
  "prune, fold, metaedit, pick and rewind",
  `hg init; add a b c d e; hg phase -p 0; hg bookmark mark
  hg prune 0 # refused
  hg prune 3 4 -s 1 # refused
  hg prune . -n gone -u Other -d '5 0'; hg bookmark; hg bookmark -d mark
  hg fold --exact 1 3 # refused
  hg fold --from . || hg fold --exact 1 2 -n joined
  hg evolve; hg evolve --list; hg evolve --any --dry-run; hg evolve --any
  echo edit >> a; hg metaedit -m reworded -u Other --config devel.default-date='7 0'; hg status; hg revert -q --no-backup a
  hg update -q 0; add f; hg pick 5; hg pick 7; state
  hg rewind --dry-run; hg rewind --exact; hg rewind --hidden --to 4; state
  hg obslog --all; hg obslog --no-origin --no-graph --hidden -r 5
  hg log --hidden -T '{rev} {obsfate} | {obsorigin} | {precursors} {troubles}\\n'
  hg log --hidden -q -r 'sort(predecessors(tip) + successors(2) + allsuccessors(3) + allpredecessors(9) + suspended())'`,
);

evolveTranscript(
  "amend, uncommit, split, fixup, next and previous",
  `hg init; add a; seq 10 > n; echo c > c; change b b; add d; hg previous
  hg uncommit # refused
  hg uncommit c -n note; hg status; hg pstatus; hg amend -U -m again; hg odiff --nodates
  HGEDITOR='sed -i s/^+5/+five/' hg amend --patch; hg obslog --patch -r . | head -16
  hg amend --extract --all; hg amend; hg split --no-interactive n > /dev/null
  hg next --no-evolve; hg next --dry-run; hg next; hg next
  echo more >> b; hg fixup .^ -q; hg evolve; hg evolve --update; hg log -G -T '{node|short} {files}\\n'
  hg update --hidden 1; hg parents -q; hg evolve`,
);

evolveTranscript(
  "orphans of merges, and of what was pruned, go to the right place in the right order",
  `hg init; add a b; hg update -q 0; add c; hg merge -q 1; hg commit -m merge; add d; hg update -q 2; add e
  hg update -q 1; echo x >> b; hg amend; hg update -q 2; echo x >> c; hg amend
  hg evolve --no-all # refused
  hg evolve -r 4; hg evolve --any; state
  hg prune -q 6; hg evolve --any --update; state`,
);

evolveTranscript(
  "divergence is settled, beside public changesets too",
  `hg init content; cd content; add a b c; hg update -q 1; hg amend -qm b1 -u One; hg evolve -q
  rival 1; echo y > y; diverge amend -qA -u Two; diverge pick --hidden -q 2; hg evolve --list -r 3
  hg evolve --content-divergent --any | grep -v 'files updated'; state
  rival 10; echo x > x; hg amend -qA; hg phase -p .; rival 10; echo z > z; diverge amend -qA
  hg evolve --content-divergent -q; graph; cd ..
  hg init phase; cd phase; add a b; hg update -q 0; add c; hg pick -q 1; echo x >> b; hg amend; hg phase -p --hidden 1
  hg evolve; hg evolve --list; hg evolve --phase-divergent; state`,
);
