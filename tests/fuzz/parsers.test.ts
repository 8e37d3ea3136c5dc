import { expect, test } from "vitest";
import { PROJECT_ROOT } from "../support/sandbox.ts";
import { fuzzTarget } from "./supervise.ts";
import { TARGETS } from "./targets.ts";

for (const { name, texts } of TARGETS) {
  test(`damaged input gives a result or a typed error: ${name}`, async () => {
    expect(await fuzzTarget(PROJECT_ROOT, name, 1, texts ? 40 : 8)).toEqual([]);
  });
}
