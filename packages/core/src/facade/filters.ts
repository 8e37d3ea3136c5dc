import { asBuffer } from "@amalgam/base/bytes";
import type { FilteredFile } from "@amalgam/repo/hooks";
import type { LocalRepository } from "@amalgam/repo/repository";
import { recheckFiles, reformatFile } from "@amalgam/repo/working-copy/reformat";
import type { SyncWaterfallHook } from "tapable";
import type { ContentsHook, FilteredWorkingCopy, FilterHooks } from "../api/filters.ts";
import { blaming } from "../plugins/blame.ts";
import { publicChangeset } from "./changeset.ts";

function contentsHook(
  hookName: string,
  inner: () => SyncWaterfallHook<[Buffer, FilteredFile]>,
): ContentsHook {
  return {
    tap(name, listener) {
      const convert = (contents: Buffer, { path, flag, changeset }: FilteredFile) => {
        const converted = listener(contents, {
          path,
          flag,
          changeset: changeset && publicChangeset(changeset),
        });
        if (converted instanceof Uint8Array) return asBuffer(converted);
        throw new TypeError(`it gave no contents for ${path}`);
      };
      inner().tap(name, blaming(name, `the ${hookName} hook`, convert));
    },
  };
}

export function publicFilterHooks(repo: LocalRepository): FilterHooks {
  return {
    expand: contentsHook("expand", () => repo.hooks.writeFilter),
    shrink: contentsHook("shrink", () => repo.hooks.readFilter),
    decode: contentsHook("decode", () => repo.workingCopy.filters.decodeHook),
    encode: contentsHook("encode", () => repo.workingCopy.filters.encodeHook),
    beforeCommit: {
      tap: (name, listener) =>
        repo.workingCopy.filters.commitHook.tap(name, blaming(name, "the beforeCommit hook", listener)),
    },
  };
}

export function filteredWorkingCopy(repo: LocalRepository): FilteredWorkingCopy {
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
