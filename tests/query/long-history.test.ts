// Reading many revisions takes other ways than reading a few: in blocks, in batches and in WebAssembly.
import { expect } from "vitest";
import { commit, createStore, inTransaction } from "../store/support.ts";
import { comparisonTest } from "../support/compare.ts";
import { Random } from "../support/random-edits.ts";
import { Sandbox } from "../support/sandbox.ts";

/** Mostly straight, with repeated lines, files that come and go between others, and some text beyond ASCII. */
function generate(root: string) {
  const store = createStore(root);
  const random = new Random(1);
  const versions: string[][] = [];
  inTransaction(store, (transaction) => {
    for (let rev = 0; rev < 900; rev++) {
      const parent = rev % 170 === 169 ? rev - 20 : rev - 1;
      const lines = [...(versions[parent] ?? Array.from({ length: 80 }, (_, line) => `line ${line % 50}\n`))];
      lines.splice(
        random.below(lines.length),
        random.below(3),
        ...Array(random.below(3)).fill(`${rev % 40}\n`),
      );
      versions.push(lines);
      const files = { main: lines.join(""), [`other/${random.below(120)}`]: `${rev}\n` };
      const filler = Array.from({ length: 30 }, () => random.below(1e9).toString(36)).join(" ");
      const description = `${rev % 300 === 7 ? "CAF\u00c9" : "plain"} ${rev}\n\n${filler}`;
      commit(store, transaction, files, parent, { description });
    }
  });
  store.close();
}

comparisonTest("a long history reads as it does in Mercurial, under both module policies", () => {
  const sandbox = new Sandbox();
  generate(sandbox.path);
  const script = `
    test -f .hg/store/00changelog.d
    hg log -v; hg log -r 'keyword(caf\u00e9) + keyword("other/119")' -q
    hg log -p -l 400; hg log -p -r 300:380; hg log -p other/7
    hg annotate -r tip -n -l main; hg annotate -r 500 --skip 450:480 -n main
    hg verify`;
  const expected = sandbox.run(script, "mercurial7");
  expect(sandbox.run(script)).toBe(expected);
  expect(sandbox.run(`export HGMODULEPOLICY=pure\n${script}`)).toBe(expected);
});
