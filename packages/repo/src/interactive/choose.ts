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
import { asApplied } from "./selection.ts";
import { type MessageDraft, selectOnScreen } from "./selector.ts";
import { openDisplay } from "./selector-display.ts";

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
  /** For the full-screen selector, in which it can be edited. */
  readonly message?: MessageDraft;
}

export function chooseChanges(
  { before, after, paths, matcher, operation, message }: Offer,
  options: DiffOptions,
): ChosenFile[] {
  const diffs = Array.from(diffTrees(before, after, options, { paths }), (diff) => {
    for (const side of diff.binary ? [] : [diff.before, diff.after])
      if (side) requirePatchable(side.path, side.contents);
    return diff;
  });
  const { repo } = before;
  const display = diffs.length > 0 ? openDisplay(repo.ui, repo.config) : undefined;
  if (!display) return chooseHunks(repo.ui, diffs, { operation, isNamed: (path) => matcher.names(path) });
  const applies = ({ diff, hunks }: ChosenFile) => {
    const start = operation === "discard" ? diff.after : diff.before;
    const steps = hunks.map((hunk) => asApplied(hunk, operation));
    return patchContents(repo, diff.path, start, steps) !== undefined;
  };
  return selectOnScreen(repo.ui, display, diffs, { operation, message, applies });
}

/** Undefined if a hunk does not apply. Without `saveRejects` it is only a trial, and says nothing. */
function patchContents(
  repo: Tree["repo"],
  path: string,
  start: FileVersion | undefined,
  hunks: readonly Hunk[],
  saveRejects?: PatchTarget["saveRejects"],
): Buffer | undefined {
  let file: PatchedFile = start ?? { contents: Buffer.alloc(0), flag: "" };
  const target: PatchTarget = {
    exists: () => true,
    read: () => file,
    write(_, patched) {
      file = patched;
    },
    remove() {},
    saveRejects: saveRejects ?? (() => {}),
  };
  const patch = {
    oldName: path,
    newName: path,
    git: { operation: "modify", path },
    hunks: numberHunks(hunks),
  } as const;
  // The hunks come from stored contents, so their line ends need no allowances.
  const options = { ...applyOptionsFor(repo, {}), eol: "strict" } as const;
  const reporter = saveRejects ? repo.ui : { verbose: false, note() {}, warn() {} };
  return applyPatches([patch], target, options, reporter) ? file.contents : undefined;
}

/** The contents that chosen hunks make of `start`. An edited hunk that does not apply is saved, and is an error. */
export function applyChosen(
  repo: WorkingRepository,
  path: string,
  start: FileVersion | undefined,
  hunks: readonly Hunk[],
): Buffer {
  const saveRejects = (name: string, text: string) => void repo.workingCopy.files.write(name, toBytes(text));
  const contents = patchContents(repo, path, start, hunks, saveRejects);
  if (!contents) throw patchFailure();
  return contents;
}
