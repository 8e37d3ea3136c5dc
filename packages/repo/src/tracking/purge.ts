import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { listDirectory } from "@amalgam/base/platform/folders";
import { isSystemError } from "@amalgam/base/system-errors";
import type { Matcher } from "@amalgam/match/matcher";
import type { Status } from "../history/status.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";

export interface PurgeOptions {
  readonly unknown: boolean;
  readonly ignored: boolean;
  readonly files: boolean;
  readonly emptyDirectories: boolean;
  readonly abortOnError?: boolean;
  readonly confirm?: boolean;
  /** Only finds what would be deleted. */
  readonly dryRun?: boolean;
}

/** What the question to the user names, if there is anything to delete. */
function describeLoss({ unknown, ignored }: Status, emptyDirectories: () => number): string | undefined {
  const kinds = Object.entries({ unknown, ignored }).filter(([, paths]) => paths.length > 0);
  if (kinds.length > 0)
    return `${kinds.map(([kind, paths]) => `${paths.length} ${kind}`).join(" and ")} files`;
  const count = emptyDirectories();
  return count > 0 ? `at least ${count} empty directories` : undefined;
}

/** Deletes untracked files and empty directories, and gives their paths. Hold the working copy's lock. */
export function purge(repo: WorkingRepository, matcher: Matcher, options: PurgeOptions): string[] {
  const { ui, workingCopy } = repo;
  const { files } = workingCopy;
  const searched: string[] = [];
  const status = workingCopy.status({
    matcher,
    unknown: options.unknown,
    ignored: options.ignored,
    onDirectory: (directory) => searched.push(directory),
  });
  const directories = options.emptyDirectories
    ? sortedText(searched)
        .reverse()
        .filter((path) => path !== "" && matcher.matches(path))
    : [];
  const isEmpty = (directory: string) => listDirectory(files.pathOf(directory)).length === 0;

  const loss =
    options.confirm && !options.dryRun && describeLoss(status, () => directories.filter(isEmpty).length);
  if (loss && ui.choose(`permanently delete ${loss}? (yN)`, ["y", "n"], "n") === "n") {
    throw new HgError("canceled", "removal cancelled");
  }

  const removed: string[] = [];
  const remove = (kind: string, path: string, action: () => void) => {
    removed.push(path);
    if (options.dryRun) return;
    ui.note(`removing ${kind} ${path}\n`);
    try {
      action();
    } catch (error) {
      if (!isSystemError(error)) throw error;
      if (options.abortOnError) throw new HgError("abort", `${path} cannot be removed`);
      ui.warn(`warning: ${path} cannot be removed\n`);
    }
  };
  for (const path of options.files ? sortedText([...status.unknown, ...status.ignored]) : []) {
    remove("file", path, () => files.remove(path, { keepDirectories: true }));
  }
  for (const path of directories)
    if (isEmpty(path)) remove("directory", path, () => files.removeDirectory(path));
  return removed;
}
