// Turns TypeScript and ES modules into the body of a function, with every line where it was.
import { messageOf } from "../host/blame.ts";
import {
  compiles,
  enclosed,
  hasTopLevelAwait,
  moduleFunction,
  sourceError,
  withImportMeta,
} from "./syntax.ts";
import { lowered } from "./typescript.ts";

export interface CompiledModule {
  readonly code: string;
  /** What must have run before it, in order. */
  readonly imports: readonly (readonly [specifier: string, line: number])[];
  /** It has `await` outside any function, and so gives a promise. */
  readonly waits: boolean;
}

/** sucrase takes a namespace for a type, and drops it. */
const NAMESPACE =
  /(?<!\bdeclare\s+)\b(namespace|module)[ \t]+[\p{ID_Continue}$.]+\s*(\/\*.*?\*\/\s*|\/\/.*\s*)?\{/u;
const IMPORT_ASSIGNMENT = /\bimport\s+[\w$]+\s*=/;
/** Of several variables in one `export`, it keeps the first. That shows in the source, or else in its output. */
const EXPORT_LIST =
  /\bexport\s+(const|let|var)\s*([[{]|[\w$]+\s*(:[^=;\n]+)?,)|; __exports\.[\w$]+ = [\w$]+\s*,/;
const DYNAMIC_IMPORT = "Promise.resolve().then(() => _interopRequireWildcard(__require(";
const STATIC_IMPORT =
  /(?:var [\w$]+ = )?__require\('([^']*)'\);(?: var [\w$]+ = _interopRequire\w+\([\w$]+\);)*/g;

function withoutModuleSyntax(source: string, file: string, isTyped: boolean): string {
  const { transform }: typeof import("sucrase") = require("sucrase");
  // The module's own uses of these names are hidden, to tell them from those that sucrase adds.
  const masked = source.replace(/\b(require|exports)\b/g, "$1_asWritten");
  try {
    return transform(masked, {
      transforms: isTyped ? ["typescript", "imports"] : ["imports"],
      disableESTransforms: true,
    })
      .code.replace(/(?<![\w$.])(require|exports)\b/g, "__$1")
      .replaceAll(DYNAMIC_IMPORT, "((__import(")
      .replace(/(require|exports)_asWritten/g, "$1");
  } catch (error) {
    const { loc } = error as { loc?: { line: number } };
    throw sourceError(file, loc?.line ?? 1, messageOf(error).replace(/ \(\d+:\d+\)$/, ""));
  }
}

function fromModule(source: string, file: string, isTyped: boolean): CompiledModule {
  const imports: [string, number][] = [];
  let hoisted = "";
  const rest = withoutModuleSyntax(source, file, isTyped).replace(
    STATIC_IMPORT,
    (statements: string, specifier: string, at: number, whole: string) => {
      imports.push([specifier, whole.slice(0, at).split("\n").length]);
      hoisted += statements;
      return ";";
    },
  );
  const body = withImportMeta(`"use strict";${hoisted}${rest}`);
  const waits = hasTopLevelAwait(body);
  const code = enclosed(body, waits);
  moduleFunction(code, file);
  return { code, imports, waits };
}

/** Undefined unless the file runs as it is. */
export function asScript(source: string, file: string): CompiledModule | undefined {
  const isPlain = /\.c?js$/.test(file) && !/\b(import|export|await)\b/.test(source);
  return isPlain ? { code: source, imports: [], waits: false } : undefined;
}

export function compile(source: string, file: string): CompiledModule {
  if (/\.c?js$/.test(file) && compiles(source)) {
    const code = /\bimport\s*\(/.test(source) ? withoutModuleSyntax(source, file, false) : source;
    return { code: code === source ? code : code.replace('"use strict";', ""), imports: [], waits: false };
  }
  const isTyped = /ts$/.test(file);
  const needsMore =
    EXPORT_LIST.test(source) || (isTyped && (NAMESPACE.test(source) || IMPORT_ASSIGNMENT.test(source)));
  try {
    const quick = needsMore ? undefined : fromModule(source, file, isTyped);
    if (quick && !EXPORT_LIST.test(quick.code)) return quick;
  } catch {
    // The full compiler either knows the syntax, or says what is wrong with it.
  }
  return fromModule(lowered(source, file), file, false);
}
