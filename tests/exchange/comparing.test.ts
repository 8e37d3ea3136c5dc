import { transcriptTest } from "../support/compare.ts";

/** Each of the two repositories has a changeset and a bookmark that the other lacks. */
const PAIR = `hg init a; cd a; change f base; hg bookmark -i shared; hg clone -q . ../b
  change f theirs; hg bookmark -f shared; hg bookmark -i theirs; hg branch -q side; change g side
  cd ../b; change h ours; hg bookmark ours`;

transcriptTest(
  "incoming and outgoing show what would travel",
  `${PAIR}
  hg incoming -n -l 1; hg incoming -G -T '{desc}\\n'; hg incoming -q -b default -p; hg incoming -q '../a#side' --stat
  hg incoming -q --bundle ../in.hg; hg log -R ../in.hg -G -T '{desc} {phase}\\n'; hg incoming -q ../in.hg
  hg outgoing -p; hg outgoing -G -T '{desc}\\n'; hg outgoing -r 0; hg outgoing -B; hg incoming -B
  hg phase -fs .; hg outgoing; hg push
  hg init ../c; (cd ../c; change x unrelated); hg incoming ../c # refused
  hg incoming -qf ../c; hg outgoing nowhere # refused
  hg pull -r nothing # refused
  hg pull -B nothing # refused
  answer n pull --confirm # refused
  hg pull -u -b side; hg debugdiscovery ../a | grep 'common heads:'`,
);

transcriptTest(
  "paths are listed without passwords, and can stand for other paths",
  `hg init a; hg init b; hg init c; cd a; change f base; hg push # refused
  printf '%s\\n' '[paths]' 'web = http://me:secret@localhost/r' 'b = ../b' 'b:pushrev = 0' 'c = ../c' 'alias = path://b' > .hg/hgrc
  printf '%s\\n' 'both = path://b, path://c' 'both:multi-urls = yes' >> .hg/hgrc
  hg paths; hg paths -q; hg paths web; hg paths nothing; hg paths -Tjson b
  change f second; hg push alias; hg push both; hg pull both
  hg push x --config paths.x=path://nothing # refused
  hg push x --config paths.x=path://alias # refused`,
);

transcriptTest(
  "a peer answers questions about its changesets and keys",
  `${PAIR}
  known=$(hg log -r 0 -T '{node}'); new=$(hg log -r 1 -T '{node}')
  hg debugknown ../a $known $new; hg debugpeer ../a; hg debugwireargs ../a one two --three 3
  for space in namespaces bookmarks phases; do hg debugpushkey ../a $space; done
  hg debugpushkey ../a bookmarks fresh '' $known; hg debugpushkey ../a bookmarks shared $known ''
  hg debugpushkey ../a bookmarks fresh $known ''; hg debugpushkey ../a phases $(hg -R ../a log -r 1 -T '{node}') 1 0
  hg debugpushkey ../a phases $known 0 1; hg -R ../a phase 1; hg -R ../a bookmarks
  hg debuggetbundle ../a ../got.hg -C $known -t none; hg debugbundle --all ../got.hg`,
);

transcriptTest(
  "hooks can refuse a push, and hear its variables",
  `${PAIR}
  printf '%s\\n' '[push]' 'pushvars.server = yes' '[phases]' 'publish = no' '[hooks]' 'pretxnchangegroup = echo $HG_USERVAR_WHY; test -n "$HG_USERVAR_WHY"' > ../a/.hg/hgrc
  hg push -f # refused
  hg push -f --pushvars WHY=urgent --publish; hg phase .
  hg push --all-bookmarks -B ours # refused
  hg push -B .; hg bookmark -d ours; hg push -B ours; hg -R ../a bookmarks
  hg push -r 'none()' # refused
  hg push --config commands.push.require-revs=1 # refused
  hg init ../c; hg phase -fd 0; hg push ../c --config experimental.auto-publish=abort # refused
  hg push ../c --config experimental.auto-publish=warn`,
);
