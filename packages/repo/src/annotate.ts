// Finds where each line of a file came from.
import { WORKING_REV } from "@amalgam/base/node-id";
import { AncestorSet } from "@amalgam/store/graph";
import { type Block, changedBlocks, LineMatcher } from "@amalgam/text/line-diff";
import { Lines } from "@amalgam/text/lines";
import type { WhitespaceOptions } from "@amalgam/text/whitespace";
import type { AncestryTest, FileRevision } from "./file-history.ts";
import { LineNumbering, type NumberedFile } from "./line-numbering.ts";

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

interface Traced extends NumberedFile {
  readonly origins: readonly LineOrigin[];
}

interface Version {
  readonly file: FileRevision;
  parents: Version[];
  /** How many children have yet to use `traced`, which is dropped after the last. */
  users: number;
  traced: Traced | undefined;
}

interface Comparison {
  readonly parent: Traced;
  readonly matching: readonly Block[];
}

function ancestryOf(start: FileRevision): AncestryTest {
  const heads = start.rev === WORKING_REV ? start.parents().map((parent) => parent.rev) : [start.rev];
  const ancestors = new AncestorSet(start.repo.changelog, heads);
  return (rev) => ancestors.has(rev);
}

/** The start, linked to every version that it comes from. */
function linkVersions(start: FileRevision, follow: boolean): Version {
  const ancestry = ancestryOf(start);
  const byPath = new Map<string, Map<number, Version>>();
  const unlinked: Version[] = [];
  const versionOf = (file: FileRevision) => {
    const versions = byPath.get(file.path) ?? new Map<number, Version>();
    let version = versions.get(file.fileRev);
    if (!version) {
      version = { file, parents: [], users: 0, traced: undefined };
      byPath.set(file.path, versions.set(file.fileRev, version));
      unlinked.push(version);
    }
    version.users++;
    return version;
  };
  const newest = versionOf(start);
  for (let version = unlinked.pop(); version; version = unlinked.pop()) {
    for (const parent of version.file.parents(ancestry)) {
      if (follow || parent.path === version.file.path) version.parents.push(versionOf(parent));
    }
  }
  return newest;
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

class Tracer {
  private readonly numbering: LineNumbering;
  private readonly matcher = new LineMatcher();

  constructor(private readonly options: AnnotateOptions) {
    this.numbering = new LineNumbering(options);
  }

  /** @param isLast Whether this is the version that is shown, and so has to be read in any case. */
  trace(file: FileRevision, parents: readonly Traced[], isLast: boolean): Traced {
    const { numbering } = this;
    const derived = !isLast && parents.length > 0 && numbering.derive(file, parents[0]);
    const numbered = derived || numbering.read(file);
    const lines = numbering.comparable(numbered);
    const comparisons = parents.map((parent) => ({
      parent,
      matching: this.matcher.match(numbering.comparable(parent), lines, numbering.count),
    }));
    return {
      file,
      lines: numbered.lines,
      size: numbered.size,
      origins: this.credit(file, lines.length, comparisons),
    };
  }

  private credit(file: FileRevision, lineCount: number, comparisons: readonly Comparison[]): LineOrigin[] {
    const origins = new Array<LineOrigin>(lineCount);
    // A line that both parents have is credited to the second.
    for (const { parent, matching } of comparisons) {
      const inherited = parent.origins;
      for (const { leftStart, rightStart, rightEnd } of matching) {
        for (let line = rightStart; line < rightEnd; line++)
          origins[line] = inherited[leftStart + line - rightStart];
      }
    }
    if (this.options.skip?.has(file.rev)) lookPast(origins, comparisons);
    const unmatched =
      comparisons.length > 0
        ? changedBlocks(comparisons[0].matching)
        : [{ rightStart: 0, rightEnd: lineCount }];
    for (const { rightStart, rightEnd } of unmatched) {
      for (let line = rightStart; line < rightEnd; line++)
        origins[line] ??= { file, lineNumber: line + 1, skipped: false };
    }
    return origins;
  }
}

export function annotate(start: FileRevision, options: AnnotateOptions): Annotation {
  const tracer = new Tracer(options);
  const pending = [linkVersions(start, options.follow)];
  for (;;) {
    const version = pending[pending.length - 1];
    const missing = version.parents.find(({ traced }) => !traced);
    if (missing) {
      pending.push(missing);
      continue;
    }
    const parents: Traced[] = [];
    for (const parent of version.parents) {
      if (parent.traced) parents.push(parent.traced);
      if (--parent.users === 0) parent.traced = undefined;
    }
    pending.pop();
    version.traced = tracer.trace(version.file, parents, pending.length === 0);
    if (pending.length === 0) return { lines: new Lines(start.contents()), origins: version.traced.origins };
  }
}
