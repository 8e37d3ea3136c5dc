import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

test("a tracked file that would have to be read inside another repository is missing", () => {
  const output = new Sandbox().run(`hg init; mkdir d; echo 1 > d/f; hg commit -qAm one
    hg init d; touch -t 200001010000 d/f; hg status -mard; hg status`);
  expect(output).toBe("! d/f\n! d/f\n");
});
