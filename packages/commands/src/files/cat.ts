import { asBuffer, toBytes, toText } from "@amalgam/base/bytes";
import { withOpenFile, writeFully } from "@amalgam/base/platform/descriptors";
import { makeDirectories } from "@amalgam/base/platform/folders";
import { dirname, resolve } from "@amalgam/base/platform/paths";
import { LONGEST_STRING, textTooLong } from "@amalgam/base/size-limits";
import { baseNameOf, parentOf } from "@amalgam/match/paths";
import { createFormatter, type Formatter } from "@amalgam/query/formatter";
import { Changeset } from "@amalgam/repo/history/changeset";
import { walkTree } from "@amalgam/repo/history/status";
import { storedFormOf } from "@amalgam/repo/history/stored-formats";
import type { Tree } from "@amalgam/repo/history/tree";
import { shownPathOf } from "@amalgam/repo/working-copy/stand-in-patterns";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { patternOptions, templateOptions } from "../definition/option-groups.ts";
import { type Part, partsOf, selectAcross } from "../nested/parts.ts";

const catOptions = {
  output: {
    short: "o",
    type: "string",
    valueName: "FORMAT",
    help: "write each file to a name made from this",
  },
  rev: { short: "r", type: "string", valueName: "REV", help: "show the files as they are in this revision" },
  decode: { type: "boolean", help: "convert the contents as a checkout would" },
  ...patternOptions,
  ...templateOptions,
} as const;

type CatCall = BuiltinCall<typeof catOptions>;

interface Shown {
  /** From the outermost repository's root. */
  readonly path: string;
  read(): Buffer;
  readStored?(): Buffer | undefined;
  /** For contents that may be too large to hold. */
  pieces?(): Iterable<Uint8Array>;
}

function filesOf(part: Part, decode: boolean | undefined): Shown[] {
  const { prefix, matcher } = part;
  if (part.foreign) {
    if (!matcher.isAlways && !matcher.hasPatterns && matcher.files.length === 0) return [];
    const chosen = part.foreign.files(part.revision).filter(({ path }) => matcher.matches(path));
    return chosen.map(({ path, read }) => ({ path: prefix + path, read: () => asBuffer(read()) }));
  }
  const { tree, session } = part;
  const { repo } = session;
  const paths = walkTree(tree, matcher);
  const shown = (path: string) => shownPathOf(repo, matcher, path);
  const real = repo.workingCopy.standIns?.open(
    tree,
    paths.filter((path) => shown(path) !== path),
  );
  return paths.map((path) => {
    const pieces = real?.get(path)?.pieces;
    return {
      path: prefix + (pieces ? shown(path) : path),
      read: () =>
        pieces ? Buffer.concat([...pieces()]) : repo.workingCopy.filters.toShown(tree, path, { decode }),
      readStored: () => (tree instanceof Changeset ? storedFormOf(tree, path)?.read() : undefined),
      pieces,
    };
  });
}

function show(
  formatter: Formatter,
  tree: Tree,
  { path, read, readStored, pieces }: Shown,
  write: (contents: Buffer) => void,
): void {
  if (formatter.isPlain && pieces) {
    for (const piece of pieces()) write(asBuffer(piece));
    return;
  }
  const contents = read();
  if (formatter.isPlain) write(contents);
  else {
    if (contents.length > LONGEST_STRING) throw textTooLong(path);
    const stored = formatter.wants("rawdata") && readStored?.();
    formatter.item(
      { data: toText(contents), path, rawdata: stored ? toText(stored) : undefined },
      { rev: tree.rev },
    );
  }
}

async function writeFiles(
  call: CatCall,
  tree: Tree,
  files: readonly Shown[],
  pattern: string,
): Promise<void> {
  const { outputName } = await import("../patches/output-name.ts");
  for (const file of files) {
    const { path } = file;
    const codes = { s: baseNameOf(path), d: parentOf(path) || ".", p: path };
    const name = resolve(
      call.ui.cwd,
      outputName(call.queries, pattern, tree.rev, { codes, keywords: { pathname: path } }),
    );
    const pieces: Buffer[] = [];
    const write = (piece: Buffer | string) => pieces.push(toBytes(piece));
    const formatter = createFormatter(call, "cat", call.options.template, write);
    const streamed = formatter.isPlain ? file.pieces : undefined;
    if (!streamed) show(formatter, tree, file, write);
    formatter.end();
    makeDirectories(dirname(name));
    withOpenFile(name, "w", (descriptor) => {
      for (const piece of streamed?.() ?? pieces) writeFully(descriptor, piece);
    });
  }
}

export default defineBuiltin({
  summary: "show the contents of files at a revision",
  description: `The revision is the working copy's parent unless --rev gives another.

The name for --output is a template in which these also have a meaning:

    %s  the file's name without its directory
    %d  its directory, or '.'
    %p  its path from the root
    %H  the changeset's hash, and %h its short form
    %R  the revision number, as does %r
    %b  the name of the repository's folder
    %%  a percent sign

Templates can use {path}, {data} and {rawdata}, which is the revision as it is stored. Exits with 1 if no file matches.`,
  usage: "[OPTION]... FILE...",
  options: catOptions,
  arguments: { min: 1 },
  inferRepository: true,
  async run(call) {
    const { repo, queries, ui, options } = call;
    if (options.rev) queries.revealHashes([options.rev]);
    const tree = options.rev ? queries.singleTree(options.rev) : repo.workingCopy.parent1;
    const matcher = selectAcross(tree, call);
    const parts = partsOf(call.session, tree, matcher, { into: matcher.hasPatterns ? "all" : "below" });
    const files = parts.flatMap((part) => filesOf(part, options.decode));
    if (options.output && options.output !== "-") await writeFiles(call, tree, files, options.output);
    else {
      ui.page("cat");
      const formatter = createFormatter(call, "cat", options.template);
      for (const file of files) show(formatter, tree, file, (contents) => ui.write(contents));
      formatter.end();
    }
    return files.length > 0 ? 0 : 1;
  },
});
