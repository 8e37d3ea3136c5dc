import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { toBytes } from "@amalgam/base/bytes";
import { HgError, isHgError } from "@amalgam/base/errors";
import { readFile, removeIfExists, systemPath } from "@amalgam/base/files";
import { shellQuote } from "@amalgam/base/strings";
import type { EditOptions, ShellOptions, Ui } from "@amalgam/base/ui";
import { decodeUserFile } from "@amalgam/base/user-files";
import type { Config } from "@amalgam/config/config";
import { explainExit, programName } from "./shell.ts";

export function editorCommand(ui: Ui, config: Config): string {
  return ui.env.HGEDITOR || config.string("ui", "editor") || "vi";
}

/** Opens a file in the user's editor, and throws an error of the given kind if the editor fails. */
export function editFile(
  ui: Ui,
  config: Config,
  path: string,
  kind: "canceled" | "input",
  options?: ShellOptions,
): void {
  const editor = editorCommand(ui, config);
  const exitCode = ui.shell(`${editor} ${shellQuote(path)}`, options);
  if (exitCode !== 0) throw new HgError(kind, `edit failed: ${programName(editor)} ${explainExit(exitCode)}`);
}

/** Editors choose their highlighting by the end of the name. */
function suffixFor(action: string | undefined): string {
  if (action === "diff") return ".diff";
  return action ? `.${action}.hg.txt` : ".txt";
}

export function editText(ui: Ui, config: Config, text: string, options: EditOptions): string {
  const name = `hg-editor-${Math.random().toString(36).slice(2, 10)}${suffixFor(options.action)}`;
  const path = resolve(ui.cwd, options.folder ?? (ui.env.TMPDIR || "/tmp"), name);
  writeFileSync(systemPath(path), toBytes(text), { flag: "wx", mode: 0o600 });
  let keep = false;
  try {
    const env = { HGUSER: options.user ?? ui.env.HGUSER, ...options.env };
    editFile(ui, config, path, "canceled", { env, cwd: options.cwd });
    // What the user saved is not thrown away merely because we cannot read it.
    keep = true;
    const saved = readFile(path);
    const edited = saved.equals(toBytes(text)) ? text : decodeUserFile(saved, path);
    keep = false;
    return edited;
  } catch (error) {
    if (!keep || !isHgError(error)) throw error;
    throw new HgError(error.kind, error.message, { hint: `${error.hint}; the file has been kept` });
  } finally {
    if (!keep) removeIfExists(path);
  }
}
