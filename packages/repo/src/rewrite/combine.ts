import { NULL_REV } from "@amalgam/base/node-id";
import { wasEverCopied } from "../copies/lineage.ts";
import type { CopyTracer } from "../copies/path-copies.ts";
import type { Changeset } from "../history/changeset.ts";
import type { FileChange, NewChangeset } from "../history/new-changeset.ts";
import type { Description } from "./types.ts";
import { placeOf, planCommit, type VirtualCheckout } from "./virtual-checkout.ts";

export function isSameFile(path: string, left: Changeset, right: Changeset): boolean {
  if (!left.has(path) || !right.has(path)) return left.has(path) === right.has(path);
  if (left.flag(path) !== right.flag(path)) return false;
  if (left.fileId(path) === right.fileId(path)) return true;
  return left.repo.store.hasHistoryOf(path) && left.read(path).equals(right.read(path));
}

/** What differs between `base` and `last`, as the changes of one changeset. */
export function combinedFiles(
  base: Changeset,
  last: Changeset,
  tracer: CopyTracer,
): Map<string, FileChange | undefined> {
  const copies = tracer.between(base, last);
  const files = new Map<string, FileChange | undefined>();
  for (const path of base.manifest.diff(last.manifest).keys()) {
    if (isSameFile(path, base, last)) continue;
    const change = {
      read: () => last.read(path),
      flag: last.flag(path),
      source: last,
      copySource: copies.get(path),
    };
    files.set(path, last.has(path) ? change : undefined);
  }
  return files;
}

/**
 * The same, but only for the files that differ between the two, where `first` is itself the result of combining. Its
 * other files are then just as they would be written again, so a run of folds costs by what each one adds.
 */
function furtherCombinedFiles(
  first: Changeset,
  last: Changeset,
  tracer: CopyTracer,
): Map<string, FileChange | undefined> {
  const base = first.parent1;
  const paths = [...first.manifest.diff(last.manifest).keys()];
  const mayHaveCopies = paths.some((path) => last.has(path) && wasEverCopied(base.repo, path));
  const copies = mayHaveCopies ? tracer.between(base, last) : undefined;
  return new Map(
    paths.map((path) => {
      if (!last.has(path)) return [path, undefined];
      const id = isSameFile(path, base, last) ? base.fileId(path) : undefined;
      return [
        path,
        {
          id,
          read: () => last.read(path),
          flag: last.flag(path),
          source: last,
          copySource: copies?.get(path),
        },
      ];
    }),
  );
}

/** What a commit of the checkout would hold, were it made on another parent. */
export function contentsOnto(
  { parent, result }: VirtualCheckout,
  base: Changeset,
  tracer: CopyTracer,
): Pick<NewChangeset, "parents" | "files"> {
  const files = combinedFiles(base, parent, tracer);
  for (const [path, change] of result?.files ?? []) {
    const copySource = [change?.copySource, files.get(path)?.copySource].find(
      (each) => each && base.has(each),
    );
    files.set(path, change && { read: () => change.read(), flag: change.flag, copySource });
  }
  return { parents: [base], files };
}

/** Combines lines of changesets, and remembers its latest result. */
export class Combiner {
  private latest: Changeset | undefined;

  constructor(private readonly tracer: CopyTracer) {}

  combine(
    first: Changeset,
    last: Changeset,
    description: Description,
    write: (planned: NewChangeset) => Changeset,
    parents: readonly Changeset[] = first.parents,
  ): Changeset {
    const { repo } = first;
    const base = parents[0] ?? repo.changeset(NULL_REV);
    // The editor and `--verbose` list every file.
    const listsAll = description.editForm !== undefined || repo.ui.verbose;
    const extendsLatest = first.id === this.latest?.id && base.id === first.parent1.id && parents.length < 2;
    const otherFilesAs =
      extendsLatest && !first.isMerge && !listsAll && !repo.store.narrowing ? first : undefined;
    const files = otherFilesAs
      ? furtherCombinedFiles(first, last, this.tracer)
      : combinedFiles(base, last, this.tracer);
    this.latest = write({
      ...planCommit(repo, description, placeOf(first), { parents, files }),
      otherFilesAs,
    });
    this.tracer.noteSamePaths(this.latest, last);
    return this.latest;
  }
}
