import type { FilteredFile, Removal } from "amalgam-hg";
import type { Expander } from "./expander.ts";
import { refresh, withoutConflicts } from "./refresh.ts";

/**
 * Expansions can go wrong with no move of the working copy's parent to tell of it. Such files are collected while
 * the working copy is locked, and refreshed before it is released.
 */
export class StaleFiles {
  private readonly paths = new Set<string>();
  /** A strip gives the changesets from this number on new numbers. */
  private firstRenumbered = Number.POSITIVE_INFINITY;
  private isLocked = false;

  constructor(private readonly expander: Expander) {
    const { hooks } = expander.repo;
    hooks.afterLock.tap("keyword", (kind) => {
      if (kind === "workingCopy") this.isLocked = true;
    });
    hooks.beforeRemoval.tap("keyword", (removal) => this.noteRemoval(removal));
    hooks.beforeUnlock.tap("keyword", (kind) => {
      if (kind !== "workingCopy") return;
      this.refresh();
      this.isLocked = false;
    });
  }

  /** A merged or patched file comes from no changeset, and an unshelved one from a changeset that will not last. */
  noteWritten({ path, changeset }: FilteredFile): void {
    if (this.isLocked && (!changeset || changeset.extra.internal)) this.paths.add(path);
  }

  forget(paths: readonly string[]): void {
    for (const path of paths) this.paths.delete(path);
  }

  private noteRemoval({ changesets }: Removal): void {
    const { config, workingCopy } = this.expander.repo;
    // The usual keywords show no revision numbers.
    if (changesets.length > 0 && config.items("keywordmaps").length > 0)
      this.firstRenumbered = Math.min(this.firstRenumbered, changesets[0].rev);
    // Only a rollback takes the parent away, and it puts the old dirstate back without a word.
    const { parent } = workingCopy;
    if (!changesets.some(({ id }) => id === parent.id)) return;
    for (const changeset of changesets.filter((each) => each.isAncestorOf(parent)))
      for (const path of changeset.files) this.paths.add(path);
  }

  private refresh(): void {
    const { expander, firstRenumbered } = this;
    const { repo } = expander;
    const paths = [...this.paths];
    this.paths.clear();
    this.firstRenumbered = Number.POSITIVE_INFINITY;
    const isRenumbered = firstRenumbered < repo.size;
    if ((paths.length === 0 && !isRenumbered) || repo.workingCopy.secondParent) return;
    const { parent } = repo.workingCopy;
    const reached = new Map(isRenumbered ? [[parent.rev, parent]] : []);
    for (const changeset of reached.values()) {
      if (changeset.rev < firstRenumbered) continue;
      for (const path of changeset.files) if (parent.file(path)) paths.push(path);
      for (const earlier of changeset.parents) reached.set(earlier.rev, earlier);
    }
    refresh(expander, withoutConflicts(repo, paths));
  }
}
