// Applies a diff to the working copy for a caller that has more to do if it fails.
import { sortedText, toText } from "@amalgam/base/bytes";
import { isHgError } from "@amalgam/base/errors";
import { requirePatchable } from "@amalgam/base/size-limits";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import type { FilePatch } from "@amalgam/text/patch/parse";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { followPatchedState } from "./nested.ts";
import { patchWorkingCopy, requireRoomForPatch } from "./working-copy.ts";

export interface PatchOutcome {
  /** The files and nested repositories that were changed, added or removed, sorted. */
  readonly paths: readonly string[];
  /** Why not everything applied. */
  readonly failure: string | undefined;
}

/** @param throwIfBlocked Something in the way is an error, and not a failure. Either way no tracked file changes. */
export function attemptPatch(
  repo: WorkingRepository,
  patch: Buffer,
  { throwIfBlocked = false, partial = false } = {},
): PatchOutcome {
  requirePatchable("the patch", patch);
  const touched = new Set<string>();
  let failure: string | undefined;
  let isBlocked = false;
  const preflight = (patches: readonly FilePatch[]) => {
    isBlocked = true;
    requireRoomForPatch(repo, patches);
    isBlocked = false;
  };
  try {
    patchWorkingCopy(repo, toText(patch), touched, { partial }, throwIfBlocked ? preflight : undefined);
  } catch (error) {
    if (isBlocked) throw error;
    if (isHgError(error)) failure = error.message;
    else if (isSystemError(error)) failure = reasonOf(error);
    else throw error;
  }
  const { workingCopy } = repo;
  const files = [...touched].filter((path) => workingCopy.dirstate.get(path));
  return { paths: sortedText([...files, ...followPatchedState(workingCopy, touched)]), failure };
}
