import type { Matcher } from "@amalgam/match/matcher";
import { type DiffFlags, type DiffOptions, diffOptionsFor } from "@amalgam/repo/diff/options";
import { diffText, printDiff, printDiffstat } from "@amalgam/repo/diff/print";
import { diffTrees } from "@amalgam/repo/diff/trees";
import { type LineRange, withinLineRanges } from "@amalgam/repo/file-history/lines";
import { diffBase } from "@amalgam/repo/merge/automatic-merge";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { fileStats } from "@amalgam/text/patch/diffstat";
import type { FileDiff } from "@amalgam/text/patch/file-diff";
import { RowsField } from "../data/fields.ts";
import type { Revision } from "../revisions/revision.ts";

export interface PatchOptions extends DiffFlags {
  readonly patch?: boolean;
  readonly stat?: boolean;
  /** The files to show in each changeset's diff, if not all of them. */
  matcherFor?(rev: number): Matcher | undefined;
  /** The lines that a changeset's hunks must touch, by file. */
  lineRangesFor?(rev: number): ReadonlyMap<string, readonly LineRange[]> | undefined;
}

/** The diffs and diffstats that follow the entries of a log. */
export class Patches {
  readonly showsDiff: boolean;
  readonly showsStat: boolean;
  private loadedDiffOptions: DiffOptions | undefined;

  constructor(
    private readonly repo: WorkingRepository,
    private readonly options: PatchOptions,
  ) {
    this.showsDiff = options.patch ?? false;
    this.showsStat = options.stat ?? false;
  }

  print(revision: Revision, graphWidth: number): void {
    const { ui } = this.repo;
    const lazyDiffs = this.diffs(revision, this.diffOptions);
    const diffs = this.showsStat && this.showsDiff ? [...lazyDiffs] : lazyDiffs;
    if (this.showsStat) printDiffstat(ui, diffs, graphWidth);
    if (this.showsStat && this.showsDiff) ui.write("\n");
    if (this.showsDiff) printDiff(ui, diffs, this.diffOptions);
    ui.write("\n");
  }

  /** For programs to read, so without the settings that would keep it from being applied. */
  diffText(revision: Revision): string {
    const { context, git, showFunction, noDates } = this.diffOptions;
    return diffText(this.diffs(revision, { context, git, showFunction, noDates }));
  }

  statRows(revision: Revision): RowsField {
    const stats = fileStats(this.diffs(revision, this.diffOptions));
    return new RowsField(
      stats.map(({ name, added, removed, isBinary }) => ({
        fields: { name, additions: added, removals: removed, binary: isBinary },
      })),
    );
  }

  private get diffOptions(): DiffOptions {
    this.loadedDiffOptions ??= diffOptionsFor(this.repo, this.options);
    return this.loadedDiffOptions;
  }

  private diffs({ tree, rev }: Revision, options: DiffOptions): Iterable<FileDiff> {
    const diffs = diffTrees(diffBase(this.repo, tree), tree, options, {
      matcher: this.options.matcherFor?.(rev),
    });
    const ranges = this.options.lineRangesFor?.(rev);
    if (!ranges) return diffs;
    return Array.from(diffs, (diff) => {
      const lines = diff.after && ranges.get(diff.after.path);
      return lines ? withinLineRanges(diff, lines) : diff;
    });
  }
}
