// The record of a conversion, by default in `.hg/shamap`. Each line has a hash of the source, a space and what it became:
// a hash, or SKIP if the file map left nothing of it or its ancestors. A later line wins.
import { HgError, platform, toText } from "amalgam-hg";

export const SKIPPED = "SKIP";

/** Lines that are split at their last space. */
export function parsePairs(text: string, name: string): Map<string, string> {
  const pairs = new Map<string, string>();
  for (const [index, line] of text
    .split("\n")
    .map((each) => each.trimEnd())
    .entries()) {
    const space = line.lastIndexOf(" ");
    if (space >= 0) pairs.set(line.slice(0, space), line.slice(space + 1));
    else if (line !== "")
      throw new HgError("abort", `syntax error in ${name}(${index + 1}): key/value pair expected`);
  }
  return pairs;
}

export class RevisionMap {
  private readonly results: Map<string, string>;
  private unsaved = "";

  constructor(private readonly path: string) {
    const text = platform.files.exists(path) ? toText(platform.files.read(path)) : "";
    this.results = parsePairs(text, path);
    if (/[^\n]$/.test(text)) this.unsaved = "\n";
  }

  /** In the order of their first conversion. */
  entries(): [id: string, result: string][] {
    return [...this.results];
  }

  get size(): number {
    return this.results.size;
  }

  get(id: string | undefined): string | undefined {
    return id === undefined ? undefined : this.results.get(id);
  }

  /** The changeset's hash, unless the commit was skipped or is not converted. */
  changesetOf(id: string): string | undefined {
    const result = this.get(id);
    return result === SKIPPED ? undefined : result;
  }

  set(id: string, result: string): void {
    this.results.set(id, result);
    this.unsaved += `${id} ${result}\n`;
  }

  /** Call it once the changesets are permanent. A kill before that only makes the next run write them again. */
  save(): void {
    if (this.unsaved !== "") platform.files.append(this.path, this.unsaved);
    this.unsaved = "";
  }
}
