// Lines of `SOURCE = DESTINATION`. The destination keeps them in `.hg/authormap` for later runs.
import type { Ui } from "amalgam-hg";

/** Later files override earlier ones. */
export function readAuthors(ui: Ui, files: readonly string[]): Map<string, string> {
  const authors = new Map<string, string>();
  for (const file of files) {
    for (const line of ui
      .readTextFile(file)
      .split("\n")
      .map((each) => each.trim())) {
      if (line === "" || line.startsWith("#")) continue;
      const [, from, to] = /^(.*?)\s*=\s*(.*)$/s.exec(line) ?? [];
      if (from === undefined) {
        ui.warn(`ignoring bad line in author map file ${file}: ${line}\n`);
        continue;
      }
      const before = authors.get(from) ?? to;
      if (before !== to) ui.status(`overriding mapping for author ${from}, was ${before}, will be ${to}\n`);
      authors.set(from, to);
    }
  }
  return authors;
}

export function formatAuthors(authors: ReadonlyMap<string, string>): string {
  return Array.from(authors, ([from, to]) => `${from}=${to}\n`).join("");
}
