import { transcriptTest } from "../support/compare.ts";

const LINE = "hg init; hg debugbuilddag -o '+16'; hg update -q";
const KINDS = `for kind in good bad skip current range pruned untested ignored goods bads; do hg log -r "bisect($kind)" -T '{rev} '; echo $kind; done`;

transcriptTest(
  "bisect halves the range until one changeset is left",
  `${LINE}
  hg bisect -b; hg bisect # refused
  hg bisect -g 0; hg id -n
  hg bisect -g; hg bisect -s; hg bisect -b
  ${KINDS}
  hg log -r 6:13 -T '{rev} {bisect} {bisect|shortbisect}\\n'; hg status -v; cat .hg/bisect.state
  hg bisect -b
  hg bisect -e # refused
  hg bisect -r; ls .hg/bisect.state`,
);

transcriptTest(
  "bisect finds a fix, and names every candidate when some were skipped",
  `${LINE}
  hg bisect -U -b 2; hg bisect -U -g 8; hg id -n
  hg bisect -U -s '4:6'; hg bisect -U -b 3; hg bisect -U -g 7
  hg bisect -r; hg bisect good 1; hg bisect bad 2
  hg bisect -g 2 # refused
  hg bisect -r; hg bisect -g -b # refused
  hg bisect 1 2 # refused
  hg bisect -g 0; echo dirty > of; hg bisect -b 9 # refused`,
);

transcriptTest(
  "bisect --command runs the search by itself",
  `${LINE}
  verdict='n=$(hg id -nr $HG_NODE); [ $n = 7 ] && exit 125; [ $n -lt 11 ]'
  hg bisect -U -c true # refused
  hg bisect -g 0; hg bisect -b 15; hg bisect -c "$verdict"; hg id -n
  hg bisect -r; hg bisect -g 0; hg bisect -U -b 15; hg bisect -U -c "$verdict"; hg id -n
  hg bisect -r; hg bisect -g 0; hg bisect -c "$verdict" 14
  hg bisect -r; hg bisect -c 'exit 127' # refused
  hg bisect -c true 'none()' # refused
  hg bisect -c true # refused`,
);

transcriptTest(
  "bisect extends the search into the other side of a merge",
  `hg init; hg debugbuilddag '+2:fork +3:left <fork +3 /left +2 $ +1'
  hg bisect -g 3; hg bisect -b 10; hg bisect -b; hg bisect -g
  ${KINDS}
  hg bisect --extend; hg bisect -g; hg bisect -g; hg bisect -b
  hg bisect -r; hg bisect -g 11; hg bisect -b 2 # refused`,
);

transcriptTest(
  "among many crossing merges, bisect and ancestor() choose as Mercurial does",
  `hg init; awk 'BEGIN { printf "+6"; for (i = 6; i < 120; i++) printf " *%d/%d", 1 + i % 3, 4 + (i * i) % 3 }' | hg debugbuilddag
  hg bisect -U -g 0; hg bisect -U -b tip; hg bisect -U -g 61; hg bisect -U -b 97; hg bisect -U -s '70:85'
  for set in '40:' 'reverse(40:)' '20 + 50:90 + 19 + 60:'; do hg log -r "ancestor($set)" -T '{rev}\\n'; done`,
);
