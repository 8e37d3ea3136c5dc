import type { HookCall } from "./hook-functions.ts";
import type { ExtensionPoint } from "./host.ts";

/** A synchronous function that stands in for one of a Python extension, so that an hgrc which names that still works. */
export interface PythonHook {
  /** What follows `python:` in `[hooks]`, without `hgext.`, such as `notify.hook`. */
  readonly name: string;
  /** Its `HgError` ends the command with its own message and exit code, and not with those of a failed hook. */
  readonly isGuard?: boolean;
  /** It fails by throwing. */
  run(call: HookCall): void;
}

/** Lets `python:` lines of `[hooks]` run an extension's functions. */
export const PYTHON_HOOKS: ExtensionPoint<PythonHook> = "hooks.python";
