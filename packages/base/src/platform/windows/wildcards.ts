// cmd.exe leaves wildcards to each program.

const WILDCARD = /[*?[]/;

function expressionFor(part: string): RegExp {
  const source = part.replace(/\[(!?)([^\]]+)\]|[^\w]/gu, (whole, negation?: string, members?: string) => {
    if (members !== undefined) return `[${negation ? "^" : ""}${members.replace(/[\\^[]/g, "\\$&")}]`;
    return whole === "*" ? ".*" : whole === "?" ? "." : `\\u{${whole.codePointAt(0)?.toString(16)}}`;
  });
  try {
    return new RegExp(`^${part.startsWith(".") ? "" : "(?!\\.)"}${source}$`, "iu");
  } catch {
    // A range that runs backwards.
    return /(?!)/;
  }
}

/**
 * The paths that a word with `/` stands for, or the word itself if there are none. As in a POSIX shell, a wildcard
 * stays within one name, and does not match a leading dot.
 *
 * @param list The names in a folder, which is empty or ends with a slash. Undefined if it is not one.
 */
export function expandWildcards(
  word: string,
  list: (folder: string) => readonly string[] | undefined,
): string[] {
  const first = word.search(WILDCARD);
  if (first < 0) return [word];
  const start = word.lastIndexOf("/", first) + 1;
  let found = [word.slice(0, start)];
  for (const [, part, slash] of word.slice(start).matchAll(/([^/]+)(\/?)/g)) {
    const expression = expressionFor(part);
    found = found.flatMap((folder) => {
      const names = /^\.\.?$/.test(part)
        ? [part]
        : (list(folder) ?? []).filter((name) => expression.test(name));
      return names.map((name) => folder + name + slash).filter((path) => !slash || list(path));
    });
  }
  return found.length > 0 ? found.sort() : [word];
}
