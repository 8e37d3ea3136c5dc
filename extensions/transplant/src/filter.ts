import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Changeset, HgError, toBytes, toText, type Ui } from "amalgam-hg";
import { type Description, formatDescription, parseDescription } from "./description.ts";

function quoted(path: string): string {
  return `'${path.replaceAll("'", "'\\''")}'`;
}

/** Lets a shell command change a changeset's description and its patch, which it gets as two files. */
export function runFilter(
  ui: Ui,
  command: string,
  cwd: string,
  changeset: Changeset,
  patch: Uint8Array,
): { description: Description; patch: Uint8Array } {
  const folder = mkdtempSync(join(ui.env.TMPDIR || "/tmp", "hg-transplant-"));
  const [headerFile, patchFile] = [join(folder, "message"), join(folder, "patch")];
  try {
    ui.status(`filtering ${patchFile}\n`);
    writeFileSync(headerFile, toBytes(`# HG changeset patch\n${formatDescription(ui, changeset)}`));
    writeFileSync(patchFile, patch);
    const env = { HGUSER: ui.toLocal(changeset.user), HGREVISION: changeset.id };
    const status = ui.shell(`${command} ${quoted(headerFile)} ${quoted(patchFile)}`, { env, cwd });
    if (status !== 0) {
      const program = command.trim().split(/\s+/)[0].replace(/.*\//, "");
      throw new HgError("abort", `filter failed: ${program} exited with status ${status}`);
    }
    return {
      description: parseDescription(ui, toText(readFileSync(headerFile))),
      patch: readFileSync(patchFile),
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
