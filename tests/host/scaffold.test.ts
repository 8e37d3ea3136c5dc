import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

test("a new extension's own test passes with nothing installed", () => {
  expect(new Sandbox().run("hg extensions -q --new drafts; cd drafts; node --test")).toMatch(/pass 1\b/);
});
