// Applies parsed patches to a set of files, wherever those are kept.

import { EMPTY_BYTES, toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { requirePatchable } from "@amalgam/base/size-limits";
import type { Ui } from "@amalgam/base/ui";
import { applyBinaryHunk, type BinaryHunk, formatBinaryPatch } from "./binary.ts";
import type { FileVersion } from "./file-diff.ts";
import { formatHunkLines } from "./hunk.ts";
import { HunkFitter, type HunkOutcome } from "./hunk-fitter.ts";
import { locateChange, type PathOptions } from "./locate.ts";
import type { FileChange, FilePatch } from "./parse.ts";
import type { ParsedHunk } from "./parse-hunks.ts";

export type PatchedFile = Omit<FileVersion, "path">;

export interface PatchTarget {
  exists(path: string): boolean;
  read(path: string): PatchedFile | undefined;
  write(path: string, file: PatchedFile, copySource?: string): void;
  remove(path: string): void;
  /** Keeps the hunks that did not apply, where there is a place for them. */
  saveRejects?(path: string, text: string): void;
}

/** `strict` compares line ends too. The others overlook them and write LF, CRLF or what the file had. */
export type EolMode = "strict" | "lf" | "crlf" | "auto";

export interface ApplyOptions extends PathOptions {
  readonly eol: EolMode;
  /** How many lines of context may be overlooked at each end of a hunk. */
  readonly fuzz: number;
}

type Reporter = Pick<Ui, "verbose" | "note" | "warn">;

function withLineFeeds(hunk: ParsedHunk): ParsedHunk {
  return {
    ...hunk,
    lines: hunk.lines.map((line) => (line.endsWith("\r\n") ? `${line.slice(0, -2)}\n` : line)),
  };
}

/** Applies one file's hunks, and says what became of them. */
class FilePatcher {
  private isAnnounced = false;
  private hasWritten = false;

  constructor(
    private readonly change: FileChange,
    private readonly target: PatchTarget,
    private readonly options: ApplyOptions,
    private readonly ui: Reporter,
  ) {}

  /** Gives whether everything applied. */
  apply(patch: FilePatch, original: PatchedFile | undefined): boolean {
    const { change, target } = this;
    const vacated = change.operation === "rename" ? change.source : undefined;
    // The old name goes first, since the new one may be inside a folder of that name.
    if (vacated !== undefined) target.remove(vacated);
    try {
      if (patch.hunks.length > 0 || patch.binary) return this.applyHunks(patch, original);
      applyBareChange(change, original, target);
      this.hasWritten = true;
      return true;
    } finally {
      // The file may have held uncommitted work, which a rename that failed must not take with it.
      if (vacated !== undefined && original && !this.hasWritten) target.write(vacated, original);
    }
  }

  private applyHunks({ hunks, binary }: FilePatch, original: PatchedFile | undefined): boolean {
    const { operation, path, flag, source } = this.change;
    if (!this.canStart(original, hunks.length || 1)) return this.reject(hunks, hunks.length || 1, binary);
    const contents = original?.contents ?? EMPTY_BYTES;
    const result = binary
      ? { contents: applyBinaryHunk(contents, binary), failed: [] }
      : this.fit(hunks, contents);
    if (binary || result.failed.length < hunks.length) {
      // Lines that the patch did not know of are kept, rather than deleted with the file.
      if (operation === "delete" && (binary || result.contents.length === 0)) this.target.remove(path);
      else this.target.write(path, { contents: result.contents, flag: flag ?? original?.flag ?? "" }, source);
      this.hasWritten = true;
      if (operation === "delete" && !binary && result.contents.length > 0) {
        this.ui.warn(`not deleting ${path}: it has lines that the patch does not remove\n`);
      }
    }
    return result.failed.length === 0 || this.reject(result.failed, hunks.length);
  }

  private canStart(original: PatchedFile | undefined, hunkCount: number): boolean {
    const { operation, path, source } = this.change;
    const creates = operation === "add" || source !== undefined;
    if (!original && !creates) {
      this.ui.warn(`unable to find '${path}' for patching\n`);
      this.ui.warn("(use '--prefix' to apply patch relative to the current directory)\n");
    }
    if (this.ui.verbose) this.announce("note");
    if (!creates) return original !== undefined;
    if (!this.target.exists(path)) return true;
    const complaint = source
      ? `cannot create ${path}: destination already exists`
      : `file ${path} already exists`;
    this.ui.warn(`${complaint}\n`.repeat(hunkCount));
    return false;
  }

  private fit(hunks: readonly ParsedHunk[], contents: Buffer): { contents: Buffer; failed: ParsedHunk[] } {
    const { eol, fuzz } = this.options;
    requirePatchable(this.change.path, contents);
    const text = toText(contents);
    const firstLineEnd = /\r?\n/.exec(text)?.[0];
    const lineEnd = { strict: undefined, lf: "\n", crlf: "\r\n", auto: firstLineEnd }[eol];
    const fitter = new HunkFitter(lineEnd ? text.replaceAll("\r\n", "\n") : text, fuzz);
    const failed = hunks.filter((hunk) => {
      // No diff program ends an `@@` line with CRLF: the patch was converted on its way here.
      const wasConverted = hunk.rangeLine.endsWith("\r\n") && firstLineEnd !== "\r\n";
      const outcome = fitter.apply(lineEnd || wasConverted ? withLineFeeds(hunk) : hunk);
      this.report(hunk.number, outcome);
      return outcome.kind === "failed";
    });
    return {
      contents: toBytes(lineEnd === "\r\n" ? fitter.text.replaceAll("\n", "\r\n") : fitter.text),
      failed,
    };
  }

  private announce(channel: "note" | "warn"): void {
    if (!this.isAnnounced) this.ui[channel](`patching file ${this.change.path}\n`);
    this.isAnnounced = true;
  }

  private report(number: number, outcome: HunkOutcome): void {
    if (outcome.kind === "exact") return;
    if (outcome.kind === "moved" && outcome.fuzz === 0) {
      this.ui.note(`Hunk #${number} succeeded at ${outcome.line} (offset ${outcome.offset} lines).\n`);
      return;
    }
    this.announce("warn");
    this.ui.warn(
      outcome.kind === "failed"
        ? `Hunk #${number} FAILED at ${outcome.line}\n`
        : `Hunk #${number} succeeded at ${outcome.line} with fuzz ${outcome.fuzz} (offset ${outcome.offset} lines).\n`,
    );
  }

  private reject(hunks: readonly ParsedHunk[], total: number, binary?: BinaryHunk): false {
    if (!this.target.saveRejects) return false;
    const { path } = this.change;
    const name = path.slice(path.lastIndexOf("/") + 1);
    const body = hunks.map((hunk) => hunk.rangeLine + formatHunkLines(hunk.lines)).join("");
    const data =
      binary?.kind === "literal" ? [...formatBinaryPatch(binary.data)].join("") : "GIT binary patch\n";
    this.ui.warn(`${hunks.length || 1} out of ${total} hunks FAILED -- saving rejects to file ${path}.rej\n`);
    this.target.saveRejects(`${path}.rej`, `--- ${name}\n+++ ${name}\n${body || data}`);
    return false;
  }
}

/** Carries out a change that has no hunks: an empty file, a plain copy or a new flag. */
function applyBareChange(change: FileChange, original: PatchedFile | undefined, target: PatchTarget): void {
  const { operation, path, source, flag } = change;
  if (operation === "delete") {
    target.remove(path);
    return;
  }
  if (operation === "modify" && flag === undefined) return;
  if (!original && operation !== "add") {
    throw new HgError(
      "state",
      source ? `source file '${source}' does not exist` : `unable to find '${path}' for patching`,
    );
  }
  if (operation !== "modify" && target.exists(path)) {
    throw new HgError("state", `cannot create ${path}: destination already exists`);
  }
  target.write(
    path,
    { contents: original?.contents ?? EMPTY_BYTES, flag: flag ?? original?.flag ?? "" },
    source,
  );
}

/** Puts first the patches that free a name which an earlier one needs, for a file or for a folder. */
function freeingNamesFirst(
  patches: readonly FilePatch[],
  locate: (patch: FilePatch) => FileChange,
): Set<FilePatch> {
  const above = (path: string) => Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index));
  const freeingFile = new Map<string, FilePatch>();
  const freeingFolder = new Map<string, FilePatch[]>();
  for (const patch of patches.filter(
    ({ git }) => git?.operation === "delete" || git?.operation === "rename",
  )) {
    const { path, source: freed = path } = locate(patch);
    freeingFile.set(freed, patch);
    for (const folder of above(freed)) {
      if (!freeingFolder.get(folder)?.push(patch)) freeingFolder.set(folder, [patch]);
    }
  }
  if (freeingFile.size === 0) return new Set(patches);
  const [seen, ordered] = [new Set<FilePatch>(), new Set<FilePatch>()];
  const place = (patch: FilePatch | undefined) => {
    if (!patch || seen.has(patch)) return;
    seen.add(patch);
    if (patch.git && patch.git.operation !== "delete") {
      const { path } = locate(patch);
      for (const folder of above(path)) place(freeingFile.get(folder));
      freeingFolder.get(path)?.forEach(place);
    }
    ordered.add(patch);
  };
  patches.forEach(place);
  return ordered;
}

/** Applies as much as it can. Gives whether that was everything. */
export function applyPatches(
  patches: readonly FilePatch[],
  target: PatchTarget,
  options: ApplyOptions,
  ui: Reporter,
): boolean {
  const locate = (patch: FilePatch) => locateChange(patch, options, (path) => target.exists(path));
  // A copy is of the file as it was before any of the patches.
  const sources = new Map<string, PatchedFile | undefined>();
  for (const patch of patches) {
    const source = patch.git && locate(patch).source;
    if (source !== undefined) sources.set(source, target.read(source));
  }
  let isComplete = true;
  for (const patch of freeingNamesFirst(patches, locate)) {
    const change = locate(patch);
    const original = change.source === undefined ? target.read(change.path) : sources.get(change.source);
    if (!new FilePatcher(change, target, options, ui).apply(patch, original)) isComplete = false;
  }
  return isComplete;
}
