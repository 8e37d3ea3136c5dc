// Submodules become Git subrepositories: `.gitmodules` gives `.hgsub`, and the commits that the tree names give `.hgsubstate`.
import { compareText, isHgError, parseConfig, toBytes, type Ui } from "amalgam-hg";
import type { Git } from "./git-program.ts";
import type { SourceFile } from "./source.ts";

export const MODULES_FILE = ".gitmodules";

interface Submodule {
  readonly path: string;
  readonly url: string;
  readonly id: string;
}

function declaredIn(text: string): Omit<Submodule, "id">[] {
  const unindented = text.replace(/^[ \t]+/gm, "");
  const settings = parseConfig(toBytes(unindented), MODULES_FILE);
  return [...new Set(unindented.match(/(?<=^\[)[^[\]\n]+(?=\])/gm))].flatMap((section) => {
    const [path, url] = [settings.string(section, "path"), settings.string(section, "url")];
    return path !== undefined && url !== undefined ? { path, url } : [];
  });
}

export class Submodules {
  /** A commit that has submodules and no `.gitmodules` keeps those that were read last. */
  private current: readonly Submodule[] = [];

  constructor(
    private readonly ui: Ui,
    private readonly git: Git,
  ) {}

  filesAt(commit: string): { list: SourceFile; state: SourceFile } {
    const text = this.git.attempt("cat-file", "blob", `${commit}:${MODULES_FILE}`);
    if (text === undefined) this.ui.warn(`warning: cannot read submodules config file in ${commit}\n`);
    else this.current = this.parse(commit, text).sort((left, right) => compareText(left.path, right.path));
    const fileOf = (lines: readonly string[]): SourceFile => ({
      flag: "",
      read: () => toBytes(lines.join("\n")),
    });
    return {
      list: fileOf(this.current.map(({ path, url }) => `${path} = [git]${url}`)),
      state: fileOf(this.current.map(({ path, id }) => `${id} ${path}`)),
    };
  }

  private parse(commit: string, text: string): Submodule[] {
    try {
      return declaredIn(text).flatMap((declared) => {
        const id = this.git.attempt("rev-parse", `${commit}:${declared.path}`)?.trim();
        return id ? { ...declared, id } : [];
      });
    } catch (error) {
      if (!isHgError(error)) throw error;
      this.ui.warn(`warning: unable to parse ${MODULES_FILE} in ${commit}\n`);
      return [];
    }
  }
}
