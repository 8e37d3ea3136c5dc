import { transcriptTest } from "../support/compare.ts";

const HISTORY = `hg init r; cd r; change a base; hg branch -q side; change b one; hg tag v1; hg bookmark mark
  hg update -q 0; change a two`;

transcriptTest(
  "identify, parents, heads and tip describe changesets",
  `hg identify # refused
  ${HISTORY}
  hg identify; hg identify -r mark; hg identify -r 1 -Tjson; hg identify --debug -r null; hg identify -r 'wdir()' -n
  hg merge -q side; hg identify -nibtB; hg identify -T '{id} {dirty} {parents % "{rev} "}\\n'; hg parents -q; hg parents -q b
  hg commit -m merge; hg parents -qr 4; hg parents -qr 3 a; hg parents nothing # refused
  hg parents 'glob:*' # refused
  hg heads -q; hg heads -qt; hg heads -qr 1; hg heads -qa; hg heads -r 3 side; hg tip -p
  cd ..; hg identify r; hg identify -r side -B r; hg -R r root -Tjson; hg init empty; hg -R empty heads; hg -R empty summary`,
);

transcriptTest(
  "summary tells of changes, merges, phases and other repositories",
  `${HISTORY}
  hg clone -qr 1 . ../other; hg -R ../other bookmark theirs; (cd ../other; change z theirs)
  hg rename a moved; hg copy moved twin; touch new unknown; hg add new; hg summary; hg summary -q
  hg update -qC 1; hg summary --remote --config paths.default=../other
  hg branch -q fresh; hg summary; hg commit -sm fresh; hg commit --close-branch -m closed; hg summary
  hg update -q 0; change a clash; hg merge -q 3; hg summary; hg update -qC null; hg summary`,
);

transcriptTest(
  "branch names are checked, reset and changed afterwards",
  `${HISTORY}
  for name in tip 12 a:b ' '; do hg branch "$name"; done # refused
  hg branch new; hg branch -C; hg branch
  hg branches; hg branches -a; hg branches -q -r 1; hg branches -Tjson; hg branches --color=debug
  hg branch -r 3 # refused
  hg branch -r 1 other # refused
  hg branch -r 3 side # refused
  hg branch -r '1+2' other; graph
  echo dirty > a; hg branch -r . third # refused`,
);

transcriptTest(
  "bookmarks are checked, listed, renamed and deactivated",
  `hg init e; hg -R e bookmarks; hg -R e bookmark -i
  ${HISTORY}
  for name in tip 12 a:b ' '; do hg bookmark "$name"; done # refused
  hg bookmark -d # refused
  hg bookmark -r 0 # refused
  hg bookmark -m mark # refused
  hg bookmark -m mark a b # refused
  hg bookmark -m nothing new # refused
  hg bookmark -d -r 0 mark # refused
  hg bookmark -i; hg bookmark -d . # refused
  hg bookmark one two; hg bookmark -m one two # refused
  hg bookmark -fm one two; hg bookmark -l two; hg bookmark -l nothing # refused
  hg bookmark -r 0 low; hg bookmark low; hg bookmark -f -r 0 low; hg bookmark -i two; hg bookmarks -q
  hg bookmark "$(hg id -ir 0)"; hg update mark; hg update 0; hg bookmarks --color=debug
  echo 'not a line' >> .hg/bookmarks; hg bookmarks -q`,
);

transcriptTest(
  "tags are checked, and the newest head decides between them",
  `${HISTORY}
  for name in tip 12 a:b ' '; do hg tag "$name"; done # refused
  hg tag x x # refused
  hg tag --remove nothing # refused
  hg tag -l --remove v1 # refused
  hg tag -r null x # refused
  HGEDITOR=cat hg tag -e -f -r 0 -m moved -u Other -d '4 0' v1; hg tags; hg tags -Tjson; hg tags -q --debug
  echo junk >> .hgtags; hg tag y # refused
  hg commit -m junk; hg tags; hg update -q 0; hg tag y # refused
  hg update -q default; hg merge -t :local -q side; hg tag y # refused
  hg update -qC .; hg tag --config experimental.hook-track-tags=1 --config 'hooks.txnclose=cat .hg/changes/tags.changes' -f v1 z`,
);

transcriptTest(
  "phase shows and moves phases",
  `${HISTORY}
  hg phase; hg phase -pd 0 # refused
  hg phase -p 1; hg phase -p 1; hg phase -d 0:2; hg phase -fsv 3; hg phase 'all()'
  echo more >> a; hg commit -qm x --config phases.new-commit=secret; hg phase`,
);
