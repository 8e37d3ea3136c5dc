import { isHgError } from "@amalgam/base/errors";
import { isSystemError } from "@amalgam/base/system-errors";
import { Resolver } from "../merge/resolver.ts";
import type { MergeState } from "../merge/state/state.ts";
import { announceResolution } from "../merge/tools/listeners.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { DiskTarget } from "./disk-target.ts";

/** Tells listeners what the working copy has for those of the files that are resolved. */
export function announceResolutions(
  repo: WorkingRepository,
  state: MergeState,
  paths: readonly string[],
): void {
  if (!repo.hooks.conflictResolved.isUsed()) return;
  const resolver = new Resolver(state, new DiskTarget(repo), { status() {}, note() {}, warn() {} });
  for (const path of paths) {
    try {
      const merge = resolver.resolvedMerge(path);
      if (merge) announceResolution(merge);
    } catch (error) {
      // A merge state can outlast the versions that it names, and that is no reason to refuse a commit.
      if (!isHgError(error) && !isSystemError(error)) throw error;
    }
  }
}
