import type { Changeset, FileFlag } from "./changeset.ts";
import type { FilterHook, Hook } from "./hooks.ts";

export interface FilteredFile {
  readonly path: string;
  readonly flag: FileFlag;
  /** The changeset that the contents are taken from. Merged and patched contents have none. */
  readonly changeset: Changeset | undefined;
}

/** A listener gives the contents back, changed or not. It must not change them in place. */
export type ContentsHook = FilterHook<Uint8Array, [file: FilteredFile]>;

/**
 * Conversions between stored contents and the files that people see. A checkout expands and then decodes;
 * reading the working copy encodes and then shrinks. Diffs, merges and commits see only stored contents.
 */
export interface FilterHooks {
  /** Adds what belongs to a version but is not stored, such as keywords. `hg cat` and archives show it too. */
  readonly expand: ContentsHook;
  /** Takes out again what `expand` adds. Patches are applied to the result. */
  readonly shrink: ContentsHook;
  /** Converts to the form that this working copy uses, such as its line ends, after `[decode]` has. */
  readonly decode: ContentsHook;
  /** Converts back to the stored form, before `[encode]` does. */
  readonly encode: ContentsHook;
  /** Before these modified and added files of the working copy are committed. A listener refuses by throwing. */
  readonly beforeCommit: Hook<[paths: readonly string[]]>;
}

/** What an extension that filters files needs, to keep the working copy in step with its rules. */
export interface FilteredWorkingCopy {
  /**
   * Changes how a regular file looks on disk. `change` gets its contents encoded, but not shrunk. The file is
   * replaced in one step and keeps its permissions. Tells whether it changed; a missing file does not.
   */
  reformat(path: string, change: (contents: Uint8Array) => Uint8Array): boolean;
  /** Makes the next status compare these files' contents, as is needed when the rules for them have changed. */
  recheck(paths: readonly string[]): void;
  /** Lets `[encode]` and `[decode]` give this name in place of a shell command. */
  defineFilter(name: string, convert: (contents: Uint8Array) => Uint8Array): void;
  /** The sources of uncommitted copies and renames, by destination. */
  copies(): Map<string, string>;
}
