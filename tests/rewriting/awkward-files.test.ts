import { expect } from "vitest";
import { comparisonTest } from "../support/compare.ts";
import { expectSameRewrite } from "./support.ts";

const LONG_PATH = `${"A Long Folder.d/".repeat(8)}aux.TXT`;

const HISTORY = `
latin1=$(printf 'caf\\351.txt')
seq 1 20 > poem; seq 1 20 > "$latin1"; echo 'echo hi' > run.sh; hg commit -qAm base
sed -i 's/^1$/one/' poem "$latin1"; hg commit -qm upstream; hg bookmark -i main
hg update -q 0; hg bookmark work
hg rename poem 'стих 詩'; chmod +x run.sh; hg commit -qm rename
ln -s 'стих 詩' link; printf 'a\\000\\377\\001\\n' > blob; printf '\\001\\nlooks like metadata' > tricky
hg commit -qAm special -u 'Zoë <zoe@example.com>'
change '${LONG_PATH}' long
sed -i 's/^20$/twenty/' 'стих 詩' "$latin1"; hg commit -qm 'édit'
hg phase -fs .
`;

comparisonTest("rebase gives Mercurial's output and hashes with awkward files", () => {
  const output = expectSameRewrite(
    HISTORY,
    "hg rebase -d main\nhg status\nhg log -f -T '{desc}\\n' 'стих 詩'",
  );
  expect(output).toContain("saved backup bundle");
});

comparisonTest("a collapse keeps the rename", () => {
  const output = expectSameRewrite(HISTORY, "hg rebase -d main --collapse -m all\nhg annotate 'стих 詩'");
  expect(output).toContain("0: 2\n");
});

comparisonTest("histedit gives Mercurial's output and hashes with awkward files", () => {
  const output = expectSameRewrite(
    HISTORY,
    `printf 'mess 4\\npick 2\\nfold 5\\npick 3\\n' > ../plan
     HGEDITOR='sed -i 1s/^/new:/' hg histedit 2 --commands ../plan
     hg status
     hg annotate 'стих 詩'`,
  );
  expect(output).toContain("saved backup bundle");
});
