// Paths on Windows. Inside the program they have `/`, as in `C:/work` and `//server/share`, so that a path from a
// repository's root can simply be appended. Either separator is understood.
import { win32 } from "node:path";
import { onCharacters, toCharacters } from "./text.ts";

/** Drops the `\\?\` that lifts the limit on length, which Node adds by itself. */
function tidied(path: string): string {
  return path
    .replaceAll("\\", "/")
    .replace(/^\/\/\?\/(?:UNC(\/)|(?=[a-z]:))/i, "$1$1")
    .replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}

export const slashed = onCharacters((path: string) => path.replaceAll("\\", "/"));
export const backslashed = onCharacters((path: string) => path.replaceAll("/", "\\"));

export const windowsPaths = {
  basename: onCharacters((path: string, ...suffix: string[]) => win32.basename(path, suffix[0])),
  dirname: onCharacters((path: string) => tidied(win32.dirname(path))),
  extname: onCharacters(win32.extname),
  isAbsolute: win32.isAbsolute,
  join: onCharacters((...parts: string[]) => tidied(win32.join(...parts))),
  normalize: onCharacters((path: string) => tidied(win32.normalize(path))),
  relative: onCharacters((from: string, to: string) => tidied(win32.relative(from, to))),
  resolve: onCharacters((...parts: string[]) => tidied(win32.resolve(...parts))),
};

/** Node would make a real file named `nul`, which nothing else can remove. */
export function pathForNode(path: string): string {
  return /(^|[\\/])nul$/i.test(path) ? "\\\\.\\NUL" : toCharacters(path);
}

/** Such as `C:\work`, or `C:work` for the current folder of that drive. */
export function startsWithDrive(location: string): boolean {
  return /^[a-z]:/i.test(location);
}

/** The path in `file:///C:/work`. */
export function withoutSlashBeforeDrive(path: string): string {
  return path.replace(/^\/(?=[a-z]:)/i, "");
}
