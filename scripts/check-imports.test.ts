import { expect, test } from "vitest";
import { folderProblems, layeringProblems } from "./check-imports.ts";

const importing = (specifier) => `import { thing } from "${specifier}";\n`;

test("a package may import only from the layers below it", () => {
  expect(layeringProblems("packages/repo/src/a.ts", importing("@amalgam/store/store"))).toEqual([]);
  expect(layeringProblems("packages/store/src/a.ts", importing("@amalgam/repo/repository"))).toHaveLength(1);
  expect(layeringProblems("packages/core/src/a.ts", importing("@amalgam/rebase"))).toHaveLength(1);
  expect(layeringProblems("packages/core/src/a.ts", importing("../../../extensions/rebase"))).toHaveLength(1);
});

test("an extension sees only the public API", () => {
  expect(layeringProblems("extensions/rebase/src/a.ts", importing("amalgam-hg"))).toEqual([]);
  expect(layeringProblems("extensions/rebase/src/a.ts", 'await import("@amalgam/base/bytes")')).toHaveLength(
    1,
  );
});

test("only the platform module and the launcher know the system", () => {
  for (const source of [
    'require("node:fs")',
    'await import("node:fs/promises")',
    importing("child_process"),
    "process.platform",
  ]) {
    expect(layeringProblems("packages/repo/src/a.ts", source)).toHaveLength(1);
    expect(layeringProblems("extensions/lfs/src/a.ts", source)).toHaveLength(1);
    expect(layeringProblems("packages/base/src/platform/a.ts", source)).toEqual([]);
    expect(layeringProblems("packages/cli/src/chunks.ts", source)).toEqual([]);
  }
  expect(layeringProblems("packages/repo/src/a.ts", 'require("node:crypto")')).toEqual([]);
});

test("the libraries leave the process alone and keep no module-level variable", () => {
  expect(layeringProblems("packages/exchange/src/a.ts", "use(process.env.HOME)")).toHaveLength(1);
  expect(layeringProblems("packages/cli/src/a.ts", "use(process.env.HOME)")).toEqual([]);
  expect(layeringProblems("packages/cli/src/a.ts", "let count = 0;")).toHaveLength(1);
});

/** The problems of a package whose files each import one other, or none. */
function problemsOf(name, imports, repoFolders = []) {
  const root = `packages/${name}/src/`;
  const sources = Object.entries(imports).map(([file, specifier]) => [
    root + file,
    specifier ? importing(specifier) : "",
  ]);
  return folderProblems(new Map(sources), repoFolders).map((problem) => problem.replaceAll(root, ""));
}

test("a cycle between folders is reported once, with the files that close it", () => {
  const chain = {
    "a/one.ts": "../b/x.ts",
    "a/two.ts": "../b/x.ts",
    "b/x.ts": "../c/y.ts",
    "b/z.ts": "../c/y.ts",
  };
  expect(problemsOf("web", chain)).toEqual([]);
  expect(problemsOf("web", { ...chain, "c/back.ts": "../a/one.ts" })).toEqual([
    [
      "folders import each other: c -> a -> b -> c",
      "  c/back.ts imports a/one.ts",
      "  a/one.ts imports b/x.ts",
      "  a/two.ts imports b/x.ts",
      "  b/x.ts imports c/y.ts",
      "  b/z.ts imports c/y.ts",
    ].join("\n"),
  ]);
});

test("a subfolder counts as a directory of its own, and as part of its parent", () => {
  expect(problemsOf("web", { "a/x.ts": "./sub/y.ts", "a/sub/z.ts": "../x.ts" })).toHaveLength(1);
  expect(problemsOf("web", { "x.ts": "./a/deep/y.ts", "a/z.ts": "../x.ts" })).toHaveLength(1);
  expect(problemsOf("web", { "a/x.ts": "../b/y.ts", "b/sub/z.ts": "../../a/x.ts" })).toHaveLength(1);
  expect(
    problemsOf("web", { "x.ts": "./a/y.ts", "a/y.ts": "./sub/z.ts", "a/sub/z.ts": "../../b/w.ts" }),
  ).toEqual([]);
  expect(problemsOf("web", { "a/x.ts": "./y.ts", "a/y.ts": "./x.ts" })).toEqual([]);
});

test("type-only and dynamic imports close a cycle too", () => {
  const sources = new Map([
    ["extensions/undo/src/index.ts", 'const load = () => import("./log/log.ts");'],
    ["extensions/undo/src/log/log.ts", 'import type { Thing } from "../index.ts";'],
  ]);
  expect(folderProblems(sources, [])).toEqual([expect.stringContaining("folders import each other")]);
});

test("repo has no loose file, and its folders keep their declared order", () => {
  const files = { "history/a.ts": "", "merge/deep/b.ts": "../../history/a.ts" };
  expect(problemsOf("repo", files, ["history", "merge"])).toEqual([]);
  expect(problemsOf("repo", files, ["merge", "history"])).toEqual([
    "merge/deep/b.ts: imports history/a.ts, but history is not below merge",
  ]);
  expect(problemsOf("repo", { ...files, "loose.ts": "" }, ["history", "tags"])).toEqual([
    "merge/deep/b.ts: merge has no place in the order of folders",
    "loose.ts: is loose, and belongs in a folder",
    "tags: is in the order of folders, but has no file",
  ]);
});
