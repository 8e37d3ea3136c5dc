// An `hg` for shell scripts that spares Mercurial its start-up, which is most of the time that a transcript takes.
import { execFileSync } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PROJECT_ROOT } from "./programs.ts";
import { interpreterOf } from "./warm-mercurial.ts";

const folders = new Map<string, string>();

/** The folder of that `hg`. It does not pass on signals, and is not for terminals. */
export function forkedMercurial(
  hg: string,
  env: Readonly<Record<string, string>>,
  preloaded: readonly string[] = [],
): string {
  const key = JSON.stringify([hg, preloaded]);
  let folder = folders.get(key);
  if (!folder) {
    folder = mkdtempSync(join(tmpdir(), "amalgam-mercurial-"));
    const server = join(PROJECT_ROOT, "tests/support/forked-mercurial.py");
    execFileSync(interpreterOf(hg), [server, hg, folder, `${process.pid}`, ...preloaded], {
      cwd: folder,
      env,
    });
    folders.set(key, folder);
  }
  return folder;
}
