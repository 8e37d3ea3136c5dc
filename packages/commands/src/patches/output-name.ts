// Names for output files, such as `%n-%m.patch` or `{node|short}.zip`.

import { fromByteString, toByteString } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { basename } from "@amalgam/base/platform/paths";
import type { Fields } from "@amalgam/query/data/fields";
import type { Queries } from "@amalgam/query/queries";
import { scanTemplate } from "@amalgam/query/template/parse";

export interface NameOptions {
  /** What further letters stand for, such as `n` for a patch's number in its series. */
  readonly codes?: Readonly<Record<string, string>>;
  readonly keywords?: Fields;
  /** How many digits `%r` is padded to. */
  readonly revisionWidth?: number;
}

/** Expands the `%` codes and the templates in a name, in which a backslash is an ordinary character. */
export function outputName(
  queries: Queries,
  pattern: string,
  rev: number,
  { codes = {}, keywords = {}, revisionWidth = 0 }: NameOptions = {},
): string {
  const render = (template: string) => queries.render(template, rev, { keywords });
  const expansions: Readonly<Record<string, () => string>> = {
    "%": () => "%",
    H: () => render("{node}"),
    h: () => render("{node|short}"),
    R: () => String(rev),
    r: () => String(rev).padStart(revisionWidth, "0"),
    m: () => toByteString(render("{desc|firstline}")).replace(/\W/g, "_"),
    b: () => basename(queries.repo.root),
  };
  const expand = (_: string, code: string) => {
    if (code === "") throw new HgError("abort", "incomplete format spec in output filename");
    const text = codes[code] ?? expansions[code]?.();
    if (text === undefined) throw new HgError("abort", `invalid format spec '%${code}' in output filename`);
    return text;
  };
  const bytes = toByteString(pattern);
  return scanTemplate(pattern, true)
    .map(({ isLiteral, start, end }) => {
      const piece = fromByteString(bytes.slice(start, end));
      return isLiteral ? piece.replace(/%(.?)/gs, expand) : render(piece);
    })
    .join("");
}
