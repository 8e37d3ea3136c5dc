// An entry point's declarations as one text that stands alone, which is how a release keeps them.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseSync } from "oxc-parser";

export const ENTRIES = ["index", "testing"];

const DECLARATION = /^(export )?(?:declare )?(?:const|function|class|interface|type) (\w+)/;

interface Statement {
  readonly name: string;
  readonly file: string;
  readonly isExported: boolean;
  readonly text: string;
}

interface Link {
  readonly file: string;
  /** What is exported from there. Undefined stands for everything. */
  readonly names: readonly string[] | undefined;
}

function moduleAt(file: string): { statements: Statement[]; links: Link[] } {
  const source = readFileSync(file, "utf8");
  const { program, comments } = parseSync(file, source);
  const statements: Statement[] = [];
  const links: Link[] = [];
  for (const node of program.body) {
    if ("source" in node && node.source) {
      const exported = node.type === "ExportNamedDeclaration" ? node.specifiers : [];
      const names = exported.map(({ exported: { start, end } }) => source.slice(start, end));
      const target = join(dirname(file), node.source.value.replace(/\.js$/, ".d.ts"));
      links.push({ file: target, names: node.type === "ExportAllDeclaration" ? undefined : names });
      continue;
    }
    const code = source.slice(node.start, node.end);
    if (code === "export {};") continue;
    const [, exported, name] = DECLARATION.exec(code) ?? [];
    if (!name) throw new Error(`${file}: cannot keep ${code}`);
    const comment = comments.find(({ end }) => end + 1 === node.start);
    const text = `${source.slice((comment ?? node).start, node.end)}\n`;
    statements.push({ name, file, isExported: exported !== undefined, text });
  }
  return { statements, links };
}

function exportsOf(file: string): string[] {
  const { statements, links } = moduleAt(file);
  return [
    ...statements.filter(({ isExported }) => isExported).map(({ name }) => name),
    ...links.flatMap((link) => link.names ?? exportsOf(link.file)),
  ];
}

function statementsReachedFrom(entry: string): Statement[] {
  const files = new Set([entry]);
  for (const file of files) for (const link of moduleAt(file).links) files.add(link.file);
  return [...files].sort().flatMap((file) => moduleAt(file).statements);
}

export function withoutComments(declarations: string): string {
  return declarations.replace(/^ *(\/\*\*[\s\S]*?\*\/|\/\/.*)\n/gm, "");
}

/** What an entry point exports and all that this refers to, from the built declarations in the folder `types`. */
export function declarationsOf(types: string, entry: string): string {
  const fileOf = (name: string) => join(types, "sdk", `${name}.d.ts`);
  const all = statementsReachedFrom(fileOf(entry));
  const exported = new Set(exportsOf(fileOf(entry)));
  const available = new Set(entry === "index" ? [] : exportsOf(fileOf("index")));
  const [needed, imported] = [new Set(exported), new Set<string>()];
  for (const name of needed) {
    const found = all.filter((statement) => statement.name === name);
    if (found.some(({ file }) => file !== found[0].file)) throw new Error(`${name} is declared twice`);
    for (const word of found.flatMap(({ text }) => withoutComments(text).match(/\b[A-Z]\w+/g) ?? []))
      (available.has(word) ? imported : needed).add(word);
  }
  return [
    imported.size > 0 ? `import type { ${[...imported].join(", ")} } from "./index.js";\n` : "",
    ...all
      .filter(({ name }) => needed.has(name))
      .sort((left, right) => left.name.localeCompare(right.name, "en"))
      .map(({ name, text }) => (exported.has(name) ? text : text.replace(/^export /m, ""))),
    "export {};\n",
  ].join("");
}
