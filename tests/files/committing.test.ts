import { transcriptTest } from "../support/compare.ts";

const FILES = "hg init; mkdir d; echo a > a; echo b > d/b; hg commit -qAm base";

transcriptTest(
  "commit refuses bad users, dates, messages and names",
  `${FILES}
  hg commit -m nothing; rm a; hg commit -m missing; hg revert -q a; echo more >> a
  hg commit # refused
  hg commit -m x -l a # refused
  hg commit -l nothing # refused
  hg commit -m x -u '' --config ui.username= # refused
  hg commit -m x -u "$(printf 'two\\nlines')" # refused
  for date in never '1 99999' '99999999999 0' '2001-02-30'; do hg commit -m x -d "$date"; done # refused
  hg commit -m x d # refused
  touch u; hg commit -m x u # refused
  HGEDITOR=false hg commit # refused
  touch "$(printf 'new\\nline')"; hg add # refused
  rm new*; echo from input | hg commit -v -l - -d '2001-02-03 04:05 +0130'; hg log -r . -T '{date} {desc}\\n'
  hg commit -m empty --config ui.allowemptycommit=1; hg id -n`,
);

transcriptTest(
  "commit shows what it will record in the editor, and closes branches",
  `${FILES}
  hg bookmark mark; hg branch -q side; hg copy a c; hg remove d; echo more >> a
  HGEDITOR=cat hg commit -e -m text
  hg commit --close-branch -m closed; hg commit --close-branch -m again # refused
  change a reopened; echo x >> a; hg update -qC 1; hg commit --close-branch -m inner # refused
  hg commit --force-close-branch -m inner
  hg update -q 0; change e other; hg merge -q 1; hg commit -m partial a # refused
  HGEDITOR=cat hg commit -e -m merge; graph
  echo x >> a; HGEDITOR=true hg commit --config 'committemplate.changeset=same\\n' # refused
  printf 'echo kept > $1; echo "HG: ------------------------ >8 ------------------------" >> $1; echo cut >> $1' > .hg/editor
  HGEDITOR='sh .hg/editor' hg commit; hg log -r . -T '{desc}\\n'`,
);

transcriptTest(
  "amend keeps copies, bookmarks and both parents, and refuses what others depend on",
  `${FILES}
  hg rename a b; echo c > c; hg commit -qAm second; hg bookmark mark
  hg commit --amend -m second; hg rename b e; hg remove c; hg commit --amend -u Other -d '5 0'; hg export --git
  hg branch -q side; hg commit -q --amend --secret; graph
  hg update -q 0; hg commit --amend -m no # refused
  change f other; hg merge -q mark; hg commit --amend # refused
  hg commit -m merge; echo more >> e; hg rename f g; hg commit -q --amend -m better; hg log -r . -C -v
  hg phase -p .; hg commit --amend -m no # refused`,
);

transcriptTest(
  "dates are read in many spellings, and as ranges",
  `for date in '2006-02-01 13:00:30' '2006-02-01T13:00:30Z' '2006-02-01 1:00PM -0500' '02/01/06' 'Feb 1 2006' '2006-02-01 13:00 +0530' 'Wed Feb 01 13:00:30 2006 GMT' '1000000 -3600'; do hg debugdate "$date"; done
  hg debugdate -e 2006; hg debugdate -e 'Feb 2006'; TZ=EST5EDT hg debugdate '2006-07-01 12:00'
  hg init; for date in 2005-12-31 '2006-02-01 13:00:30' 2006-02-28 2007-01-01; do echo $date > a; hg commit -qAm x -d "$date"; done
  for range in '<2006-02' '>2007' 2006 '2005 to Jan 2006' -3 '2006-02-01 13:00'; do hg log -d "$range" -T '{rev} '; echo; done
  for range in ' ' '<' '>' -x --3 soon; do hg log -d "$range"; done # refused`,
);
