import type { Changeset, FilteredFile, Repository } from "amalgam-hg";
import { configuredMaps } from "./maps.ts";
import { KeywordSyntax } from "./syntax.ts";

function patternsOf(repo: Repository, ignored: boolean): string[] {
  return repo.config
    .items("keyword")
    .filter(([, value]) => (value === "ignore") === ignored)
    .map(([pattern]) => pattern);
}

export function hasKeywordPatterns(repo: Repository): boolean {
  return patternsOf(repo, false).length > 0;
}

/** Expands and shrinks the keywords of one repository's files. It keeps nothing but what the settings say. */
export class Expander {
  private knownSyntax: KeywordSyntax | undefined;
  private matcher: ((path: string) => boolean) | undefined;

  constructor(readonly repo: Repository) {}

  get syntax(): KeywordSyntax {
    this.knownSyntax ??= new KeywordSyntax(configuredMaps(this.repo.config));
    return this.knownSyntax;
  }

  /** Whether `[keyword]` takes in the path. Mercurial's own files, such as `.hgtags`, are always left out. */
  covers(path: string): boolean {
    const { repo } = this;
    this.matcher ??= repo.matcher({
      include: patternsOf(repo, false),
      exclude: [".hg*", ...patternsOf(repo, true)],
    });
    return this.matcher(path);
  }

  shrink(contents: Uint8Array, { path, flag }: FilteredFile): Uint8Array {
    return flag !== "l" && this.covers(path) ? this.syntax.shrink(contents) : contents;
  }

  expand(contents: Uint8Array, { path, flag, changeset }: FilteredFile): Uint8Array {
    return changeset && flag !== "l" && this.covers(path)
      ? this.expandAsIn(changeset, path, contents)
      : contents;
  }

  /** Fills in the values of the last change to the file that the changeset has, if it has the file. */
  expandAsIn(changeset: Changeset, path: string, contents: Uint8Array): Uint8Array {
    const version = changeset.file(path);
    if (!version) return contents;
    let lastChange: Changeset | undefined;
    return this.syntax.expand(contents, (template) => {
      lastChange ??= version.introducedBy;
      return this.repo.render(template, lastChange, { file: path, root: this.repo.root });
    });
  }
}
