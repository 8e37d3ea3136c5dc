import { HgError } from "@amalgam/base/errors";

/** The revision that a command takes either as its argument or with `--rev`. */
export function revisionArgument(
  argument: string | undefined,
  option: string | undefined,
): string | undefined {
  if (argument && option) throw new HgError("input", "please specify just one revision");
  return option || argument;
}
