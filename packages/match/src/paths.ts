// Paths from a repository's root, with `/` between their parts. The root itself is "".
import { normalizeSlashed } from "@amalgam/base/platform/paths";

export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

export function baseNameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** The directories above a path, nearest first, without the root. */
export function ancestorsOf(path: string): string[] {
  const ancestors: string[] = [];
  for (let end = path.lastIndexOf("/"); end > 0; end = path.lastIndexOf("/", end - 1)) {
    ancestors.push(path.slice(0, end));
  }
  return ancestors;
}

/** Every directory above any of the paths, the root included. */
export function directoriesOf(paths: Iterable<string>): Set<string> {
  const directories = new Set<string>();
  for (const path of paths) {
    for (let directory = parentOf(path); !directories.has(directory); directory = parentOf(directory)) {
      directories.add(directory);
    }
  }
  return directories;
}

/** Whether the path is the directory or is below it. */
export function isWithin(path: string, directory: string): boolean {
  if (directory === "" || path === directory) return true;
  return path.charCodeAt(directory.length) === 0x2f && path.startsWith(directory);
}

/** Resolves `.`, `..` and repeated or final slashes. Nothing at all becomes `.`. */
export function normalizePath(path: string): string {
  const normal = normalizeSlashed(path);
  return normal.length > 1 && normal.endsWith("/") ? normal.slice(0, -1) : normal;
}
