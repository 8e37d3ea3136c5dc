import type { Config } from "./config.ts";
import { isPlain } from "./plain.ts";

const TWEAKS = [
  ["commands", "grep.all-files", "True"],
  ["commands", "update.check", "noconflict"],
  ["commands", "status.verbose", "True"],
  ["commands", "resolve.explicit-re-merge", "True"],
  ["diff", "git", "1"],
  ["diff", "showfunc", "1"],
  ["diff", "word-diff", "1"],
  ["ui", "rollback", "False"],
  ["ui", "statuscopies", "yes"],
  ["ui", "interface", "curses"],
  ["ui", "relative-paths", "yes"],
] as const;

/** With `ui.tweakdefaults`, gives friendlier values to items that the user has not set. */
export function applyTweaks(config: Config): void {
  if (!config.boolean("ui", "tweakdefaults") || isPlain(config.surroundings.env, "tweakdefaults")) return;
  for (const [section, name, value] of TWEAKS) {
    if (!config.has(section, name)) config.addSetting(section, name, value, "<tweakdefaults>");
  }
}
