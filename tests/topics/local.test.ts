import { topicTranscript } from "./support.ts";

topicTranscript(
  "a topic is started, listed, numbered, named in revsets and fades",
  String.raw`
  hg init; add a; hg phase -p .; hg topics --current
  hg topics 'a b' # refused
  hg topics foo; hg stack; hg summary; hg commit -m empty
  echo b > b; hg add b; HGEDITOR=cat hg commit -e -m b | grep topic; add c
  hg log -l1; hg export . | grep EXP; hg topics -Tjson; hg stack -v --color=debug
  hg update s0; hg update t2; add d; hg update 0; add e; hg branches; hg update foo; hg stack; hg topics -v
  hg log -r 'stack() + s0' -T '{rev} {topicidx} {topics} {namespaces|json}\n'
  list() { for revset; do hg log -r "$revset" -T '{rev} '; echo; done; }
  list 'head()' 'ngtip(.) + topic("re:^f") - topic(5)' '.#s[-1] + .#stack[0] + 5#stack' '2#t[-1:1]' 'named(topics)'
  hg update s9 # refused
  hg merge; hg commit -m merge; hg stack -Tjson | grep -v node; hg merge -q; hg commit -m again; hg stack
  hg phase -p .; hg topics --age; hg update .; hg commit -m flagged -t other; show -l2`,
);

topicTranscript(
  "topics are kept by rewrites, and changed on purpose",
  String.raw`
  hg init; add a; hg phase -p .; add b -t foo; add c; hg update -q 0; add x -t bar; hg update -q 0; add z
  hg rebase -q -b foo; hg update bar; hg rebase -q -r 4 -d .; hg graft -q 'desc(b)'; show
  hg update -q 'desc(c)'; hg topics -r . baz; hg topics --clear; hg commit --amend -m bare; hg stack foo; show -l1
  hg update -q bar; hg export foo > .hg/patch; hg update -q 0; hg import -q .hg/patch; show -l1
  hg update -q 0; hg bookmark -q mark; add m; add n; hg debugcb --all; hg bookmarks
  hg update -q s1; hg commit --amend -m reworded; hg stack; hg topics; hg update -q s2; hg rebase -q -r . -d s1
  printf 'pick %s\nroll %s\n' $(hg log -r 'stack()' -T '{node} ') | hg histedit -q --commands -; show -l1`,
);

topicTranscript(
  "settings require topics, single heads and drafts",
  `
  hg init; add a; hg phase -p .; add b -t foo; hg update -q 0; set='--config experimental'
  hg merge foo # refused
  hg merge foo $set.topic.linear-merge=allow-from-bare-branch
  hg commit -m merge $set.topic-mode=enforce-all 2>&1 | head -1 # refused
  hg commit -qm merge $set.topic-mode=enforce; hg update -q 0; echo c > c; hg add c
  hg commit -m second $set.enforce-single-head=yes # refused
  hg commit -m second; hg update -q foo
  hg merge # refused
  hg phase -p . $set.topic.allow-publish=no # refused`,
);
