import { transcriptTest } from "../support/compare.ts";

/** Revisions 1 to 3 are a side branch, whose second changeset conflicts with revision 4, the working copy's. */
const FORK = `hg init; change a base; change b one; change a two; change c three
  hg update -q 0; change a other`;
const DETAILS = "hg log -r '4:' -T '{rev}:{node|short} {user} {date} {extras} {files} {desc}\\n'";

transcriptTest(
  "graft records where a changeset came from, and takes a user, a date and a message",
  `${FORK}
  hg bookmark -r 1 mark; hg tag -l -r 1 label
  hg graft -n 1 3; hg id -n
  hg graft --log -u Other -d '5 0' 1
  HGEDITOR='sed -i 1s/^/edited-/' hg graft -e -U -r 3
  ${DETAILS}
  hg update -q 0; hg graft -q 5 -r 6; ${DETAILS}`,
);

transcriptTest(
  "graft skips ancestors, merges and what it has grafted before",
  `${FORK}
  hg graft 0
  hg graft 1; hg graft 1 3; hg graft 1
  hg graft --force 1
  hg update -q 3; hg graft 5 6
  hg update -q 0; change d aside; hg graft -q 1; hg graft 5
  hg merge -q -t :local 3; hg commit -m merge; hg update -q 4; hg graft tip
  hg graft --base 8 9 -t :other; hg status --change .
  graph`,
);

transcriptTest(
  "graft refuses what it cannot do",
  `${FORK}
  hg graft # refused
  hg graft --continue # refused
  hg graft --stop # refused
  hg graft --abort # refused
  hg graft --abort --stop # refused
  hg graft --abort --log # refused
  hg graft --no-commit -e 1 # refused
  hg graft -U -u me 1 # refused
  hg graft -D -d '0 0' 1 # refused
  hg graft nothing # refused
  echo dirty > a; hg graft 1 # refused`,
);

transcriptTest(
  "a graft that meets a conflict is continued with its options",
  `${FORK}
  hg graft --log -u Other -d '7 0' 1:3 # refused
  cat a; hg status -v; hg summary
  hg graft 3 # refused
  hg commit -m no # refused
  hg graft --continue # refused
  hg graft --continue 1 # refused
  echo both > a; hg resolve -m a
  hg graft --continue
  ${DETAILS}`,
);

transcriptTest(
  "a stopped graft keeps what is done, and an aborted one takes it back",
  `${FORK}
  hg graft -q 1:3 # refused
  hg graft --stop; graph; hg status
  hg update -q 4; hg graft -q 3 2 # refused
  hg abort -n; hg abort; graph; hg status
  hg graft -q 3 2 # refused
  hg phase -p .; hg graft --abort; graph`,
);

transcriptTest(
  "graft --no-commit gathers changes in the working copy",
  `${FORK}
  hg graft --no-commit 1 3; hg status; hg update -qC .; rm b c
  hg graft --no-commit 1:3 # refused
  hg resolve -t :other a; hg graft -c; hg diff; hg id -n`,
);

transcriptTest(
  "graft follows renames on both sides, and takes a merge tool",
  `hg init; seq 9 > a; echo x > x; hg commit -qAm base
  hg rename a b; sed -i s/1/one/ b; hg copy x y; hg commit -m renamed
  sed -i s/5/five/ b; chmod +x y; hg commit -m edited
  hg update -q 0; hg rename a c; sed -i s/9/nine/ c; hg commit -m elsewhere
  hg graft 2 -t :other; hg export --git
  hg update -q 0; sed -i s/1/uno/ a; hg commit -qm clash
  hg graft -t :local 1; hg export --git`,
);

transcriptTest(
  "--to grafts all or nothing, beside a working copy that has changes",
  String.raw`hg init; change a base; change b one; hg copy b c; change a two
  hg update -q 0; hg branch -q side; change d three; change a four; hg bookmark here; echo dirty >> d; hg branch -q next
  hg graft -r 1:2 --to 3 --log -u other; hg graft -r 1 --to . --config hooks.preupdate=false
  hg graft -r 1:2 --to 4 -u again # refused
  hg graft -r 2 --to 7 -t :other; hg graft -r 1 --to 6; hg graft -n -r 3 --to 0
  hg graft -r 1 --to 4 --no-commit # refused
  hg graft --continue --to 4 # refused
  graph; hg log -r 6 -T '{file_copies}\n'; hg summary; hg verify -q`,
);
