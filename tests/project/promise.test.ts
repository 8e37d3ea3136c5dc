// What a release exported is promised for good. Each folder under `released` has the declarations of one.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { PROJECT_ROOT } from "../support/sandbox.ts";

const RELEASED = join(import.meta.dirname, "released");
const ENTRIES = ["index", "testing"];
const DECLARATION = /^export (?:declare )?(const|function|class|interface|type) (\w+)(<.*?>(?= [={e]))?/gm;
/** A method that stands alone on its line, and has no overload on the next or the last. */
const METHOD = /^( {4}\w+\??)((?:<.*?>)?\(.*\)): (.*);$/gm;

/** Programs are given these and never make one, so they may gain members. Any other type may gain optional ones. */
const HANDED_OUT = new Set("Patches Repository RepositoryHooks Rewrite Storage Ui WorkingCopy".split(" "));

/** The compiler lets a method's parameters narrow, but not those of a property that holds a function. */
function withStrictMethods(declarations: string): string {
  return declarations.replace(/^export interface [\s\S]*?^}/gm, (body) =>
    body.replace(METHOD, (line, name, parameters, result) =>
      body.split(`\n${name}(`).length + body.split(`\n${name}<`).length > 3
        ? line
        : `${name}: ${parameters} => ${result};`,
    ),
  );
}

function assertionsFor([, kind, name, parameters]: RegExpMatchArray): string[] {
  if (name === "API_VERSION") return ["const version: number = API_VERSION;"];
  if (kind !== "interface" && kind !== "type") return [`{ const kept: typeof Old${name} = ${name}; }`];
  const list = parameters?.slice(1, -1).replace(/<.*>/, "").split(", ");
  const type = name + (list ? `<${list.fill("any")}>` : "");
  const givesAll = `(today: ${type}): Old${type} => today;`;
  return HANDED_OUT.has(name) ? [givesAll] : [givesAll, `(old: Old${type}): ${type} => old;`];
}

/** A program sees one release at a time. So each old declaration is renamed, and refers to today's other types. */
function comparison(entry: string, released: string): string {
  const declarations = [...released.matchAll(DECLARATION)];
  return [
    `import { ${declarations.map(([, , name]) => name)} } from "./today/sdk/${entry}.js";`,
    withStrictMethods(released)
      .replace('"./index.js"', '"./today/sdk/index.js"')
      .replace(DECLARATION, (line, kind, name) => line.replace(`${kind} ${name}`, `${kind} Old${name}`)),
    ...declarations.flatMap(assertionsFor),
  ].join("\n");
}

/** What the compiler has against today's declarations standing in for a release's. */
function complaintsAbout(release: string, alter = (declarations: string) => declarations): string {
  const folder = mkdtempSync(join(tmpdir(), "amalgam-promise-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(join(PROJECT_ROOT, "dist/types"), join(folder, "today"), { recursive: true });
  for (const entry of ENTRIES) {
    const released = alter(readFileSync(join(RELEASED, release, `${entry}.d.ts`), "utf8"));
    writeFileSync(join(folder, `check-${entry}.ts`), comparison(entry, released));
  }
  const compiler = join(PROJECT_ROOT, "node_modules/typescript/bin/tsc");
  const options = ["--strict", "--noEmit", "--pretty", "false", "--module", "nodenext", "--lib", "es2022"];
  const files = ENTRIES.map((entry) => `check-${entry}.ts`);
  const { stdout, stderr } = spawnSync(process.execPath, [compiler, ...options, ...files], { cwd: folder });
  return `${stdout}${stderr}`;
}

test.each(readdirSync(RELEASED))("today's declarations keep all that %s promised", (release) => {
  expect(complaintsAbout(release)).toBe("");
});

test.each([
  ["an export that has gone", "export interface Bookmarks {", "export interface Gone {}\n$&", "'Gone'"],
  ["a member that has gone", "export interface Bookmarks {", "$&\n    readonly gone: string;", "'gone'"],
  ["a parameter that has narrowed", "delete(name: string)", "delete(name: string | number)", "'delete'"],
  [
    "an option that has become required",
    "readonly operation: string",
    "readonly operation?: string",
    "'operation'",
  ],
])("the check notices %s", (_name, from, to, complaint) => {
  expect(complaintsAbout("api-2", (declarations) => declarations.replace(from, to))).toContain(complaint);
});
