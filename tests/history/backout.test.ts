import { expect, test } from "vitest";
import { transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const LINE = "hg init; change a base; change b one; change a two; change c three";

transcriptTest(
  "backout commits the reversal of the parent or of an older changeset",
  `${LINE}
  hg backout .; hg status --change .
  hg backout -r 2 -m undone -u Other -d '3 0'; cat a
  hg backout --no-commit 1; hg status; hg commit -m manual
  hg backout 1
  HGEDITOR='sed -i 1s/^/edited-/' hg backout -e -m again tip
  hg log -T '{rev}:{node|short} {user} {date} {files} {desc}\\n'`,
);

transcriptTest(
  "backout --merge commits on the changeset and leaves a merge",
  `${LINE}
  hg bookmark mark; hg branch -q line; hg commit -qm line
  hg backout --merge 1; hg status; graph; hg commit -m merged
  change a four
  hg backout --merge 2; hg resolve -l; cat a
  hg merge --abort; hg backout --merge -t :other 2 -m second; cat a; graph`,
);

transcriptTest(
  "a backout that conflicts is left for the user",
  `${LINE}
  change a four
  hg backout 2; hg resolve -l; cat a; hg summary
  hg resolve -t :other a; hg commit -m resolved; cat a
  hg update -q 4; hg backout -t :local 2; hg status`,
);

transcriptTest(
  "backout takes renames back, and needs a parent for a merge",
  `hg init; change a base; hg rename a b; hg commit -m renamed; change c later
  hg backout 1; hg export --git
  hg update -q 0; change d side; hg merge -q; hg commit -m merge
  hg backout . # refused
  hg backout --parent 0 . # refused
  hg backout --parent 4 .; hg manifest
  hg backout --parent 3 5; hg manifest`,
);

transcriptTest(
  "backout refuses what it cannot reverse",
  `${LINE}
  hg backout # refused
  hg backout 1 -r 2 # refused
  hg backout 0 # refused
  hg backout --parent 0 1 # refused
  hg backout --merge --no-commit 1 # refused
  hg backout --commit --no-commit 1 # refused
  hg backout -d never 1 # refused
  hg update -q 1; hg backout 2 # refused
  echo dirty > a; hg backout 1 # refused`,
);

test("backout --merge keeps what is saved during its editor, in a tracked file or where one will be", () => {
  const output = new Sandbox().run(`hg init; echo 1 > a; echo 1 > b; hg commit -qAm 0
    echo 2 > a; hg commit -m 1; echo 1 > later; hg commit -qAm 2
    HGEDITOR='echo mine > b; echo also > later; true' hg backout -q --merge 1 2>&1; cat b.orig later.orig b later`);
  const warning = (path) => `${path} was saved during the backout: that version is kept as a backup\n`;
  expect(output).toBe(
    `${warning("b")}${warning("later")}later: replacing untracked file\nmine\nalso\n1\n1\n`,
  );
});
