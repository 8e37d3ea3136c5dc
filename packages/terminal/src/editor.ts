import { toBytes } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { readFile, writeFile } from "@amalgam/base/platform/files";
import { resolve } from "@amalgam/base/platform/paths";
import { DEFAULT_EDITOR, fromSavedText, LINE_END } from "@amalgam/base/platform/settings";
import { explainExit } from "@amalgam/base/platform/shell";
import { programName, shellQuote } from "@amalgam/base/platform/shell-words";
import { temporaryRoot } from "@amalgam/base/platform/temporary";
import type { EditOptions, ShellOptions, Ui } from "@amalgam/base/ui";
import { decodeUserFile } from "@amalgam/base/user-files";
import type { Config } from "@amalgam/config/config";
import type { TypedTexts } from "./typed-texts.ts";

export function editorCommand(ui: Ui, config: Config): string {
  return ui.env.HGEDITOR || config.string("ui", "editor") || DEFAULT_EDITOR;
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
  const path = resolve(ui.cwd, options.folder ?? temporaryRoot(ui.env), temporaryName(options.action));
  // A diff's line ends and bytes are those of its files.
  const isProse = options.action !== "diff";
  const offered = toBytes(isProse ? text.replaceAll("\n", LINE_END) : text);
  writeFile(path, offered, { exclusive: true, mode: 0o600 });
  try {
    const env = { HGUSER: options.user ?? ui.env.HGUSER, ...options.env };
    editFile(ui, config, path, "canceled", { env, cwd: options.cwd });
    const saved = readFile(path);
    if (saved.equals(offered)) return text;
    const edited = decodeUserFile(saved, "the edited text");
    return isProse ? fromSavedText(edited).replaceAll(LINE_END, "\n") : edited;
  } finally {
    // An editor that fails or is interrupted may have saved first.
    typed.collect(path, offered, options);
  }
}
