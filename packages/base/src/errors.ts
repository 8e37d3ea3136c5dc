/**
 * What went wrong, which decides the exit code. With `ui.detailed-exit-code` each kind has its own;
 * otherwise `intervention` exits with 1 and the rest with 255.
 */
export type ErrorKind =
  | "abort"
  | "input"
  | "parse"
  | "state"
  | "config"
  | "hook"
  | "storage"
  | "remote"
  | "security"
  | "intervention"
  | "canceled";

export interface ErrorDetails {
  /** What the user can do about it. Shown in parentheses on a line of its own. */
  readonly hint?: string;
  /** Where a `parse` or `config` error was found: an offset, or `file:line`. */
  readonly location?: string | number;
  readonly cause?: unknown;
}

const BRAND = Symbol.for("amalgam-hg.error");

/** An expected failure. It is reported as a message, never as a stack trace. */
export class HgError extends Error {
  readonly kind: ErrorKind;
  readonly hint: string | undefined;
  readonly location: string | number | undefined;

  constructor(kind: ErrorKind, message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.name = "HgError";
    this.kind = kind;
    this.hint = details.hint;
    this.location = details.location;
    Object.defineProperty(this, BRAND, { value: true });
  }
}

/** Recognises our errors even when an extension brought its own copy of this package. */
export function isHgError(error: unknown, kind?: ErrorKind): error is HgError {
  if (typeof error !== "object" || error === null || !(BRAND in error)) return false;
  return kind === undefined || (error as unknown as HgError).kind === kind;
}
