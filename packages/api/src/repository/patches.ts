import { asBuffer, sortedText, toBytes, toText } from "@amalgam/base/bytes";
import { LARGE_FILE, linePieces, requirePatchable } from "@amalgam/base/size-limits";
import { type DiffOptions, diffOptionsFor, EXACT_DIFF } from "@amalgam/repo/diff/options";
import { diffPieces, printDiffPiece, printDiffText, printFileStats } from "@amalgam/repo/diff/print";
import { diffTrees } from "@amalgam/repo/diff/trees";
import type { History } from "@amalgam/repo/history/history";
import { chooseDiscards } from "@amalgam/repo/interactive/discard";
import { chooseChangesToRecord } from "@amalgam/repo/interactive/record";
import { attemptPatch } from "@amalgam/repo/patch/attempt";
import { exportedSides, formatExportHeader } from "@amalgam/repo/patch/export";
import { matchPatterns } from "@amalgam/repo/working-copy/patterns";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { type FileStat, fileStats, formatDiffstat } from "@amalgam/text/patch/diffstat";
import { countMarked } from "@amalgam/text/patch/hunk";
import { locateChange } from "@amalgam/text/patch/locate";
import { parsePatch } from "@amalgam/text/patch/parse";
import type { Changeset } from "../interfaces/changeset.ts";
import type { MakePatchOptions, Patches } from "../interfaces/patches.ts";
import { storedChangeset } from "../values/changeset.ts";
import { nameInside } from "../values/metadata.ts";
import { matcherOf } from "./working-copy.ts";

const PIECE_SIZE = 1 << 20;

function diffOptionsOf(repo: History, { format = "git", applicable }: MakePatchOptions): DiffOptions {
  if (format !== "configured") return { ...EXACT_DIFF, git: format === "git" };
  if (!applicable) return diffOptionsFor(repo);
  const { context, git, noDates, showFunction, showSimilarity, indexLength } = diffOptionsFor(repo);
  return { context, git, noDates, showFunction, showSimilarity, indexLength };
}

function diffsOf(repo: History, options: MakePatchOptions) {
  const { from, to, patterns, include, exclude } = options;
  const after = to ? storedChangeset(repo, to) : repo.workingCopy;
  const matcher = matchPatterns(after, patterns, { include, exclude });
  return diffTrees(storedChangeset(repo, from), after, diffOptionsOf(repo, options), { matcher });
}

export function makePatch(repo: History, options: MakePatchOptions): Uint8Array {
  return Buffer.concat(Array.from(diffPieces(diffsOf(repo, options)), (piece) => toBytes(piece)));
}

function save(repo: History, name: string, changeset: Changeset): void {
  const stored = storedChangeset(repo, changeset);
  const { user, date, branch, id, message, parent1 } = stored;
  const parents = stored.parents.map((parent) => parent.id);
  const header = formatExportHeader({ user, date, branch, id, message, parents }, repo.ui.encoding);
  const pieces = diffPieces(diffTrees(parent1, stored, EXACT_DIFF), header);
  repo.metadata.write(nameInside(name), pieces, { durable: true });
}

function print({ ui }: History, patch: Buffer): void {
  if (patch.length < LARGE_FILE) printDiffText(ui, toText(patch));
  else for (const piece of linePieces(patch, PIECE_SIZE)) printDiffPiece(ui, piece);
}

function statsOf(patch: string): FileStat[] {
  return parsePatch(patch).map(({ git, newName, hunks, binary }) => ({
    name: git?.operation === "rename" ? `${git.source} => ${git.path}` : (git?.path ?? newName),
    added: hunks.reduce((count, hunk) => count + countMarked(hunk.lines, "+"), 0),
    removed: hunks.reduce((count, hunk) => count + countMarked(hunk.lines, "-"), 0),
    isBinary: binary !== undefined,
  }));
}

function pathsOf({ workingCopy }: WorkingRepository, patch: Buffer): string[] {
  requirePatchable("the patch", patch);
  const paths = parsePatch(toText(patch)).flatMap((file) => {
    const { operation, path, source } = locateChange(file, { strip: 1, prefix: "" }, (each) =>
      workingCopy.has(each),
    );
    return operation === "rename" && source !== undefined ? [source, path] : [path];
  });
  return sortedText(new Set(paths));
}

export function publicPatches(repo: WorkingRepository): Patches {
  return {
    make: (options) => makePatch(repo, options),
    stat: (diffs) =>
      formatDiffstat(
        diffs.flatMap((each) => fileStats(diffsOf(repo, each))),
        80,
        repo.ui.encoding,
      ),
    header: (changeset) =>
      formatExportHeader(exportedSides(storedChangeset(repo, changeset)).header, repo.ui.encoding),
    save: (name, changeset) => save(repo, name, changeset),
    print: (patch) => print(repo, asBuffer(patch)),
    printStat(patch, name = "the patch") {
      requirePatchable(name, asBuffer(patch));
      printFileStats(repo.ui, statsOf(toText(patch)));
    },
    apply: (patch: Uint8Array, { partial }: { readonly partial?: boolean } = {}) =>
      repo.withWorkingCopyLock(() => attemptPatch(repo, asBuffer(patch), { partial })),
    pathsOf: (patch) => pathsOf(repo, asBuffer(patch)),
    chooseDiscards: (changeset, selection = {}) =>
      chooseDiscards(repo, storedChangeset(repo, changeset), matcherOf(repo, selection)),
    chooseChanges(selection = {}, { format } = {}) {
      const { workingCopy } = repo;
      const { paths, partial } = chooseChangesToRecord(repo, matcherOf(repo, selection), {
        contentsOnly: format !== "git",
      });
      return new Map(
        paths.map((path) => [
          path,
          workingCopy.has(path) ? (partial.get(path) ?? workingCopy.read(path)) : null,
        ]),
      );
    },
  };
}
