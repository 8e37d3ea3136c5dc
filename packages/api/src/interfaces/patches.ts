import type { Changeset } from "./changeset.ts";
import type { FileSelection } from "./working-copy.ts";

export interface MakePatchOptions extends FileSelection {
  readonly from: Changeset;
  /** The working copy by default. */
  readonly to?: Changeset;
  /**
   * `git`, the default, loses nothing and can always be applied. `plain` has no copies, modes or binary
   * contents. Neither depends on the user's settings, as `configured` does.
   */
  readonly format?: "git" | "plain" | "configured";
  /** With `configured`, passes over the settings that keep a patch from applying, such as `diff.ignorews`. */
  readonly applicable?: boolean;
}

export interface AppliedPatch {
  /** The files and subrepositories that were changed, added or removed, sorted. */
  readonly paths: readonly string[];
  /** Why not everything applied. Hunks that did not are in `.rej` files. */
  readonly failure: string | undefined;
}

export interface Patches {
  make(options: MakePatchOptions): Uint8Array;
  /** What `--stat` would show for these diffs together, 80 columns wide and without colour. */
  stat(diffs: readonly MakePatchOptions[]): string;
  /** What `hg export` puts before a changeset's diff, the message included, in the user's encoding. */
  header(changeset: Changeset): string;
  /**
   * Saves a changeset of any size under `.hg`, as a git patch with the header of `hg export`, whatever the user's
   * settings. The file is on the disk when this returns.
   */
  save(name: string, changeset: Changeset): void;
  /** Shows a diff, in colour where the user has that. */
  print(patch: Uint8Array): void;
  /** Shows what `--stat` would for a diff. An error calls it by `name`. */
  printStat(patch: Uint8Array, name?: string): void;
  /** Applies a plain, context or git diff to the working copy, and tracks what it adds, removes and copies. */
  apply(patch: Uint8Array): AppliedPatch;
  /** With `partial`, an untracked file in the way rejects only its own part of the diff. */
  apply(patch: Uint8Array, options: { readonly partial?: boolean }): AppliedPatch;
  /** The working files that applying a diff would write or remove. Throws if it is malformed. */
  pathsOf(patch: Uint8Array): string[];
  /**
   * Asks hunk by hunk which changes to the working copy's contents to take, and changes nothing. Gives the
   * contents that result for each chosen file. `null` stands for a removal. The `git` format offers renames and flags too.
   */
  chooseChanges(
    files?: FileSelection,
    options?: { readonly format?: "git" | "plain" },
  ): Map<string, Uint8Array | null>;
  /**
   * Asks hunk by hunk which of a changeset's changes to discard, and changes nothing. Gives what then remains of each
   * file that something was discarded from: its contents, or `undefined` if it is as in the first parent again.
   */
  chooseDiscards(changeset: Changeset, files?: FileSelection): Map<string, Uint8Array | undefined>;
}
