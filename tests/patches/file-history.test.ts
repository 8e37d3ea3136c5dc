import { transcriptTest } from "../support/compare.ts";

const HISTORY = `hg init; printf 'one\\ntwo\\nthree\\n' > a; printf '\\0' > bin; hg commit -qAm base -u Ann
  sed -i 's/two/two  /; s/three/3/' a; hg commit -m tidy -d '100000 0'; hg rename a b; echo four >> b; hg commit -m moved
  hg update -q 0; sed -i '1i zero' a; hg commit -qm side; hg merge -q; hg commit -m merge; echo five >> b`;

transcriptTest(
  "annotate shows any columns, skips changesets and includes uncommitted lines",
  `${HISTORY}
  hg annotate -udfncl b; hg annotate -qd b; hg annotate -vu --no-follow b; hg annotate -r 'wdir()' -nc b
  hg annotate --skip 1 b; hg annotate -w b; hg annotate bin; hg annotate -Tjson -r 0 -un a
  hg annotate -T '{lines % "{rev} {user|user} {lineno} {line}"}' b
  hg annotate # refused
  hg annotate -ul b # refused`,
);

transcriptTest(
  "grep searches the working copy, one changeset or all changes",
  `${HISTORY}
  hg grep -n 'f.*'; hg grep -r 0 -i ONE; hg grep --diff -nud 't'; hg grep --diff -l zero; hg grep --all-files -r 1:2 3
  hg grep --diff -Tjson zero; hg grep --color=debug o; hg grep -0 five | tr '\\0' '|'; hg grep nothing
  hg grep --diff --all-files x # refused`,
);
