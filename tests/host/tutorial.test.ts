import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROJECT_ROOT, Sandbox } from "../support/sandbox.ts";

test("a new extension's own test passes with nothing installed", () => {
  expect(new Sandbox().run("hg extensions -q --new drafts; cd drafts; node --test")).toMatch(/pass 1\b/);
});

test("the tutorial works word for word", () => {
  const sandbox = new Sandbox();
  const page = readFileSync(join(PROJECT_ROOT, "docs/tutorial.md"), "utf8");
  const blocks = page.matchAll(/^(?:(Replace .*)\n\n)?```(\w*)\n([\s\S]*?)```$/gm);
  let file = "";
  let output = "";
  for (const [, introduction = "", language, text] of blocks) {
    const [, named] = /`(.*)`/.exec(introduction) ?? [];
    if (language === "sh") {
      output = sandbox.attempt(text).output;
    } else if (language === "") {
      expect(output.split("\n").slice(-text.split("\n").length).join("\n")).toBe(text);
    } else if (introduction.startsWith("Replace the line")) {
      writeFileSync(
        file,
        readFileSync(file, "utf8").replace(named, () => text),
      );
    } else {
      file = join(sandbox.path, named);
      writeFileSync(file, text);
    }
  }
  expect(output).toMatch(/a push waits for the review.*pass 1\b.*fail 0\b/s);
});
