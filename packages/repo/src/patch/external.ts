import { toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { pipeThroughShell } from "@amalgam/base/platform/shell";
import { shellQuote } from "@amalgam/base/platform/shell-words";
import { splitLines, trimEnd } from "@amalgam/base/strings";
import type { PathOptions } from "@amalgam/text/patch/locate";
import type { RepositoryStorage } from "../storage/repository-storage.ts";

/** Hands a diff to a program such as patch(1), and learns from its output which files it touched. */
export function runPatchProgram(
  { ui, root }: RepositoryStorage,
  program: string,
  diff: string,
  touched: Set<string>,
  { strip = 1, prefix = "" }: Partial<PathOptions>,
): void {
  const command = `${program} -d ${shellQuote(prefix ? `${root}/${prefix}` : root)} -p${strip}`;
  const { output, errors, failure } = pipeThroughShell(command, ui, toBytes(diff));
  ui.warn(errors);
  let unannounced = "";
  for (const line of splitLines(toText(output)).map(trimEnd)) {
    ui.note(`${line}\n`);
    const path = /^patching (?:file|symbolic link) ['`]?(.*?)'?$/.exec(line)?.[1];
    if (path !== undefined) {
      touched.add(prefix + path);
      unannounced = `${path}\n`;
    } else if (/with fuzz|FAILED|saving rejects to file/.test(line)) {
      ui.warn(`${unannounced}${line}\n`);
      unannounced = "";
    }
  }
  if (failure) throw new HgError("state", `patch command failed: ${failure}`);
}
