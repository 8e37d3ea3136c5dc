import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";

test("a new extension's own test passes with nothing installed", () => {
  expect(new Sandbox().run("hg extensions -q --new drafts; cd drafts; node --test")).toMatch(/pass 1\b/);
});

test("nothing of this machine's is committed with a new extension, alone or inside a project", () => {
  const output = new Sandbox().run(`
    hg extensions -q --new alone; hg init alone; hg -R alone status -n | tr '\\n' ' '; echo
    hg init project; mkdir project/tools; cd project/tools; printf 'syntax: glob\\n*.o' > ../.hgignore
    hg extensions -q --new inside; touch a.o; hg status -n 'glob:{*.o,inside/src/**}'`);
  expect(output).toBe(
    ".gitignore .hgignore README.md package.json src/index.test.js src/index.ts tsconfig.json \ninside/src/index.test.js\ninside/src/index.ts\n",
  );
});
