import { toBytes } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { withOpenFile, writeFully } from "@amalgam/base/platform/descriptors";
import { trimEnd } from "@amalgam/base/strings";
import { ListField, storedText } from "@amalgam/query/data/fields";
import { createFormatter, type Formatter } from "@amalgam/query/formatter";
import { bookmarkLine } from "@amalgam/query/log/selection";
import type { Queries } from "@amalgam/query/queries";
import { diffOptionsFor } from "@amalgam/repo/diff/options";
import { diffPieces, diffText, printDiff } from "@amalgam/repo/diff/print";
import { diffTrees } from "@amalgam/repo/diff/trees";
import { exportedSides, formatExportHeader } from "@amalgam/repo/patch/export";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { atMostOneOf } from "../definition/option-checks.ts";
import { templateOptions } from "../definition/option-groups.ts";
import { diffFormatOptions } from "./diff-options.ts";
import { withNamedFile } from "./named-file.ts";
import { outputName } from "./output-name.ts";

const exportOptions = {
  bookmark: {
    short: "B",
    type: "string",
    valueName: "BOOKMARK",
    help: "export the changesets that only this bookmark leads to",
  },
  output: { short: "o", type: "string", valueName: "FORMAT", help: "write to files with this name" },
  switchParent: { type: "boolean", help: "compare a merge with its second parent" },
  rev: { short: "r", type: "list", valueName: "REV", help: "the changesets to export" },
  ...diffFormatOptions,
  ...templateOptions,
} as const;

type Call = BuiltinCall<typeof exportOptions>;

function revsOfBookmark(queries: Queries, name: string): number[] {
  if (!queries.repo.bookmarks.has(queries.repo.ui.encoding.fromLocal(name))) {
    throw new HgError("input", `bookmark '${name}' not found`);
  }
  return [...bookmarkLine(queries, name)];
}

/** Without `write`, the patch goes to the user. */
function exportOne(
  { repo, ui, options }: Call,
  rev: number,
  formatter: Formatter,
  write?: (text: string | Buffer) => void,
): void {
  const tree = repo.tree(rev);
  const { header, base } = exportedSides(tree, options.switchParent);
  const diffOptions = diffOptionsFor(repo, options);
  const diffs = diffTrees(base, tree, diffOptions);
  if (formatter.isPlain) {
    const heading = formatExportHeader(header, ui.encoding);
    if (write) {
      for (const piece of diffPieces(diffs, heading)) write(piece);
    } else {
      ui.write(heading);
      printDiff(ui, diffs, diffOptions);
    }
    return;
  }
  const fields = {
    user: storedText(header.user, ui.encoding),
    date: header.date,
    branch: storedText(header.branch, ui.encoding),
    node: header.id,
    parents: new ListField("node", header.parents),
    desc: storedText(trimEnd(header.message), ui.encoding),
    diff: diffText(diffs),
  };
  formatter.item(fields, { rev });
}

function exportAll(call: Call, revs: readonly number[], write?: (text: string | Buffer) => void): void {
  const formatter = createFormatter(call, "export", call.options.template, write);
  for (const rev of revs) exportOne(call, rev, formatter, write);
  formatter.end();
}

/** The changesets for each file. Several that get the same name share it. */
function groupByFile(queries: Queries, pattern: string, revs: readonly number[]): Map<string, number[]> {
  const total = String(revs.length);
  const revisionWidth = revs.reduce((widest, rev) => Math.max(widest, String(rev).length), 0);
  const groups = new Map<string, number[]>();
  revs.forEach((rev, index) => {
    const name = outputName(queries, pattern, rev, {
      codes: { N: total, n: String(index + 1).padStart(total.length, "0") },
      keywords: { total: revs.length, seqno: index + 1 },
      revisionWidth,
    });
    const group = groups.get(name) ?? [];
    groups.set(name, group);
    group.push(rev);
  });
  return groups;
}

export default defineBuiltin({
  summary: "write changesets as patches",
  usage: "[OPTION]... [-o OUTFILESPEC] [-r] [REV]...",
  description: `Shows each changeset as a patch whose header has its user, date, branch, hash, parents and message,
so that "hg import" can make it again. Without a revision, exports the working copy's parent. Use --git to keep
copies, modes and binary files. A merge is compared with its first parent.

The name for --output is a template, and may also hold these codes:

  %H  the hash                 %h  the short hash
  %R  the revision number      %r  the same, padded with zeros
  %N  the number of patches    %n  this patch's number, padded with zeros
  %b  the repository's name    %m  the summary line, as letters and digits
  %%  a percent sign

With --template, {diff} is the diff and {parents} lists the parents' hashes.`,
  options: exportOptions,
  run(call) {
    const { queries, ui, options, args } = call;
    const specs = [...args, ...options.rev];
    atMostOneOf({ rev: specs, bookmark: options.bookmark }, "rev", "bookmark");
    queries.revealHashes(specs);
    const revs = options.bookmark
      ? revsOfBookmark(queries, options.bookmark)
      : [...queries.revs(specs.length > 0 ? specs : ".")];
    if (revs.length === 0) throw new HgError("input", "export requires at least one changeset");
    ui.note(revs.length > 1 ? "exporting patches:\n" : "exporting patch:\n");
    if (!options.output || options.output === "-") {
      ui.page("export");
      exportAll(call, revs);
      return;
    }
    for (const [name, group] of groupByFile(queries, options.output, revs)) {
      ui.note(`${name}\n`);
      const write = (descriptor: number) =>
        exportAll(call, group, (text) => writeFully(descriptor, toBytes(text)));
      withNamedFile(ui, name, (path) => withOpenFile(path, "w", write));
    }
  },
});
