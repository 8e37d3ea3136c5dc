import { HgError } from "@amalgam/base/errors";
import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import type { DiffOptions } from "@amalgam/text/patch/file-diff";
import type { WhitespaceOptions } from "@amalgam/text/whitespace";

export type { DiffOptions };

/** What a command line says about diffs. Whatever it leaves undefined comes from the configuration. */
export interface DiffFlags extends WhitespaceOptions {
  readonly text?: boolean;
  readonly git?: boolean;
  readonly binary?: boolean;
  readonly nodates?: boolean;
  readonly noprefix?: boolean;
  readonly showFunction?: boolean;
  readonly unified?: string;
}

interface Settings {
  readonly ui: Ui;
  readonly config: Config;
}

/** Three lines of context in the git format, which loses nothing and can always be applied. */
export const EXACT_DIFF: DiffOptions = { context: 3, git: true };

/** @param prefix What the names of the settings start with, in a section that holds other things too. */
export function whitespaceOptions(
  config: Config,
  flags: WhitespaceOptions,
  section = "diff",
  prefix = "",
): WhitespaceOptions {
  return {
    ignoreAllSpace: flags.ignoreAllSpace ?? config.boolean(section, `${prefix}ignorews`),
    ignoreSpaceChange: flags.ignoreSpaceChange ?? config.boolean(section, `${prefix}ignorewsamount`),
    ignoreBlankLines: flags.ignoreBlankLines ?? config.boolean(section, `${prefix}ignoreblanklines`),
    ignoreSpaceAtEol: flags.ignoreSpaceAtEol ?? config.boolean(section, `${prefix}ignorewseol`),
  };
}

export function contextLines(value: string | undefined): number {
  if (value === undefined) return 3;
  if (/^\s*\+?\d+\s*$/.test(value)) return Number(value);
  throw new HgError("input", `diff context lines count must be an integer, not '${value}'`);
}

function indexLength({ ui, config }: Settings): number {
  const value = config.string("experimental", "extendedheader.index") ?? "none";
  const length = { none: 0, short: 12, full: 40 }[value] ?? Number(value);
  if (!Number.isInteger(length)) {
    ui.warn(`invalid value for extendedheader.index: '${value}'\n`);
    return 0;
  }
  if (length < 0 || length > 40) ui.warn(`invalid length for extendedheader.index: '${length}'\n`);
  return Math.max(0, length);
}

/** The options for a diff that is shown to the user. A repository serves as the settings. */
export function diffOptionsFor(settings: Settings, flags: DiffFlags = {}): DiffOptions {
  const { ui, config } = settings;
  // Scripts that set HGPLAIN count on a diff that can be applied.
  const cosmetic = (name: string) => !ui.plain() && config.boolean("diff", name);
  return {
    ...whitespaceOptions(config, flags),
    context: contextLines(flags.unified || config.string("diff", "unified")),
    git: flags.git ?? config.boolean("diff", "git"),
    text: flags.text,
    noDates: flags.nodates ?? config.boolean("diff", "nodates"),
    showFunction: flags.showFunction ?? config.boolean("diff", "showfunc"),
    noBinary: flags.binary === undefined ? cosmetic("nobinary") : !flags.binary,
    noPrefix: flags.noprefix ?? cosmetic("noprefix"),
    wordDiff: cosmetic("word-diff"),
    showSimilarity: config.boolean("experimental", "extendedheader.similarity"),
    indexLength: indexLength(settings),
  };
}
