import { toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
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
  const { spawnSync }: typeof import("node:child_process") = require("node:child_process");
  const command = `${program} -d ${shellQuote(prefix ? `${root}/${prefix}` : root)} -p${strip}`;
  const options = { input: toBytes(diff), cwd: ui.cwd, env: ui.env, maxBuffer: Number.POSITIVE_INFINITY };
  const { stdout, stderr, status, signal } = spawnSync("/bin/sh", ["-c", command], options);
  ui.warn(stderr);
  let unannounced = "";
  for (const line of splitLines(toText(stdout)).map(trimEnd)) {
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
  if (status === 0) return;
  throw new HgError(
    "state",
    `patch command failed: ${signal ? `killed by ${signal}` : `exited with status ${status}`}`,
  );
}
