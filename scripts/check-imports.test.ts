import { expect, test } from "vitest";
import { layeringProblems } from "./check-imports.ts";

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

test("the libraries leave the process alone and keep no module-level variable", () => {
  expect(layeringProblems("packages/exchange/src/a.ts", "use(process.env.HOME)")).toHaveLength(1);
  expect(layeringProblems("packages/cli/src/a.ts", "use(process.env.HOME)")).toEqual([]);
  expect(layeringProblems("packages/cli/src/a.ts", "let count = 0;")).toHaveLength(1);
});
