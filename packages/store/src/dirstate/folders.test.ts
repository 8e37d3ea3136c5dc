import { baseNameOf, parentOf } from "@amalgam/match/paths";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Folders } from "./folders.ts";
import { PathList } from "./path-list.ts";

// "é" has the code of the one byte that "\udce9" stands for.
const NAMES = ["a", "ab", "b", "a.c", "é", "\udce9"];
const path = fc
  .array(fc.constantFrom(...NAMES), { minLength: 1, maxLength: 3 })
  .map((names) => names.join("/"));
const lists = fc.tuple(fc.uniqueArray(path, { maxLength: 30 }), fc.boolean());

test("paths in bytes fall into the folders that their strings name, in any order", () => {
  const property = fc.property(lists, ([chosen, isSorted]) => {
    const strings = isSorted ? chosen.toSorted() : chosen;
    const paths = new PathList(new PathList(strings).packed);
    const folders = new Folders(paths);
    const byRun = folders.runs.flatMap(({ folder, start, end }) =>
      Array.from({ length: end - start }, (_, offset) => [folder, paths.at(start + offset)]),
    );
    expect(byRun).toEqual(strings.map((each) => [parentOf(each), each]));
    for (const folder of new Set(strings.map(parentOf))) {
      const own = strings.filter((each) => parentOf(each) === folder).map(baseNameOf);
      const names = folders.namesIn(folder);
      const asked = [...NAMES, ...own];
      expect(asked.map((name) => names.has(name))).toEqual(asked.map((name) => own.includes(name)));
    }
    expect(NAMES.map((name) => folders.hasFile(name))).toEqual(NAMES.map((name) => strings.includes(name)));
    expect(paths.strings).toEqual(strings);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
