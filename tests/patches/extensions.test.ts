import { expect } from "vitest";
import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const EXTENSIONS = "[extensions]\ntransplant =\nabsorb =\nextdiff =\n";
const GRAPH = "hg log -G -T '{node|short} {transplanted|short} {desc}\\n'";
const BRANCHES = `hg init .; seq 9 > f; hg commit -qAm base
  sed -i s/1/one/ f; hg commit -qm one; hg mv f g; hg commit -qm moved; hg update -q 0`;

comparisonTest("transplant gives Mercurial's hashes and files", () => {
  expectSameAsMercurial(
    `${BRANCHES}; sed -i s/9/nine/ f; hg commit -qm nine
    hg transplant -v --log 1; hg transplant -a -b 2; ${GRAPH}; sort .hg/transplant/transplants`,
    EXTENSIONS,
  );
});

comparisonTest("either program finishes a transplant that the other began", () => {
  const graphs = [
    ["amalgam", "mercurial"],
    ["mercurial", "amalgam"],
  ].map(([first, second]) => {
    const sandbox = new Sandbox(EXTENSIONS);
    sandbox.run(`${BRANCHES}; sed -i s/1/uno/ f; hg commit -qm uno`);
    expect(sandbox.attempt("hg transplant 1 2", first).status).toBe(255);
    return sandbox.run(`sed -i s/uno/one/ f; hg transplant --continue; ${GRAPH}`, second);
  });
  expect(graphs[0]).toBe(graphs[1]);
  expect(graphs[0]).toMatch(/^@ .* moved$/m);
});

comparisonTest("absorb gives Mercurial's hashes, through a rename", () => {
  expectSameAsMercurial(
    `${BRANCHES}; hg update -q 2; echo ten >> g; hg commit -qm ten; hg bookmark mark; hg phase -p 0
    sed -i 's/one/One/; s/5/five/; s/ten/Ten\\neleven/' g
    hg absorb -ap; ${GRAPH}; hg diff --git; hg bookmarks
    HGEDITOR="sed -i '/eleven/s/^\\( *\\) y/\\1yy/'" hg absorb -aqe g; hg annotate g`,
    EXTENSIONS,
  );
});

comparisonTest("absorb shows its plan through a template", () => {
  const transcript = expectSameAsMercurial(
    `${BRANCHES}; hg update -q 1; hg phase -p 0; sed -i 's/one/One\\nuno/; s/5/five/' f
    hg absorb -n -Tjson
    hg absorb -ap -T '{linetype} {path} {rev} {desc} {diffchar}{deleted}{inserted}{hunk}{count}\\n'`,
    EXTENSIONS,
  );
  expect(transcript).toContain("inserted f 1 one +uno\n");
});

comparisonTest("extdiff shows the same files to its tool", () => {
  expectSameAsMercurial(
    `${BRANCHES}; echo changed >> f; echo new > h; hg add h
    hg look; hg look --from 2 --to 0; hg look -r 1 -X h | sed 's,/.*/,,'
    hg extdiff --patch -r 1 -r 2 -p cat -X g`,
    `${EXTENSIONS}[extdiff]\nlook = echo "$plabel1" $clabel; find $parent $child -type f | sort\n`,
  );
});
