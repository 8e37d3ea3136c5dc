// What a release exported is promised for good. Each folder under `released` has the declarations of one.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { API_VERSION } from "../../packages/api/src/interfaces/version.ts";
import { declarationsOf, ENTRIES, withoutComments } from "../../scripts/build/declarations.ts";
import { PROJECT_ROOT } from "../support/sandbox.ts";

const RELEASED = join(import.meta.dirname, "released");
const TODAY = join(PROJECT_ROOT, "dist/types");
const DECLARATION = /^export (?:declare )?(const|function|class|interface|type) (\w+)(<.*?>(?= [={e]))?/gm;
/** A method that stands alone on its line, and has no overload on the next or the last. */
const METHOD = /^( {4}\w+\??)((?:<.*?>)?\(.*\)): (.*);$/gm;

/** Programs are given these and never make one, so they may gain members. Any other type may gain optional ones. */
const HANDED_OUT = new Set(
  `Patches Repository RepositoryHooks Rewrite Storage Ui WorkingCopy
   Bisection BundledChangeset BundleFiles Checkout CompletionPlace ConnectionOptions Counterpart DataChange Delivery
   DestinationRequest FileConflict FileInfo ForeignPull ForeignPush FullScreen Mail MarkerHistory Narrowing NarrowRules
   NarrowServer NestedState NestingContext Notes OtherShare OuterTree PendingFile PlanEnding PlanRun PlanRunner Platform
   PlatformFiles PlatformPaths PlatformShell PlatformUser RawTerminal Remote Removal Repositories RepositoryLocation
   ResolvedConflict StandInDelivery StoredData StoredState TemporaryWork TerminalWait WireRequest`.split(
    /\s+/,
  ),
);

/** A type's members, and those of its methods' parameters. The compiler alone would not miss an optional one. */
const NAMES_IN = `
type KeysOf<Type> = Type extends object ? keyof Type & string : never;
type OptionsOf<Member> = Member extends (...args: infer List) => unknown ? KeysOf<List[number]> : never;
type NamesIn<Type> = Type extends object
  ? { [Key in keyof Type & string]: Key | \`\${Key}(\${OptionsOf<Type[Key]>})\` }[keyof Type & string]
  : never;`;

/**
 * The compiler lets a method's parameters narrow, but not those of a property that holds a function. It also lets
 * anything stand in for a plain `void`, although a handler that returns that result would no longer compile.
 */
function withStrictMethods(declarations: string): string {
  return declarations.replace(/^(export )?interface (\w+).*\{\n[\s\S]*?^}/gm, (body, exported, type) =>
    body.replace(METHOD, (line, name, parameters, result) => {
      if (body.split(`\n${name}(`).length + body.split(`\n${name}<`).length > 3) return line;
      const staysVoid =
        result === "void" && (HANDED_OUT.has(type) || (!exported && type.endsWith("WorkingCopy")));
      return `${name}: ${parameters} => ${staysVoid ? "void | null" : result};`;
    }),
  );
}

function assertionsFor([, kind, name, parameters]: RegExpMatchArray): string[] {
  if (name === "API_VERSION") return ["const version: number = API_VERSION;"];
  if (kind !== "interface" && kind !== "type") return [`{ const kept: typeof Old${name} = ${name}; }`];
  const list = parameters?.slice(1, -1).replace(/<.*>/, "").split(", ");
  const type = name + (list ? `<${list.fill("any")}>` : "");
  return [
    `(today: ${type}): Old${type} => today;`,
    `(name: Exclude<NamesIn<Old${type}>, NamesIn<${type}>>): never => name;`,
    ...(HANDED_OUT.has(name) ? [] : [`(old: Old${type}): ${type} => old;`]),
  ];
}

/** A program sees one release at a time. So each old declaration is renamed, and refers to today's other types. */
function comparison(entry: string, released: string): string {
  const declarations = [...released.matchAll(DECLARATION)];
  return [
    `import { ${[...new Set(declarations.map(([, , name]) => name))]} } from "./today/sdk/${entry}.js";`,
    withStrictMethods(released)
      .replace('"./index.js"', '"./today/sdk/index.js"')
      .replace(DECLARATION, (line, kind, name) => line.replace(`${kind} ${name}`, `${kind} Old${name}`)),
    NAMES_IN,
    ...declarations.flatMap(assertionsFor),
  ].join("\n");
}

/** What the compiler has against today's declarations standing in for a release's. */
function complaintsAbout(release: string, alter = (declarations: string) => declarations): string {
  const folder = mkdtempSync(join(tmpdir(), "amalgam-promise-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(TODAY, join(folder, "today"), { recursive: true });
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

test.each(ENTRIES)("what %s exports today is recorded as API_VERSION", (entry) => {
  const recorded = readFileSync(join(RELEASED, `api-${API_VERSION}`, `${entry}.d.ts`), "utf8");
  expect(
    withoutComments(declarationsOf(TODAY, entry)),
    "the API has changed: see release:api in CONTRIBUTING.md",
  ).toBe(withoutComments(recorded));
});

test.each([
  ["an export that has gone", "export interface Bookmarks {", "export interface Gone {}\n$&", "'Gone'"],
  ["a member that has gone", "export interface Bookmarks {", "$&\n    readonly gone: string;", "'gone'"],
  [
    "an option that has gone",
    "export interface RewriteOptions {",
    "$&\n    readonly gone?: string;",
    '"gone"',
  ],
  ["a method's option that has gone", "requireClean(options?: {", "$& readonly gone?: string;", "(gone)"],
  ["a result where there was none", "isDirty(): boolean", "isDirty(): void", "isDirty"],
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
