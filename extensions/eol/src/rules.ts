import { type Changeset, type Config, isHgError, parseConfig, type Repository } from "amalgam-hg";
import type { Conversion, LineEnd } from "./line-ends.ts";

export const RULES_FILE = ".hgeol";

/** A changeset's rules, unless a narrow clone lacks them. */
export function storedRules(
  { storage }: Repository,
  changeset: Changeset | undefined,
): Uint8Array | undefined {
  return storage.narrowing.rules?.matches(RULES_FILE) === false
    ? undefined
    : changeset?.file(RULES_FILE)?.read();
}

interface Style {
  readonly stored: LineEnd;
  readonly working: LineEnd;
}

interface Rule {
  readonly matches: (path: string) => boolean;
  /** Undefined for files that are left alone. */
  readonly style: Style | undefined;
}

/** `[eol]` in `.hgeol` overrides the hgrc's. */
export function conversionOf(config: Config, file?: Config): Conversion {
  const setting = (name: string) => (file?.has("eol", name) ? file : config).boolean("eol", name);
  return { onlyConsistent: setting("only-consistent"), fixTrailingNewline: setting("fix-trailing-newline") };
}

/** What one `.hgeol` says. */
export class Rules {
  readonly conversion: Conversion;
  private readonly rules: readonly Rule[];

  private constructor(repo: Repository, file: Config) {
    this.conversion = conversionOf(repo.config, file);
    const checkedOut = file.string("eol", "native") ?? repo.config.string("eol", "native");
    const styles = new Map<string, Style | undefined>([
      ["LF", { stored: "\n", working: "\n" }],
      ["CRLF", { stored: "\r\n", working: "\r\n" }],
      [
        "NATIVE",
        {
          stored: file.string("repository", "native") === "CRLF" ? "\r\n" : "\n",
          working: checkedOut === "LF" ? "\n" : "\r\n",
        },
      ],
      ["BIN", undefined],
    ]);
    const patterns = new Map([[".hg*", "BIN"], ...file.items("patterns")]);
    this.rules = [...patterns].flatMap(([pattern, name]) => {
      if (styles.has(name.toUpperCase()))
        return { matches: repo.matcher({ patterns: [pattern] }), style: styles.get(name.toUpperCase()) };
      repo.ui.warn(`ignoring unknown EOL style '${name}' from ${RULES_FILE}\n`);
      return [];
    });
  }

  /** A file that cannot be parsed gets a warning, and counts as none. */
  static parse(repo: Repository, contents: Uint8Array | undefined): Rules | undefined {
    try {
      return contents && new Rules(repo, parseConfig(contents, RULES_FILE));
    } catch (error) {
      if (!isHgError(error) || error.location === undefined) throw error;
      repo.ui.warn(
        `warning: ignoring ${RULES_FILE} file due to parse error at ${error.location}: ${error.message}\n`,
      );
      return undefined;
    }
  }

  /** The first rule that matches decides. */
  styleOf(path: string): Style | undefined {
    return this.rules.find(({ matches }) => matches(path))?.style;
  }

  /** With no text patterns at all, that is every file that is not declared binary. */
  mustBeConsistent(path: string): boolean {
    const rule = this.rules.find(({ matches }) => matches(path));
    return rule ? rule.style !== undefined : this.rules.every(({ style }) => style === undefined);
  }
}
