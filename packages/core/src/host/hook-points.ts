import { isHgError } from "@amalgam/base/errors";
import { isSystemError } from "@amalgam/base/system-errors";
import { blaming, synchronous } from "./blame.ts";

/**
 * How a point treats its listeners, which are always called in load order.
 * - `veto`: nothing has changed yet, and a listener refuses by throwing.
 * - `notice`: it cannot be stopped any more, so a listener's failure is only a warning.
 * - `series`: listeners take part in the work, and a failure ends it.
 * - `awaited`: as `series`, and each listener is waited for.
 * - `filter`: each listener is given a value, and gives the next.
 */
export type HookKind = "veto" | "notice" | "series" | "awaited" | "filter";

type Listener = (...args: never[]) => unknown;

interface Tappable<Given extends Listener> {
  tap(name: string, listener: Given): void;
}

/** The kinds that fit what a listener may return. */
type KindFor<Given extends Listener> =
  Promise<void> extends ReturnType<Given>
    ? "awaited"
    : ReturnType<Given> extends void
      ? "veto" | "notice" | "series"
      : "filter";

export interface HookPoint<Subject, Given extends Listener> {
  readonly kind: KindFor<Given>;
  /** Throws if a listener in plain JavaScript has given what its type forbids. */
  checkResult?(result: unknown, ...args: Parameters<Given>): void;
  /** Has the listener called whenever the point is reached in `subject`. */
  connect(subject: Subject, name: string, listener: Given): void;
}

/** One point for each hook of an interface, so that neither can gain an entry without the other. */
export type HookTable<Subject, Hooks> = {
  readonly [Name in keyof Hooks]: Hooks[Name] extends Tappable<infer Given>
    ? HookPoint<Subject, Given>
    : never;
};

/** Of its hints, only a line to blame is of use for something that has gone ahead. */
export function warningOf({ message, hint }: Error & { readonly hint?: string }): string {
  return `warning: ${message}\n${hint?.startsWith("at ") ? `(${hint})\n` : ""}`;
}

/** Runs what can no longer be refused. */
export function onlyWarning(warn: (message: string) => void, action: () => void): void {
  try {
    action();
  } catch (error) {
    if (!isHgError(error) && !isSystemError(error)) throw error;
    warn(warningOf(error));
  }
}

/** The disk's refusals are no fault of whoever was writing. */
export function isDiskFailure(error: unknown): boolean {
  return isSystemError(error, "ENOSPC", "EDQUOT", "EROFS", "EIO", "EACCES", "EPERM");
}

/** The listener, with failures that name its extension and the place, such as `the beforeStrip hook`. */
export function guardedListener<Arguments extends unknown[], Result>(
  extension: string,
  place: string,
  listener: (...args: Arguments) => Result,
): (...args: Arguments) => Result {
  return blaming(extension, place, listener, { passes: isDiskFailure });
}

interface AnyPoint<Subject> extends Omit<HookPoint<Subject, Listener>, "kind"> {
  readonly kind: HookKind;
}

export interface Tapping {
  /** Hears of the failures of a `notice`'s listeners. Without it they are thrown. */
  readonly warn?: (message: string) => void;
  /** Who is tapping, where that is known. Otherwise it is the name that they give. */
  readonly extension?: string;
}

/** The hooks that extensions tap, for the points of a table in one subject. */
export function hooksOf<Subject, Hooks>(
  table: HookTable<Subject, Hooks>,
  subject: Subject,
  { warn, extension }: Tapping,
): Hooks {
  const hooks: Record<string, Tappable<Listener>> = {};
  for (const [point, { kind, checkResult, connect }] of Object.entries<AnyPoint<Subject>>(table)) {
    hooks[point] = {
      tap(givenName, listener) {
        const name = extension ?? givenName;
        const call = kind === "awaited" ? listener : synchronous(listener);
        const guarded = guardedListener(name, `the ${point} hook`, (...args: never[]) => {
          const result = call(...args);
          checkResult?.(result, ...args);
          return result;
        });
        const warning: Listener | undefined =
          warn && ((...args) => onlyWarning(warn, () => guarded(...args)));
        connect(subject, name, (kind === "notice" && warning) || guarded);
      },
    };
  }
  return hooks as Hooks;
}
