// What the loader makes of JavaScript and TypeScript.
import { chmodSync, mkdirSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { testRepository } from "./repository.ts";

const EXPORT = `\nexport default { setup: (host) => host.commands.add({ name: "hi", summary: "", run: async ({ ui }) => ui.write(await word) }) };`;

/** Loads the first file as an extension whose command prints the variable `word`. */
async function load(files) {
  const repo = await testRepository();
  const [first] = Object.keys(files);
  for (const [path, text] of Object.entries(files))
    repo.write(path, path === first && !text.includes("setup") ? text + EXPORT : text);
  const { stdout, stderr } = await repo.run(["hi", "--config", `extensions.hi=${first}`]);
  return stdout + stderr.replaceAll(`${repo.root}/`, "").split("\n")[0];
}

test.each([
  [
    "names that CommonJS has",
    {
      "e.mjs": `import { createRequire } from "node:module"; import { basename } from "node:path";
        const require = createRequire(import.meta.url), __dirname = "o", module = 1; let exports = "k";
        const word = basename(require("node:path").join("x", __dirname + exports));`,
    },
  ],
  [
    "import.meta, beside a string that mentions it",
    {
      "e.mjs": `const found = [import.meta.resolve("./x.js"), import.meta.resolve("fs"), import.meta.filename];
        const word = /^file:.*x.js,node:fs,.*e.mjs$/.test(found) && "import.meta".length === 11 && "ok";`,
    },
  ],
  [
    "top-level await in a file, its imports and a library",
    {
      "e.ts": `import { o } from "./o.ts"; import k from "k"; const { none } = await (import("./none.mjs")); const word = o + k + none;`,
      "o.ts": `export let o = ""; await new Promise((go) => setTimeout(go)); o = "o";`,
      "none.mjs": `export const none = await "";`,
      "node_modules/k/package.json": `{ "type": "module", "exports": "./k.js" }`,
      "node_modules/k/k.js": `export default await "k";`,
    },
  ],
  [
    "an import below its use, a circle, JSON and a package's own names",
    {
      "e.mjs": `const word = a() + data.k;\nimport { a } from "#a"\nimport data from "./d.json" with { type: "json" };`,
      "package.json": `{ "imports": { "#a": "./a.mjs" } }`,
      "a.mjs": `import { b } from "./b.mjs"; export const o = "o", a = () => b();`,
      "b.mjs": `import { o } from "./a.mjs"; export const b = () => o;`,
      "d.json": `{ "k": "k" }`,
    },
  ],
  [
    "sloppy CommonJS with a dynamic import",
    {
      "e.cjs": `exports.setup = (host) => host.commands.add({ name: "hi", summary: "", async run({ ui }) {
        undeclared = await import("./w.mjs"); ui.write(undeclared.word); delete undeclared; } });`,
      "w.mjs": `export const word = await "ok";`,
    },
  ],
  [
    "namespaces, enums, decorators and using",
    {
      "e.ts": `import path = require("node:path");
        namespace A.B { export let o = "o"; export const enum E { K = "k" } }
        const shout = (method: () => string, _: ClassMethodDecoratorContext) => () => method() + A.B.E.K;
        class C { accessor text = \`\n\`; @shout get() { return A.B.o; } }
        let word = "unused";
        { using _ = { [Symbol.dispose]() { word = path.basename(new C().get()) + new C().text.slice(1); } }; }`,
    },
  ],
  [
    "the decorators that a tsconfig.json asks for",
    {
      "e.ts": `let word = ""; function note(_: object, key: string) { word = key; } class C { @note ok() {} }`,
      "tsconfig.json": `{ "extends": "./base.json" }`,
      "base.json": `{ "compilerOptions": { "experimentalDecorators": true } }`,
    },
  ],
])("loads %s", async (_kind, files) => {
  expect(await load(files)).toBe("ok");
});

test.each([
  [{ "e.ts": "\n\nconst = 1;" }, /e.ts:3: /],
  [{ "e.mjs": 'import "./a.cjs";', "a.cjs": "\n\nlet a; let a;" }, /a.cjs:3: Identifier 'a'/],
  [{ "e.mjs": '\n\nimport "nowhere";' }, /e.mjs:3: cannot find the package 'nowhere'/],
  [{ "e.mjs": "\nawait 0;\nnull.x;" }, /\(at e.mjs:3\)$/],
  [{ "e.cjs": '// setup\n\nrequire("./a.mjs");', "a.mjs": "await 0" }, /a.mjs has await .*\(at e.cjs:3\)$/],
  [
    {
      "e.ts":
        "namespace N { export const n = 1; }\n// why\n\n@((c) => c)\nclass C {\n  static f() {\n    N.n.x.y;\n  }\n}\nC.f();",
    },
    /\(at e.ts:7\)$/,
  ],
])("names the file and the line of failure %#", async (files, expected) => {
  expect(await load(files)).toMatch(expected);
});

test("keeps no compiled code where others could change it", async () => {
  const repo = await testRepository();
  repo.write("e.ts", `const word = "ok";${EXPORT}`);
  for (const [name, mode, kept] of [
    ["open", 0o777, []],
    ["own", 0o755, ["amalgam"]],
  ]) {
    const folder = `${repo.root}/${name}`;
    mkdirSync(folder);
    chmodSync(folder, mode);
    const { stdout } = await repo.run(["hi", "--config", "extensions.hi=e.ts"], {
      env: { XDG_CACHE_HOME: folder },
    });
    expect([stdout, readdirSync(folder)]).toEqual(["ok", kept]);
  }
});
