// A repository that has subrepositories can be read. A command that would have to move one is refused.
import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { splitLines, trim } from "@amalgam/base/strings";
import type { Tree } from "../history/tree.ts";

const DEFINITIONS = ".hgsub";

/** Whether a change to this file adds, moves or removes subrepositories. */
export function isSubrepositoryFile(path: string): boolean {
  return path === DEFINITIONS || path === ".hgsubstate";
}

export function definesSubrepositories(tree: Tree): boolean {
  if (!tree.has(DEFINITIONS)) return false;
  return tree !== tree.repo.workingCopyInUse || tree.repo.workingCopy.files.isFileOrLink(DEFINITIONS);
}

/** The paths that a tree's `.hgsub` defines. */
export function subrepositoriesOf(tree: Tree): string[] {
  if (!definesSubrepositories(tree)) return [];
  const lines = splitLines(toText(tree.read(DEFINITIONS)));
  const firstSection = lines.findIndex((line) => line.startsWith("["));
  return lines
    .slice(0, firstSection < 0 ? undefined : firstSection)
    .flatMap((line) => /^([^#;%=\s][^=]*)=/.exec(line)?.[1] ?? [])
    .map(trim);
}

export function subrepositoriesUnsupported(action: string): HgError {
  return new HgError("abort", `cannot ${action}: subrepositories are not supported`, {
    hint: "use Mercurial for this command",
  });
}

/** Throws if the tree has subrepositories. `action` completes "cannot …". */
export function refuseSubrepositories(tree: Tree, action: string): void {
  if (subrepositoriesOf(tree).length > 0) throw subrepositoriesUnsupported(action);
}
