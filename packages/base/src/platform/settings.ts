// What the system has to say about settings: where they are, and what holds without any.
import type { Environment } from "../ui.ts";
import { expandPath } from "./expand-path.ts";
import { installationFolder, isStandalone, runningProgram } from "./installation.ts";
import { dirname, fromSystem, IS_WINDOWS, isAbsolute, join } from "./paths.ts";
import { encodingName } from "./windows/code-page.ts";
import { queryRegistry } from "./windows/registry.ts";
import { windowsSystemSettings, windowsUserSettings } from "./windows/settings.ts";
import { fromConsoleText, systemPage, toCharacters } from "./windows/text.ts";

export const DEFAULT_EDITOR = IS_WINDOWS ? "notepad" : "vi";
export const DEFAULT_PAGER = IS_WINDOWS ? "more" : "less";
/** The values of `color.mode` that ANSI's sequences serve. Node translates them where a console is old. */
export const ANSI_MODES = ["auto", "ansi", ...(IS_WINDOWS ? ["win32"] : [])];
export const LINE_END = IS_WINDOWS ? "\r\n" : "\n";

/** The code page in which Windows' text reaches us. Asking for its name may start a process. */
export function systemEncoding() {
  return IS_WINDOWS ? { name: () => encodingName(systemPage()), decode: toCharacters } : undefined;
}

/** A value from Windows' registry, where the user's keys go before the machine's. */
export function registeredValue(key: string, name?: string, roots = ["HKCU", "HKLM"]): string | undefined {
  for (const root of IS_WINDOWS ? roots : []) {
    const value = queryRegistry(`${root}\\${key}`, name);
    if (value !== undefined) return fromConsoleText(value);
  }
  return undefined;
}

/** Lowest priority first. A folder stands for its `*.rc` files. */
export function systemSettingsPlaces(env: Environment): string[] {
  if (!IS_WINDOWS) return ["/etc/mercurial/hgrc", "/etc/mercurial/hgrc.d"];
  const installation = isStandalone() ? dirname(runningProgram()) : installationFolder();
  return windowsSystemSettings(
    env,
    installation,
    registeredValue("SOFTWARE\\Mercurial", undefined, ["HKLM"]),
  );
}

/** Lowest priority first. */
export function userSettingsFiles(env: Environment): string[] {
  if (IS_WINDOWS) return windowsUserSettings(env);
  const configHome = env.XDG_CONFIG_HOME;
  const folder = configHome && isAbsolute(configHome) ? configHome : expandPath("~/.config", env);
  return [expandPath("~/.hgrc", env), join(folder, "hg/hgrc")];
}

/** Windows' editors now save UTF-8, where older ones used the code page. Text in that is hardly ever valid UTF-8. */
export function fromSavedText(text: string): string {
  return IS_WINDOWS && text.isWellFormed() ? fromSystem(text) : text;
}

/** Whether a pager prints the sequences for colours as they are. */
export function lacksColor(pager: string): boolean {
  return IS_WINDOWS && /^more(\.com)?(\s|$)/i.test(pager);
}
