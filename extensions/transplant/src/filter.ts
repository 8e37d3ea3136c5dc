import { type Changeset, HgError, platform, toBytes, toText, type Ui } from "amalgam-hg";
import { type Description, formatDescription, parseDescription } from "./description.ts";

/** Lets a shell command change a changeset's description and its patch, which it gets as two files. */
export function runFilter(
  ui: Ui,
  command: string,
  cwd: string,
  changeset: Changeset,
  patch: Uint8Array,
): { description: Description; patch: Uint8Array } {
  const folder = platform.files.makeTemporaryFolder("hg-transplant-", ui.env);
  const [headerFile, patchFile] = [
    platform.paths.join(folder, "message"),
    platform.paths.join(folder, "patch"),
  ];
  try {
    ui.status(`filtering ${patchFile}\n`);
    platform.files.write(headerFile, toBytes(`# HG changeset patch\n${formatDescription(ui, changeset)}`));
    platform.files.write(patchFile, patch);
    const env = { HGUSER: ui.toLocal(changeset.user), HGREVISION: changeset.id };
    const status = ui.shell(
      `${command} ${platform.shell.quote(headerFile)} ${platform.shell.quote(patchFile)}`,
      { env, cwd },
    );
    if (status !== 0) {
      const program = platform.paths.basename(command.trim().split(/\s+/)[0]);
      throw new HgError("abort", `filter failed: ${program} exited with status ${status}`);
    }
    return {
      description: parseDescription(ui, toText(platform.files.read(headerFile))),
      patch: platform.files.read(patchFile),
    };
  } finally {
    platform.files.remove(folder);
  }
}
