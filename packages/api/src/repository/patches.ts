import { asBuffer, sortedText, toBytes, toText } from "@amalgam/base/bytes";
import { isHgError } from "@amalgam/base/errors";
import { requirePatchable } from "@amalgam/base/size-limits";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import { diffOptionsFor, EXACT_DIFF } from "@amalgam/repo/diff/options";
import { diffPieces } from "@amalgam/repo/diff/print";
import { diffTrees } from "@amalgam/repo/diff/trees";
import type { History } from "@amalgam/repo/history/history";
import { chooseChangesToRecord } from "@amalgam/repo/interactive/record";
import { patchWorkingCopy, requireRoomForPatch } from "@amalgam/repo/patch/working-copy";
import { matchPatterns } from "@amalgam/repo/working-copy/patterns";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { FilePatch } from "@amalgam/text/patch/parse";
import type { AppliedPatch, ApplyPatchOptions, MakePatchOptions, Patches } from "../interfaces/patches.ts";
import { storedChangeset } from "../values/changeset.ts";
import { matcherOf } from "./working-copy.ts";

function make(
  repo: History,
  { from, to, format = "git", patterns, include, exclude }: MakePatchOptions,
): Uint8Array {
  const after = to ? storedChangeset(repo, to) : repo.workingCopy;
  const options = format === "configured" ? diffOptionsFor(repo) : { ...EXACT_DIFF, git: format === "git" };
  const matcher = matchPatterns(after, patterns, { include, exclude });
  const diffs = diffTrees(storedChangeset(repo, from), after, options, { matcher });
  return Buffer.concat(Array.from(diffPieces(diffs), (piece) => toBytes(piece)));
}

function apply(
  repo: WorkingRepository,
  patch: Uint8Array,
  { throwIfBlocked }: ApplyPatchOptions = {},
): AppliedPatch {
  requirePatchable("the patch", asBuffer(patch));
  const touched = new Set<string>();
  let failure: string | undefined;
  let isBlocked = false;
  const preflight = (patches: readonly FilePatch[]) => {
    isBlocked = true;
    requireRoomForPatch(repo, patches);
    isBlocked = false;
  };
  try {
    patchWorkingCopy(repo, toText(patch), touched, {}, throwIfBlocked ? preflight : undefined);
  } catch (error) {
    if (isBlocked) throw error;
    if (isHgError(error)) failure = error.message;
    else if (isSystemError(error)) failure = reasonOf(error);
    else throw error;
  }
  return { paths: sortedText(touched).filter((path) => repo.workingCopy.dirstate.get(path)), failure };
}

export function publicPatches(repo: WorkingRepository): Patches {
  return {
    make: (options) => make(repo, options),
    apply: (patch, options) => repo.withWorkingCopyLock(() => apply(repo, patch, options)),
    chooseChanges(selection = {}) {
      const { workingCopy } = repo;
      const { paths, partial } = chooseChangesToRecord(repo, matcherOf(repo, selection), {
        contentsOnly: true,
      });
      return new Map(
        paths.map((path) => [
          path,
          workingCopy.has(path) ? (partial.get(path) ?? workingCopy.read(path)) : null,
        ]),
      );
    },
  };
}
