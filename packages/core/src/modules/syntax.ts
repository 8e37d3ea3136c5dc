// Questions about JavaScript that V8's own parser answers.
import { messageOf } from "../host/blame.ts";

/** What a module's function is given. The last four serve the code that `compile` makes. */
const PARAMETERS = "exports require module __filename __dirname __exports __require __import __importMeta";

/** A module that cannot be compiled or linked, with the place to blame. */
export function sourceError(file: string, line: number | string, reason: string): Error {
  return new SyntaxError(`${file}:${line}: ${reason}`);
}

export function moduleFunction(code: string, file: string): (...args: unknown[]) => unknown {
  const { compileFunction }: typeof import("node:vm") = require("node:vm");
  try {
    return compileFunction(code, PARAMETERS.split(" "), { filename: file }) as () => unknown;
  } catch (error) {
    const [, line = 1] = /^.*:(\d+)\n/.exec((error as Error).stack ?? "") ?? [];
    throw sourceError(file, line, messageOf(error));
  }
}

export function compiles(code: string): boolean {
  try {
    moduleFunction(code, "");
    return true;
  } catch {
    return false;
  }
}

/** In a function of its own, a module may declare `require` or `__dirname` for itself. No line moves. */
export function enclosed(code: string, waits: boolean): string {
  return `return (${waits ? "async " : ""}() => {${code}\n})();`;
}

/** A static block is the one place where `await (x)` is no call of a function named `await`. */
export function hasTopLevelAwait(code: string): boolean {
  return /\bawait\b/.test(code) && !compiles(`(class { static {${code}\n} })`);
}

/** Renames `import.meta` where it is code, and not in a string or a comment. */
export function withImportMeta(code: string): string {
  const rename = (nameAt: (at: number, text: string) => string) =>
    code.replace(/\bimport *\. *meta\b/g, (text, at: number) => nameAt(at, text));
  const isNeeded = (at: number) =>
    !compiles(
      enclosed(
        rename((other, text) => (other === at ? text : "__importMeta")),
        true,
      ),
    );
  return rename((at, text) => (isNeeded(at) ? "__importMeta" : text));
}
