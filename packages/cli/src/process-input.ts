// Node decodes arguments, variables and the current folder as UTF-8, and replaces any other byte. Where that
// has happened, the bytes are fetched again.

import { realPath } from "@amalgam/base/platform/files";
import { ownVariables } from "@amalgam/base/platform/installation";
import { fromSystemEnvironment, originalEntries } from "@amalgam/base/platform/machine";
import { fromSystem, normalize } from "@amalgam/base/platform/paths";
import { splitOnce } from "@amalgam/base/strings";
import type { Environment } from "@amalgam/base/ui";

function isDamaged(text: string | undefined): boolean {
  return text?.includes("\ufffd") ?? false;
}

export function commandArguments(): string[] {
  const args = process.argv.slice(2).map(fromSystem);
  return (args.some(isDamaged) && originalEntries("cmdline")?.slice(-args.length)) || args;
}

/** With `HG` naming this program, for hooks and aliases to call. */
export function environment(): Environment {
  const env: Record<string, string | undefined> = {
    ...ownVariables(process.argv[1]),
    ...fromSystemEnvironment(process.env),
  };
  if (!Object.values(env).some(isDamaged)) return env;
  return {
    ...env,
    ...Object.fromEntries((originalEntries("environ") ?? []).map((entry) => splitOnce(entry, "="))),
  };
}

export function currentFolder(): string {
  const folder = process.cwd();
  return isDamaged(folder) ? realPath(".") : normalize(fromSystem(folder));
}
