import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { PROJECT_ROOT, Sandbox } from "../support/sandbox.ts";

/** Follows docs/tutorial.md word for word in an empty folder, with the `hg` in `binFolder`. */
export function followTutorial(binFolder: string) {
  const sandbox = new Sandbox();
  const page = readFileSync(join(PROJECT_ROOT, "docs/tutorial.md"), "utf8");
  const blocks = page.matchAll(/^(?:(Replace .*)\n\n)?```(\w*)\n([\s\S]*?)```$/gm);
  let file = "";
  let output = "";
  for (const [, introduction = "", language, text] of blocks) {
    const [, named] = /`(.*)`/.exec(introduction) ?? [];
    if (language === "sh") {
      output = sandbox.attempt(`PATH='${binFolder}':$PATH\n${text}`).output;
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
}
