import type { HookCall } from "./hook-functions.ts";
import type { ExtensionPoint } from "./host.ts";

/** A synchronous function that stands in for one of a Python extension, so that an hgrc which names that still works. */
export interface PythonHook {
  /** What follows `python:` in `[hooks]`, without `hgext.`, such as `notify.hook`. */
  readonly name: string;
  /** Its error is the command's own, as if it had not come from a hook. */
  readonly isGuard?: boolean;
  /** It fails by throwing. */
  run(call: HookCall): void;
}

export const PYTHON_HOOKS: ExtensionPoint<PythonHook> = "hooks.python";
