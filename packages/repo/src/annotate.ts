// Finds where each line of a file came from.
import { WORKING_REV } from "@amalgam/base/node-id";
import { AncestorSet } from "@amalgam/store/graph";
import { Lines } from "@amalgam/text/lines";
import { type ComparedBlock, compareLines, type WhitespaceOptions } from "@amalgam/text/whitespace";
import type { AncestryTest, FileRevision } from "./file-history.ts";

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

interface Version {
  readonly file: FileRevision;
  parents: Version[];
  /** How many children have yet to use the annotation, which is dropped after the last. */
  users: number;
  annotation?: Annotation;
}

function ancestryOf(start: FileRevision): AncestryTest {
  const heads = start.rev === WORKING_REV ? start.parents().map((parent) => parent.rev) : [start.rev];
  const ancestors = new AncestorSet(start.repo.changelog, heads);
  return (rev) => ancestors.has(rev);
}

/** The start, linked to every version that it comes from. */
function linkVersions(start: FileRevision, follow: boolean): Version {
  const ancestry = ancestryOf(start);
  const versions = new Map<string, Version>();
  const versionOf = (file: FileRevision) => {
    const key = `${file.fileRev} ${file.path}`;
    const version = versions.get(key) ?? { file, parents: [], users: 0 };
    versions.set(key, version);
    version.users++;
    return version;
  };
  const newest = versionOf(start);
  // The map grows while it is walked.
  for (const version of versions.values()) {
    const { file } = version;
    version.parents = file
      .parents(ancestry)
      .filter((parent) => follow || parent.path === file.path)
      .map(versionOf);
  }
  return newest;
}

interface Comparison {
  readonly parent: Annotation;
  readonly blocks: readonly ComparedBlock[];
}

/** Credits the lines of a skipped changeset to those they replaced, preferring changes that did not grow. */
function lookPast(origins: (LineOrigin | undefined)[], comparisons: readonly Comparison[]): void {
  for (const grew of [false, true]) {
    for (const { parent, blocks } of comparisons.toReversed()) {
      for (const { leftStart, leftEnd, rightStart, rightEnd } of blocks) {
        if (leftEnd - leftStart < rightEnd - rightStart !== grew) continue;
        for (let line = rightStart; line < rightEnd; line++) {
          const replaced = parent.origins.at(Math.min(leftStart + line - rightStart, leftEnd - 1));
          origins[line] ??= replaced && { ...replaced, skipped: true };
        }
      }
    }
  }
}

function annotateVersion(
  file: FileRevision,
  parents: readonly Annotation[],
  options: AnnotateOptions,
): Annotation {
  const lines = new Lines(file.contents());
  const origins = new Array<LineOrigin | undefined>(lines.count).fill(undefined);
  const comparisons = parents.map((parent) => ({
    parent,
    blocks: compareLines(parent.lines, lines, options),
  }));
  // A line that both parents have is credited to the second.
  for (const { parent, blocks } of comparisons) {
    for (const { kind, leftStart, rightStart, rightEnd } of blocks) {
      if (kind !== "same") continue;
      for (let line = rightStart; line < rightEnd; line++)
        origins[line] = parent.origins[leftStart + line - rightStart];
    }
  }
  if (options.skip?.has(file.rev)) lookPast(origins, comparisons);
  return {
    lines,
    origins: origins.map((origin, line) => origin ?? { file, lineNumber: line + 1, skipped: false }),
  };
}

export function annotate(start: FileRevision, options: AnnotateOptions): Annotation {
  const pending = [linkVersions(start, options.follow)];
  for (;;) {
    const version = pending[pending.length - 1];
    const missing = version.parents.find((parent) => !parent.annotation);
    if (missing) {
      pending.push(missing);
      continue;
    }
    const parents = version.parents.flatMap((parent) => parent.annotation ?? []);
    version.annotation = annotateVersion(version.file, parents, options);
    for (const parent of version.parents) if (--parent.users === 0) parent.annotation = undefined;
    pending.pop();
    if (pending.length === 0) return version.annotation;
  }
}
