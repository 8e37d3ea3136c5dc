// A file before and after a changeset, side by side.

import { EMPTY_BYTES, isBinary } from "@amalgam/base/bytes";
import { HttpRefusal } from "@amalgam/exchange/server/access";
import type { Changeset } from "@amalgam/repo/history/changeset";
import type { Hunk } from "@amalgam/text/patch/hunk";
import { unifiedHunks } from "@amalgam/text/patch/unified";
import { changeOf, fileChangeOf, requireInEither } from "../history/diffs.ts";
import { fileData, requireListable } from "../history/file-versions.ts";
import { type NumberedLine, pairsOf, runsOf } from "../history/line-pairs.ts";
import { html } from "../markup/html.ts";
import { fileHeading } from "../parts/file-heading.ts";
import { choices } from "../parts/layout.ts";
import type { Views } from "../request/views.ts";
import type { RepositoryVisit } from "../request/visit.ts";
import { loneDiff } from "./file-diff.ts";
import { mediaTypeOf } from "./raw-file.ts";

const WHOLE_FILE = 2 ** 30;

function contextOf({ address, settings }: RepositoryVisit): number {
  const text = address.query.context ?? settings.string("web", "comparisoncontext", "5");
  if (text === "full" || /^-\d+$/.test(text)) return WHOLE_FILE;
  if (/^\d+$/.test(text)) return Math.min(Number(text), WHOLE_FILE);
  throw new HttpRefusal(400, "context must be a number or 'full'");
}

function comparedText(changeset: Changeset, path: string): Buffer {
  const contents = changeset.has(path) ? changeset.read(path) : EMPTY_BYTES;
  if (!isBinary(contents)) return requireListable(path, contents);
  return Buffer.from(`(binary file ${mediaTypeOf(path, contents)}, hash: ${changeset.fileId(path)})`);
}

function hunkData(hunk: Hunk) {
  const textOf = (line: NumberedLine | undefined) => line?.text.replace(/\r?\n$/, "") ?? "";
  const lines = runsOf(hunk).flatMap((run) =>
    pairsOf(run).map(([left, right]) => ({
      t: run.kind,
      ln: left?.number ?? "",
      ll: textOf(left),
      rn: right?.number ?? "",
      rl: textOf(right),
    })),
  );
  return { lines };
}

export function comparisonViews(visit: RepositoryVisit): Views {
  const { path, links, symbol, address } = visit;
  const [change, context] = [changeOf(visit), contextOf(visit)];
  const { base, changeset } = change;
  const urlWith = (lines: string | undefined) =>
    links.to("comparison", symbol, path, { base: address.query.base, context: lines });
  const extents = choices("Extent", [
    { title: "Changes only", url: urlWith("5"), isCurrent: context !== WHOLE_FILE },
    { title: "Whole file", url: urlWith("full"), isCurrent: context === WHOLE_FILE },
  ]);
  return {
    html() {
      const shown = fileChangeOf(visit);
      return {
        title: `Comparison of ${path}`,
        section: "files",
        body: [
          fileHeading(visit, changeset, "comparison", shown.base),
          loneDiff(visit, shown, "split", context),
          html`<div class="pager">${extents}</div>`,
        ],
      };
    },
    json() {
      requireInEither(change, path);
      const hunks = unifiedHunks(comparedText(base, path), comparedText(changeset, path), { context });
      return {
        path,
        ...fileData(visit, changeset, path),
        leftnode: base.id,
        rightnode: changeset.id,
        comparison: hunks.map(hunkData),
      };
    },
  };
}
