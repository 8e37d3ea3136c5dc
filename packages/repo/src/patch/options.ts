import { HgError } from "@amalgam/base/errors";
import type { ApplyOptions, EolMode } from "@amalgam/text/patch/apply";
import type { PathOptions } from "@amalgam/text/patch/locate";
import type { RepositoryStorage } from "../storage/repository-storage.ts";

const EOL_MODES: readonly EolMode[] = ["strict", "lf", "crlf", "auto"];

/** How patches are applied in a repository, from its `[patch]` settings. */
export function applyOptionsFor(
  { config }: RepositoryStorage,
  { strip = 1, prefix = "" }: Partial<PathOptions>,
): ApplyOptions {
  const setting = config.string("patch", "eol", "strict");
  const eol = EOL_MODES.find((mode) => mode === setting.toLowerCase());
  if (!eol) throw new HgError("abort", `unsupported line endings type: ${setting}`);
  return { strip, prefix, eol, fuzz: config.integer("patch", "fuzz", 2) };
}

export function patchFailure(): HgError {
  return new HgError("state", "patch failed to apply");
}
