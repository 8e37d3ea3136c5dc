// The diff between any two states of the files.

import { sortedText } from "@amalgam/base/bytes";
import { formatDate, type HgDate } from "@amalgam/base/dates";
import { shortId, WORKING_REV } from "@amalgam/base/node-id";
import type { Matcher } from "@amalgam/match/matcher";
import { isWithin } from "@amalgam/match/paths";
import type { ManifestDifference } from "@amalgam/store/manifest/manifest";
import {
  type DiffLabels,
  type DiffOptions,
  diffFile,
  type FileDiff,
  type FilePair,
} from "@amalgam/text/patch/file-diff";
import { pathCopies } from "../copies/path-copies.ts";
import { defaultDate } from "../history/authorship.ts";
import { Changeset } from "../history/changeset.ts";
import { changedFiles, statusBetween, withinNarrowing } from "../history/status.ts";
import type { Tree } from "../history/tree.ts";

export interface DiffSelection {
  readonly matcher?: Matcher;
  /** Takes only this folder, and shows paths relative to it. */
  readonly root?: string;
  /** The form in which a path is shown, when there is no `root`. */
  showPath?(path: string): string;
  /** The paths that may differ, where the caller knows them already. */
  readonly paths?: readonly string[];
}

export function dateOf(tree: Tree & { readonly date?: HgDate }): HgDate {
  return tree.date ?? defaultDate(tree.repo);
}

function labelsFor(before: Tree, after: Tree): DiffLabels {
  const stored = [before, after].filter((tree) => tree.rev !== WORKING_REV);
  return {
    revisions: stored.map(({ id }) => (before.repo.ui.debugging ? id : shortId(id))),
    beforeDate: formatDate(dateOf(before)),
    afterDate: formatDate(dateOf(after)),
  };
}

/** What differs, where the store can tell without building the two manifests. */
function storedDifferences(before: Tree, after: Tree): Map<string, ManifestDifference> | undefined {
  if (!(before instanceof Changeset && after instanceof Changeset)) return undefined;
  return after.repo.store.manifests.differences(before.manifestId, after.manifestId);
}

interface Move {
  readonly source: string;
  readonly origin: "copy" | "rename";
}

/** The added files that are copies. The first copy of a file that was removed is its rename. */
function findMoves(
  before: Tree,
  after: Tree,
  paths: readonly string[],
  { matcher, root = "" }: DiffSelection,
) {
  const moves = new Map<string, Move>();
  const added = paths.filter((path) => !before.has(path));
  const removed = new Set(paths.filter((path) => !after.has(path)));
  const copies = pathCopies(before, after, matcher);
  for (const path of added) {
    const source = copies.get(path);
    if (source === undefined || !isWithin(source, root) || !before.has(source)) continue;
    if (!before.repo.store.hasHistoryOf(source)) continue;
    moves.set(path, { source, origin: removed.delete(source) ? "rename" : "copy" });
  }
  return moves;
}

/** The diff of each file that differs, in the order of their paths. Each is computed when it is asked for. */
export function* diffTrees(
  before: Tree,
  after: Tree,
  options: DiffOptions,
  selection: DiffSelection = {},
): Iterable<FileDiff> {
  const { root = "" } = selection;
  const matcher = withinNarrowing(after.repo, selection.matcher);
  const stored = selection.paths ? undefined : storedDifferences(before, after);
  const changed = () =>
    stored
      ? [...stored.keys()].filter((path) => matcher.matches(path))
      : changedFiles(statusBetween(before, after, { matcher: selection.matcher }));
  const paths = sortedText(selection.paths ?? changed()).filter(
    (path) => isWithin(path, root) && after.repo.store.hasHistoryOf(path),
  );
  if (paths.length === 0) return;
  const mayHaveMoves =
    options.git && paths.some((path) => (stored ? !stored.get(path)?.before : !before.has(path)));
  const moves = mayHaveMoves ? findMoves(before, after, paths, selection) : new Map<string, Move>();
  const renamed = new Set(
    [...moves.values()].flatMap(({ source, origin }) => (origin === "rename" ? source : [])),
  );
  const show = (path: string) => (root ? path.slice(root.length + 1) : (selection.showPath?.(path) ?? path));
  const versionIn = (tree: Tree, path: string) => {
    const difference = stored?.get(path);
    if (!difference)
      return tree.has(path)
        ? { path: show(path), contents: tree.read(path), flag: tree.flag(path) }
        : undefined;
    const entry = tree === before ? difference.before : difference.after;
    return (
      entry && { path: show(path), contents: tree.repo.store.readFile(path, entry.id), flag: entry.flag }
    );
  };
  const labels = labelsFor(before, after);
  for (const path of paths) {
    if (renamed.has(path)) continue;
    const move = moves.get(path);
    const pair: FilePair = {
      before: versionIn(before, move?.source ?? path),
      after: versionIn(after, path),
      origin: move?.origin,
    };
    const diff = (pair.before || pair.after) && diffFile(pair, labels, options, after.repo.store.accelerator);
    if (diff) yield diff;
  }
}
