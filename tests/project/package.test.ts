// The tarball that `npm pack` makes, installed outside the checkout.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { PROJECT_ROOT, Sandbox } from "../support/sandbox.ts";
import { packInto } from "../support/tarball.ts";
import { followTutorial } from "./tutorial.ts";

const project = mkdtempSync(join(tmpdir(), "amalgam-installed-"));
const run = (program, args, cwd = project) =>
  execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" });

beforeAll(() => {
  const tarball = packInto(project);
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  run("npm", ["install", "--offline", "--no-audit", "--no-fund", tarball]);
});

afterAll(() => rmSync(project, { recursive: true, force: true }));

test("the installed program rebases and edits history", () => {
  const output = new Sandbox("[extensions]\nhistedit =\nrebase =\n").run(`
    PATH='${project}/node_modules/.bin':$PATH
    hg init; for name in a b; do echo $name > $name; hg commit -qAm $name; done
    hg update -q 0; for name in c d; do echo $name > $name; hg commit -qAm $name; done
    hg rebase -q -d 1
    printf 'pick 3\\npick 2\\n' | amalgam histedit -q 2 --commands -
    hg verify -q; hg log -T '{desc}'`);
  expect(output).toBe("cdba");
});

test("the tutorial works with the installed program", () => {
  followTutorial(join(project, "node_modules/.bin"));
});

test("the review example type-checks and packs, and its tests pass on what was packed", () => {
  const source = join(project, "review");
  run("cp", ["-a", join(PROJECT_ROOT, "examples/review"), source]);
  const compiler = join(PROJECT_ROOT, "node_modules/typescript/bin/tsc");
  run(process.execPath, [compiler, "--typeRoots", join(PROJECT_ROOT, "node_modules/@types")], source);
  run("tar", ["xf", run("npm", ["pack", "--silent", "./review"]).trim()]);
  run("cp", ["review/src/review.test.js", "package/src"]);
  expect(run("npm", ["test"], join(project, "package"))).toMatch(/pass 3\b.*fail 0\b/s);
});

test("the library type-checks in a strict project, and opens, queries and commits", () => {
  writeFileSync(
    join(project, "use.ts"),
    `import { createRepository, defineExtension, openRepository, toBytes, toText } from "amalgam-hg";
     import * as testing from "amalgam-hg/testing";
     declare const console: { log(...values: unknown[]): void };

     defineExtension({
       name: "typed",
       setup(host) {
         host.commands.add({
           name: "typed",
           summary: "infer option types",
           options: { rev: { type: "string", default: ".", help: "a revision" } },
           // @ts-expect-error: the option is a string
           run: ({ options }) => options.rev.toFixed(),
         });
       },
     });

     const created = await createRepository("library", { env: {} });
     created.workingCopy.write("note", toBytes("hello"));
     created.workingCopy.add(["note"]);
     created.commit({ message: "Say hello", user: "Test" });
     created.close();

     const repo = await openRepository("library", { env: {} });
     const [found] = repo.revs("desc(hello)");
     console.log(found?.user, toText(found?.file("note")?.read() ?? new Uint8Array()), typeof testing);
     repo.close();`,
  );
  const compiler = join(PROJECT_ROOT, "node_modules/typescript/bin/tsc");
  const strict = ["--strict", "--noUncheckedIndexedAccess", "--module", "nodenext", "--lib", "es2022"];
  run(process.execPath, [compiler, ...strict, "--target", "es2022", "use.ts"]);
  expect(run(process.execPath, ["use.js"])).toBe("Test hello object\n");
});
