import { HgError, isHgError } from "@amalgam/base/errors";
import { Misuse } from "@amalgam/base/misuse";
import { installationFolder } from "@amalgam/base/platform/installation";
import { join, nativePath, toSystem } from "@amalgam/base/platform/paths";
import { Interrupted, OutputClosed } from "@amalgam/base/stops";

const FRAME = /^\s+at (?:.*?\(|async )?(?:file:\/\/)?((?:\/|[A-Za-z]:\\).*):(\d+):\d+\)?$/gm;
const OWN_FOLDERS = ["bin", "dist", "packages", "extensions", "node_modules/.pnpm"];

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** With the cause, since `fetch failed` alone helps nobody. */
export function fullMessageOf(error: unknown): string {
  const cause = error instanceof Error && !isHgError(error) && error.cause ? messageOf(error.cause) : "";
  return messageOf(error).includes(cause) ? messageOf(error) : `${messageOf(error)}: ${cause}`;
}

/** The `file:line` of each call on an error's stack that is neither this program's nor Node's, innermost first. */
function outsideLines(error: unknown): string[] {
  const own = OWN_FOLDERS.map((folder) => toSystem(nativePath(join(installationFolder(), folder, "/"))));
  return [...(error instanceof Error ? (error.stack ?? "") : "").matchAll(FRAME)]
    .filter(([, file]) => !own.some((folder) => file.startsWith(folder)))
    .map(([, file, line]) => `${file}:${line}`);
}

/** The line that an author would look at: one of their own, or else their library's. */
export function lineOf(error: unknown): string | undefined {
  // Node puts the place of a syntax error above the message.
  const [place] = (error instanceof SyntaxError && /^\/.*:\d+(?=\n)/.exec(error.stack ?? "")) || [];
  const lines = place ? [place] : outsideLines(error);
  const depth = (line: string) => line.split("node_modules").length;
  return lines.find((line) => depth(line) <= depth(lines[lines.length - 1]));
}

/** Whether outside code itself called what threw, and not by way of this program. */
export function isThrownOutside(error: unknown): boolean {
  const caller = (error as Error).stack
    ?.split("\n")
    .find((line) => /^\s+at /.test(line) && !/[ (]node:/.test(line));
  return outsideLines(error).some((line) => caller?.includes(line));
}

/** An error that nobody meant to throw, as one that names where it came from. Deliberate errors pass. */
function blamed(error: unknown, extension: string, hook: string, origin: Error | undefined): unknown {
  if (error instanceof Misuse) return error.by(extension);
  if (isHgError(error) || error instanceof Interrupted || error instanceof OutputClosed) return error;
  const line = lineOf(error) ?? lineOf(origin);
  return new HgError("abort", `extension '${extension}' failed in ${hook}: ${fullMessageOf(error)}`, {
    hint: line ? `at ${line}` : "run with --traceback to see where",
    cause: error,
  });
}

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** Throws if code that is not waited for gave a promise, which would otherwise count as true or as done. */
export function refusePromise<Result>(result: Result, what = "it"): Result {
  if (!isPromise(result)) return result;
  result.then(undefined, () => {});
  throw new TypeError(`${what} gave a promise, but must be synchronous`);
}

/** The function, refusing a promise from it. */
export function synchronous<Arguments extends unknown[], Result>(
  action: (...args: Arguments) => Result,
  what?: string,
): (...args: Arguments) => Result {
  return (...args) => refusePromise(action(...args), what);
}

export interface Blame {
  /** Picks errors that are not the extension's own. */
  readonly passes?: (error: unknown) => boolean;
  /** Made where the function was handed over. It gives the line for a failure that has none. */
  readonly origin?: Error;
}

/** The function, with its failures laid at the extension's door. */
export function blaming<Arguments extends unknown[], Result>(
  extension: string,
  hook: string,
  action: (...args: Arguments) => Result,
  { passes, origin = new Error() }: Blame = {},
): (...args: Arguments) => Result {
  const rethrow = (error: unknown): never => {
    throw passes?.(error) ? error : blamed(error, extension, hook, origin);
  };
  return (...args) => {
    try {
      const result = action(...args);
      return isPromise(result) ? (Promise.resolve(result).catch(rethrow) as Result) : result;
    } catch (error) {
      return rethrow(error);
    }
  };
}
