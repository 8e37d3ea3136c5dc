// TypeScript's own compiler, for what is more than types: namespaces, decorators, `using`. It takes half a second
// to load, so only such files get it. Version 5 is the last in JavaScript that reads every tsconfig.json.
import { statIfExists } from "@amalgam/base/platform/files";
import { dirname, join } from "@amalgam/base/platform/paths";
import type { CompilerOptions, Node, SourceFile } from "typescript-5";
import { sourceError } from "./syntax.ts";

type Compiler = typeof import("typescript-5");

export function nearestTsconfig(path: string): string | undefined {
  const folder = dirname(path);
  const file = join(folder, "tsconfig.json");
  if (statIfExists(file)) return file;
  return folder === path ? undefined : nearestTsconfig(folder);
}

/** The settings that change what a decorator is called with. */
function decoratorSettings(ts: Compiler, file: string): CompilerOptions {
  const path = nearestTsconfig(file);
  const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic() {} };
  const options = path ? ts.getParsedCommandLineOfConfigFile(path, {}, host)?.options : undefined;
  const { experimentalDecorators, emitDecoratorMetadata, useDefineForClassFields } = options ?? {};
  return { experimentalDecorators, emitDecoratorMetadata, useDefineForClassFields };
}

/** The lines that begin inside a string, and so must stay lines. */
function continuedLines(ts: Compiler, code: string): Set<number> {
  const tree = ts.createSourceFile("code.js", code, ts.ScriptTarget.Latest);
  const lineAt = (position: number) => code.slice(0, position).split("\n").length - 1;
  const continued = new Set<number>();
  const visit = (node: Node): void => {
    if ((ts.isTemplateLiteralToken(node) || ts.isStringLiteral(node)) && node.getText(tree).includes("\n"))
      for (let line = lineAt(node.end); line > lineAt(node.getStart(tree)); line--) continued.add(line);
    node.forEachChild(visit);
  };
  visit(tree);
  return continued;
}

/** The places of a longest run of the values that never falls. */
function longestRise(values: readonly (number | undefined)[]): Set<number> {
  type Link = { readonly at: number; readonly value: number; readonly before?: Link };
  const ends: Link[] = [];
  for (const [at, value] of values.entries()) {
    if (value === undefined) continue;
    const length = ends.findLastIndex((end) => end.value <= value) + 1;
    ends[length] = { at, value, before: ends[length - 1] };
  }
  const places = new Set<number>();
  for (let link = ends.at(-1); link; link = link.before) places.add(link.at);
  return places;
}

/** Joins and parts the compiler's lines so that each is where its source was, and errors name the right one. */
function onSourceLines(ts: Compiler, code: string, sourceMap: string): string {
  const { SourceMap }: typeof import("node:module") = require("node:module");
  const map = new SourceMap(JSON.parse(sourceMap));
  const lines = code.split("\n");
  const origins = lines.map((text, line) => {
    const entry: { generatedLine?: number; originalLine?: number } = map.findEntry(line, text.length);
    return entry.generatedLine === line ? entry.originalLine : undefined;
  });
  const [continued, inOrder] = [continuedLines(ts, code), longestRise(origins)];
  let current = 0;
  const placed = lines.map((text, line) => {
    const wanted = inOrder.has(line) ? (origins[line] ?? 0) : 0;
    const breaks = continued.has(line) ? 1 : Math.max(0, wanted - current);
    current += breaks;
    return ("\n".repeat(breaks) || " ") + text;
  });
  return placed.join("");
}

/** `export const a = 1, b = 2` becomes two statements, since sucrase would export only the first. */
function withSingleExports({ factory, isVariableStatement }: Compiler, tree: SourceFile): SourceFile {
  const statements = tree.statements.flatMap((statement) => {
    if (!isVariableStatement(statement) || !statement.modifiers?.length) return statement;
    const { modifiers, declarationList: list } = statement;
    return list.declarations.map((one) =>
      factory.updateVariableStatement(
        statement,
        modifiers,
        factory.updateVariableDeclarationList(list, [one]),
      ),
    );
  });
  return factory.updateSourceFile(tree, statements);
}

/** Gives JavaScript of 2022, with the imports and exports left as they are. */
export function lowered(source: string, file: string): string {
  const ts: Compiler = require("typescript-5");
  const {
    outputText,
    sourceMapText = "",
    diagnostics = [],
  } = ts.transpileModule(source, {
    fileName: /\.[cm]?ts$/.test(file) ? "module.ts" : "module.js",
    reportDiagnostics: true,
    transformers: { after: [() => (tree) => withSingleExports(ts, tree)] },
    compilerOptions: {
      ...decoratorSettings(ts, file),
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.Preserve,
      removeComments: true,
      sourceMap: true,
    },
  });
  for (const { file: tree, start = 0, messageText } of diagnostics) {
    const line = tree?.getLineAndCharacterOfPosition(start).line;
    if (line !== undefined)
      throw sourceError(file, line + 1, ts.flattenDiagnosticMessageText(messageText, " "));
  }
  return onSourceLines(ts, outputText, sourceMapText);
}
