import { asBuffer } from "@amalgam/base/bytes";
import { recheckFiles, reformatFile } from "@amalgam/repo/working-copy/reformat";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { FilteredWorkingCopy } from "../interfaces/filters.ts";

export function filteredWorkingCopy(repo: WorkingRepository): FilteredWorkingCopy {
  return {
    reformat: (path, change) =>
      repo.withWorkingCopyLock(() =>
        reformatFile(repo.workingCopy, path, (contents) => asBuffer(change(contents))),
      ),
    recheck: (paths) => repo.withWorkingCopyLock(() => recheckFiles(repo.workingCopy, paths)),
    defineFilter(name, convert) {
      repo.workingCopy.filters.named.set(name, (contents) => asBuffer(convert(contents)));
    },
    copies: () => new Map(repo.workingCopy.dirstate.copies),
  };
}
