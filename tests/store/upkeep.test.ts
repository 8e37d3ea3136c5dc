import { transcriptTest } from "../support/compare.ts";

transcriptTest(
  "debuglocks shows who holds the locks, and frees them",
  `hg init; hg debuglocks
  ln -s elsewhere:1 .hg/wlock; ln -s elsewhere:2 .hg/store/lock; hg debuglocks | sed 's/([0-9]*s)//'
  hg debuglocks -S # refused
  hg debuglocks -W; hg debuglocks -L; answer y debuglocks -s > /dev/null; hg debuglocks`,
);

transcriptTest(
  "files and folders of a group's repository get the permissions of its store",
  `hg init; chmod 2770 .hg/store; umask 077; change d/a base
  stat -c '%a %n' .hg/store/data .hg/store/data/d .hg/store/data/d/a.i .hg/store/00changelog.i .hg/dirstate d/a`,
);
