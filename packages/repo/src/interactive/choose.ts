// Lets the user take some of the changes between two trees, and works out the files that result.

import { toBytes } from "@amalgam/base/bytes";
import { requirePatchable } from "@amalgam/base/size-limits";
import type { Matcher } from "@amalgam/match/matcher";
import { applyPatches, type PatchedFile, type PatchTarget } from "@amalgam/text/patch/apply";
import type { FileVersion } from "@amalgam/text/patch/file-diff";
import type { Hunk } from "@amalgam/text/patch/hunk";
import { numberHunks } from "@amalgam/text/patch/split";
import type { WhitespaceOptions } from "@amalgam/text/whitespace";
import { contextLines, type DiffOptions, whitespaceOptions } from "../diff/options.ts";
import { diffTrees } from "../diff/trees.ts";
import type { Tree } from "../history/tree.ts";
import { applyOptionsFor, patchFailure } from "../patch/options.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { type ChosenFile, chooseHunks, type Operation } from "./prompts.ts";

/** From `commands.COMMAND.interactive.*`. The `[diff]` settings are for reading, and do not apply. */
export function interactiveDiffOptions(
  { config }: RepositoryStorage,
  command: "commit" | "revert",
  flags: WhitespaceOptions = {},
): DiffOptions {
  const prefix = `${command}.interactive.`;
  return {
    ...whitespaceOptions(config, flags, "commands", prefix),
    context: contextLines(config.string("commands", `${prefix}unified`)),
    git: true,
    showFunction: command === "commit" || config.boolean("commands", `${prefix}showfunc`),
  };
}

export interface Offer {
  readonly before: Tree;
  readonly after: Tree;
  /** The files that differ. */
  readonly paths: readonly string[];
  /** The user's patterns. A file that they name is offered without asking first. */
  readonly matcher: Matcher;
  readonly operation: Operation;
}

export function chooseChanges(
  { before, after, paths, matcher, operation }: Offer,
  options: DiffOptions,
): ChosenFile[] {
  const diffs = Array.from(diffTrees(before, after, options, { paths }), (diff) => {
    for (const side of diff.binary ? [] : [diff.before, diff.after])
      if (side) requirePatchable(side.path, side.contents);
    return diff;
  });
  return chooseHunks(before.repo.ui, diffs, { operation, isNamed: (path) => matcher.names(path) });
}

/** The contents that chosen hunks make of `start`. An edited hunk that does not apply is saved, and is an error. */
export function applyChosen(
  repo: WorkingRepository,
  path: string,
  start: FileVersion | undefined,
  hunks: readonly Hunk[],
): Buffer {
  let file: PatchedFile = start ?? { contents: Buffer.alloc(0), flag: "" };
  const target: PatchTarget = {
    exists: () => true,
    read: () => file,
    write(_, patched) {
      file = patched;
    },
    remove() {},
    saveRejects: (name, text) => void repo.workingCopy.files.write(name, toBytes(text)),
  };
  const patch = {
    oldName: path,
    newName: path,
    git: { operation: "modify", path },
    hunks: numberHunks(hunks),
  } as const;
  // The hunks come from stored contents, so their line ends need no allowances.
  if (!applyPatches([patch], target, { ...applyOptionsFor(repo, {}), eol: "strict" }, repo.ui))
    throw patchFailure();
  return file.contents;
}
