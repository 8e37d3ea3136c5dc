// Finds where each line of a file came from.
import { requireFewLines } from "@amalgam/base/size-limits";
import { type Block, changedBlocks } from "@amalgam/text/line-diff";
import { Lines } from "@amalgam/text/lines";
import { compareIgnoringSpace, ignoresSpaceInLines, type WhitespaceOptions } from "@amalgam/text/whitespace";
import { type FileRevision, linkedFileRevision } from "./revisions.ts";
import { type Version, VersionGraph } from "./versions.ts";

export interface LineOrigin {
  readonly file: FileRevision;
  /** The line's number in that version, from 1. */
  readonly lineNumber: number;
  /** Whether a skipped changeset made the line, so that this is only the line that it replaced. */
  readonly skipped: boolean;
}

export interface Annotation {
  readonly lines: Lines;
  readonly origins: readonly LineOrigin[];
}

export interface AnnotateOptions extends WhitespaceOptions {
  /** Whether to go on through copies and renames. */
  readonly follow: boolean;
  /** Changesets to look past. */
  readonly skip?: { has(rev: number): boolean };
}

interface Traced {
  readonly contents: Buffer;
  readonly origins: readonly LineOrigin[];
}

interface Comparison {
  readonly parent: Traced;
  readonly matching: readonly Block[];
}

/** Credits the lines of a skipped changeset to those they replaced, preferring changes that did not grow. */
function lookPast(origins: (LineOrigin | undefined)[], comparisons: readonly Comparison[]): void {
  for (const grew of [false, true]) {
    for (const { parent, matching } of comparisons.toReversed()) {
      for (const { leftStart, leftEnd, rightStart, rightEnd } of changedBlocks(matching)) {
        if (leftEnd - leftStart < rightEnd - rightStart !== grew) continue;
        for (let line = rightStart; line < rightEnd; line++) {
          const replaced = parent.origins.at(Math.min(leftStart + line - rightStart, leftEnd - 1));
          origins[line] ??= replaced && { ...replaced, skipped: true };
        }
      }
    }
  }
}

function traceVersion(file: FileRevision, parents: readonly Traced[], options: AnnotateOptions): Traced {
  const contents = file.contents();
  requireFewLines(file.path, contents, "annotate");
  const comparisons = parents.map((parent) => ({
    parent,
    ...compareIgnoringSpace(parent.contents, contents, options, file.repo.store.accelerator),
  }));
  const origins = new Array<LineOrigin>((comparisons[0]?.right ?? new Lines(contents)).count);
  // A line that both parents have is credited to the second.
  for (const { parent, matching } of comparisons) {
    const inherited = parent.origins;
    for (const { leftStart, rightStart, rightEnd } of matching) {
      for (let line = rightStart; line < rightEnd; line++)
        origins[line] = inherited[leftStart + line - rightStart];
    }
  }
  if (options.skip?.has(file.rev)) lookPast(origins, comparisons);
  for (let line = 0; line < origins.length; line++)
    origins[line] ??= { file, lineNumber: line + 1, skipped: false };
  return { contents, origins };
}

/** Traces a version together with the run of versions that leads up to it from `base`. */
function traceRun({ file, run }: Version, base: Traced, options: AnnotateOptions): Traced {
  const { repo, path } = file;
  const files = new Map([[run.length, file]]);
  const fileAt = (step: number) => {
    const known = files.get(step) ?? linkedFileRevision(repo, path, run[step]);
    files.set(step, known);
    return known;
  };
  const filelog = repo.store.filelog(path);
  const isPlain =
    !ignoresSpaceInLines(options) && filelog.rawLength(filelog.parent1(run[0])) === base.contents.length;
  const found = isPlain ? filelog.traceLines(base.contents, [...run, file.fileRev]) : undefined;
  if (!found) {
    let traced = base;
    for (let step = 0; step <= run.length; step++) traced = traceVersion(fileAt(step), [traced], options);
    return traced;
  }
  const origins = Array.from({ length: found.length / 2 }, (_, line) => {
    const [version, index] = [found[2 * line], found[2 * line + 1]];
    return version === 0
      ? base.origins[index]
      : { file: fileAt(version - 1), lineNumber: index + 1, skipped: false };
  });
  return { contents: file.contents(), origins };
}

export function annotate(start: FileRevision, options: AnnotateOptions): Annotation {
  // A version is kept only until its last child has been traced.
  const done = new Map<Version, Traced>();
  const pending = [new VersionGraph(start, options).newest];
  for (;;) {
    const version = pending[pending.length - 1];
    const missing = version.parents.find((parent) => !done.has(parent));
    if (missing) {
      pending.push(missing);
      continue;
    }
    const parents = version.parents.flatMap((parent) => done.get(parent) ?? []);
    for (const parent of version.parents) if (--parent.children === 0) done.delete(parent);
    const traced =
      version.run.length > 0
        ? traceRun(version, parents[0], options)
        : traceVersion(version.file, parents, options);
    pending.pop();
    if (pending.length === 0) return { lines: new Lines(traced.contents), origins: traced.origins };
    done.set(version, traced);
  }
}
