// What this system makes of the names in a repository.
import { unlessUnreadable } from "../system-errors.ts";
import { listDirectory } from "./folders.ts";
import { fromSystem, IS_WINDOWS, resolve, toSystem, withSlashes } from "./paths.ts";
import { fitsPage, isPlainText } from "./windows/code-page.ts";
import { foldAsNtfs } from "./windows/names.ts";
import { systemPage } from "./windows/text.ts";
import { expandWildcards } from "./windows/wildcards.ts";

/** Whether names are held to the rules of Windows, where a file has no executable bit and is never a link. */
export const HAS_WINDOWS_FILES = IS_WINDOWS;

/** Whether every disk takes composed and decomposed letters as the same, even one that minds case. */
export const IGNORES_UNICODE_FORM = process.platform === "darwin";

/** Code points that macOS's older file system leaves out of names. */
const IGNORED_BY_HFS = /[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g;

export function withoutIgnorables(name: string): string {
  return name.replace(IGNORED_BY_HFS, "");
}

/** The same for all the spellings that name one file on a disk that ignores case. */
export function foldCase(path: string): string {
  if (IS_WINDOWS) return foldAsNtfs(toSystem(path));
  if (isPlainText(path)) return path.toLowerCase();
  // Folding has one sigma, wherever it stands in a word.
  return withoutIgnorables(path).normalize("NFD").toLowerCase().replaceAll("ς", "σ");
}

/** The number of the code page, if that cannot spell the name. */
export function pageLacking(path: string): number | undefined {
  return !IS_WINDOWS || isPlainText(path) || fitsPage(path, systemPage()) ? undefined : systemPage();
}

/** The names that a word of the command line stands for, where the shell has not worked that out. */
export function expandTypedName(word: string, cwd: string): string[] {
  if (!IS_WINDOWS || !/[*?[]/.test(word)) return [word];
  const list = (folder: string) =>
    unlessUnreadable(() => listDirectory(resolve(cwd, fromSystem(folder))))?.map(toSystem);
  return expandWildcards(toSystem(withSlashes(word)), list).map(fromSystem);
}
