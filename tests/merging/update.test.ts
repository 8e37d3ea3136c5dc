import { expect } from "vitest";
import { comparisonTest } from "../support/compare.ts";
import { Twins } from "../support/twins.ts";

/** Revisions 1 and 2 are two heads above 0. Both change `a`, and the working copy is on 2. */
async function twoHeads(hgrc = "") {
  const twins = new Twins(hgrc);
  const run = async (lines: string) => {
    let output = "";
    for (const line of lines.split(";")) output += await twins.hg(...line.trim().split(" "));
    twins.expectSameFiles();
    return output;
  };
  twins.write("b", "file:base\n");
  for (const name of ["base", "one", "two"]) {
    if (name === "two") await run("update 0");
    twins.write("a", `file:${name}\n`);
    await run(`commit -Am ${name}`);
  }
  return { twins, run };
}

comparisonTest("each check decides which changes are carried along", async () => {
  const { twins, run } = await twoHeads();
  for (const check of ["abort", "none", "linear", "noconflict", "misspelled"]) {
    for (const [path, target] of [
      ["a", "0"],
      ["a", "1"],
      ["b", "1"],
      ["b", "1 --no-merge"],
    ]) {
      await run("update --clean 2");
      twins.write(path, "file:changed\n");
      await run(`update ${target} --config commands.update.check=${check}; status; debugmergestate`);
    }
  }
});

comparisonTest("the default destination follows open heads and the active bookmark", async () => {
  const { run } = await twoHeads();
  const output = await run(
    `update; commit --close-branch -m closed; update; update 0; bookmark mark; update
    ; bookmark -f -r 0 mark; update; update -d >1970; commit --close-branch -m closed; update null; update
    ; update 0; branch fresh; update; update --clean`.replaceAll("\n", ""),
  );
  expect(output).toContain("updating bookmark mark");
});

comparisonTest("an obsolete parent gives way to its successor", async () => {
  const { twins, run } = await twoHeads("[experimental]\nevolution = all\ndirectaccess = true\n");
  const idOf = async (rev: number) => (await run(`log -r ${rev} -T {node}`)).slice(0, 40);
  const [first, second] = [await idOf(1), await idOf(2)];
  await run(`debugobsolete ${second} ${first}; bookmark mark`);
  twins.write("b", "file:changed\n");
  const output = await run(`update; update -m ${second}; update 1; debugobsolete ${first}; update; parents`);
  expect(output).toContain("updated to hidden changeset");
});
