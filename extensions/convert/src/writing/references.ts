// Hashes that a changeset mentions are changed to those of the converted changesets.
import { platform, type Repository, toBytes, toText, type Ui } from "amalgam-hg";
import { RevisionMap } from "../maps/revisions.ts";
import type { Source } from "../sources/source.ts";

const NULL_ID = "0".repeat(40);
const HASH_EXTRAS = ["source", "rebase_source", "intermediate-source"];

/** Rewrites each line of `HASH REST`. */
function mapLines(
  contents: Uint8Array,
  convert: (line: string, id: string, rest?: string) => string | undefined,
): Uint8Array {
  const lines = toText(contents).split(/\r\n?|\n/);
  if (lines.at(-1) === "") lines.pop();
  const converted = lines.flatMap((line) => {
    const [, id = line, rest] = /^([^ ]*) (.*)$/s.exec(line) ?? [];
    return convert(line, id, rest) ?? [];
  });
  return toBytes(converted.map((line) => `${line}\n`).join(""));
}

export class References {
  private readonly subrepositories = new Map<string, RevisionMap>();

  constructor(
    private readonly ui: Ui,
    private readonly source: Source,
    private readonly revisions: RevisionMap,
  ) {}

  inMessage(message: string): string {
    return [...message.matchAll(/\b[0-9a-f]{12,40}\b/g)].reduce(
      (text, [hash]) => text.replaceAll(hash, this.resultOf(hash)?.slice(0, hash.length) ?? hash),
      message,
    );
  }

  inExtras(extra: Readonly<Record<string, string>>): Record<string, string> {
    const converted = { ...extra };
    for (const key of HASH_EXTRAS)
      if (key in extra) converted[key] = this.revisions.get(extra[key]) ?? extra[key];
    const transplanted = this.revisions.changesetOf(
      Buffer.from(toBytes(extra.transplant_source ?? "")).toString("hex"),
    );
    if (transplanted) converted.transplant_source = toText(Buffer.from(transplanted, "hex"));
    return converted;
  }

  inFile(repo: Repository, path: string, contents: Uint8Array): Uint8Array {
    if (path === ".hgtags") return mapLines(contents, (...parts) => this.tagLine(...parts));
    if (path !== ".hgsubstate") return contents;
    return mapLines(contents, (line, id, folder) =>
      folder === undefined
        ? undefined
        : id === NULL_ID
          ? line
          : `${this.inSubrepository(repo, folder, id)} ${folder}`,
    );
  }

  private resultOf(hash: string): string | undefined {
    return this.revisions.get(this.source.resolve?.(hash));
  }

  private tagLine(line: string, id: string, name?: string): string {
    const result = name === undefined ? undefined : id === NULL_ID ? id : this.resultOf(id);
    if (result) return `${result} ${name}`;
    this.ui.warn(`${name === undefined ? "invalid" : "missing"} tag entry: "${line}"\n`);
    return line;
  }

  /** A subrepository that was converted into its place in the destination has a map of its own there. */
  private inSubrepository(repo: Repository, folder: string, id: string): string {
    let revisions = this.subrepositories.get(folder);
    if (!revisions) {
      const metadata = platform.paths.join(repo.root, folder, ".hg");
      revisions = new RevisionMap(platform.paths.join(metadata, "shamap"));
      this.subrepositories.set(folder, revisions);
      if (revisions.size === 0 && platform.files.exists(metadata))
        this.ui.warn(`no ".hgsubstate" updates will be made for "${folder}"\n`);
    }
    const result = revisions.get(id);
    if (!result && revisions.size > 0) this.ui.warn(`${id} is missing from ${folder}/.hg/shamap\n`);
    return result ?? id;
  }
}
