import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { toBytes } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { readFile, systemPath } from "@amalgam/base/files";
import { shellQuote } from "@amalgam/base/strings";
import type { EditOptions, ShellOptions, Ui } from "@amalgam/base/ui";
import { decodeUserFile } from "@amalgam/base/user-files";
import type { Config } from "@amalgam/config/config";
import { explainExit, programName } from "./shell.ts";
import type { TypedTexts } from "./typed-texts.ts";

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

/** Editors choose their highlighting and their plugins by the name. */
function temporaryName(action: string | undefined): string {
  const unique = Math.random().toString(36).slice(2, 10);
  if (action === "diff") return `hg-editor-${unique}.diff`;
  return `hg-${action === "histedit" ? action : "editor"}-${unique}${action ? `.${action}.hg` : ""}.txt`;
}

/** @param typed Takes over the editor's file, and whatever is new in it. */
export function editText(
  ui: Ui,
  config: Config,
  text: string,
  options: EditOptions,
  typed: TypedTexts,
): string {
  const path = resolve(ui.cwd, options.folder ?? (ui.env.TMPDIR || "/tmp"), temporaryName(options.action));
  const offered = toBytes(text);
  writeFileSync(systemPath(path), offered, { flag: "wx", mode: 0o600 });
  try {
    const env = { HGUSER: options.user ?? ui.env.HGUSER, ...options.env };
    editFile(ui, config, path, "canceled", { env, cwd: options.cwd });
    const saved = readFile(path);
    return saved.equals(offered) ? text : decodeUserFile(saved, "the edited text");
  } finally {
    // An editor that fails or is interrupted may have saved first.
    typed.collect(path, offered, options);
  }
}
