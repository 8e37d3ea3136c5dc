import { HgError, isHgError } from "@amalgam/base/errors";
import { Misuse } from "@amalgam/base/misuse";
import { Interrupted, OutputClosed } from "@amalgam/base/stops";

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** An error that nobody meant to throw, as one that names where it came from. Deliberate errors pass. */
function blamed(error: unknown, extension: string, hook: string): unknown {
  if (error instanceof Misuse) return error.by(extension);
  if (isHgError(error) || error instanceof Interrupted || error instanceof OutputClosed) return error;
  return new HgError("abort", `extension '${extension}' failed in ${hook}: ${messageOf(error)}`, {
    hint: "run with --traceback to see where",
    cause: error,
  });
}

/** The function, with its failures laid at the extension's door. `passes` picks errors that are not its own. */
export function blaming<Arguments extends unknown[], Result>(
  extension: string,
  hook: string,
  action: (...args: Arguments) => Result,
  passes: (error: unknown) => boolean = () => false,
): (...args: Arguments) => Result {
  const rethrow = (error: unknown): never => {
    throw passes(error) ? error : blamed(error, extension, hook);
  };
  return (...args) => {
    try {
      const result = action(...args);
      return result instanceof Promise ? (result.catch(rethrow) as Result) : result;
    } catch (error) {
      return rethrow(error);
    }
  };
}
