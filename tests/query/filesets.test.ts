import { transcriptTest } from "../support/compare.ts";
import { quoted, refusing } from "./history.ts";

/** A file of each kind, and then one in each state. */
const FILES = `hg init; mkdir d; seq 1000 > big; echo text > d/text; printf 'a\\0b' > binary; printf 'a\\r\\n' > dos
  printf 'caf\\351\\n' > latin; echo run > tool; chmod +x tool; ln -s big link; echo gone > gone; echo lost > lost
  echo ignored > .hgignore; hg commit -qAm base; hg copy big twin; echo more >> d/text; hg commit -m second
  echo more >> tool; hg remove gone; rm lost; touch new unknown ignored con.txt; hg add -q new con.txt`;

const selecting = (command: string, filesets: readonly string[]) =>
  filesets.map((fileset) => `${command} ${quoted(`set:${fileset}`)} | tr '\\n' ' '`).join("\n");

transcriptTest(
  "filesets select by state, kind, size and contents",
  `${FILES}
  ${selecting("hg status -An", [
    ...["modified() or added()", "removed() + missing()", "unknown() | ignored()", "clean() - d/*"],
    ...["binary() or exec() or symlink()", "hgignore()", "tracked() and not portable()", "eol(dos)"],
    ...["size('>1k')", "size('<=3')", "size('4 - 5')", "size(3.8k)", "size('<1') or size('>=3893')"],
    ...["grep('^more') or grep(r'b$')", "not encoding('utf-8') and clean()", "encoding(ascii) & eol(unix)"],
    ...["revs(1, modified())", "status(0, 1, added())", "revs('0:1', copied())", "path:d or 're:^l' or b*"],
  ])}
  ${selecting("hg files -r 1", ["copied()", "added() or modified()", "subrepo()", "size(5) and !exec()"])}`,
);

transcriptTest(
  "filesets know what a merge has resolved",
  `hg init; echo 0 > a; change b base; echo 1 > a; change b one; hg update -q 0; echo 2 > a; change b two
  hg merge -q; hg resolve -m a
  ${selecting("hg files", ["resolved()", "unresolved()"])}
  hg debugfileset -p parsed -p analyzed 'a or (b - size(1)) and not modified()'
  hg debugfileset -r 0 --all-files '*'; hg debugfileset -v 'a'`,
);

transcriptTest(
  "a mistake in a fileset is named",
  `hg init; change a base
  ${refusing(
    "hg files",
    [
      ...["", "a, b", "-a", "'a", "a b", "(a", "binary(1)", "binry()", "size(big)", "size()", "grep('(')"],
      ...["encoding(none)", "revs(0)", "status(0, 1)", "status('', 0, a)", "nokind:a", "'a'()"],
    ].map((fileset) => `set:${fileset}`),
  )}`,
);
