import { HgError } from "@amalgam/base/errors";
import { ancestorsOf } from "@amalgam/match/paths";
import { applyPatches, type PatchedFile, type PatchTarget } from "@amalgam/text/patch/apply";
import type { PathOptions } from "@amalgam/text/patch/locate";
import type { FilePatch } from "@amalgam/text/patch/parse";
import type { Changeset } from "../history/changeset.ts";
import type { FileChange } from "../history/new-changeset.ts";
import type { Tree } from "../history/tree.ts";
import { auditSpelling } from "../working-copy/audit.ts";
import { applyOptionsFor, patchFailure } from "./options.ts";

/** A tree with patched files on top. */
class PatchedTree implements PatchTarget {
  /** Undefined stands for a removed file. */
  readonly changes = new Map<string, (PatchedFile & { readonly copySource?: string }) | undefined>();

  constructor(private readonly base: Tree) {}

  exists(path: string): boolean {
    return this.changes.has(path) ? this.changes.get(path) !== undefined : this.base.has(path);
  }

  read(path: string): PatchedFile | undefined {
    if (this.changes.has(path)) return this.changes.get(path);
    return this.base.has(path) ? { contents: this.base.read(path), flag: this.base.flag(path) } : undefined;
  }

  write(path: string, file: PatchedFile, copySource = this.changes.get(path)?.copySource): void {
    auditSpelling(path);
    if (/[\r\n]/.test(path))
      throw new HgError("input", `'\\n' and '\\r' disallowed in filenames: ${JSON.stringify(path)}`);
    this.changes.set(path, { ...file, copySource });
  }

  remove(path: string): void {
    if (!this.exists(path)) throw new HgError("state", `cannot patch ${path}: file is not tracked`);
    this.changes.set(path, undefined);
  }

  /** Throws if a new file has the name of a folder, or lies under another file. No disk could hold that. */
  checkNewPaths(): void {
    for (const [path, file] of this.changes) {
      if (!file || this.base.has(path)) continue;
      const clash =
        ancestorsOf(path).find((above) => this.exists(above)) ??
        this.base.manifest
          .under(path)
          .paths()
          .find((below) => this.exists(below));
      if (clash !== undefined) throw new HgError("state", `cannot create ${path}: it clashes with ${clash}`);
    }
  }
}

/** What patches change in a changeset's files, as `writeChangeset` takes it. Throws unless all of them apply. */
export function patchChangeset(
  base: Changeset,
  patches: readonly FilePatch[],
  paths: Partial<PathOptions> = {},
): Map<string, FileChange | undefined> {
  const tree = new PatchedTree(base);
  if (!applyPatches(patches, tree, applyOptionsFor(base.repo, paths), base.repo.ui)) throw patchFailure();
  tree.checkNewPaths();
  return new Map(
    Array.from(tree.changes, ([path, file]) => [
      path,
      file && { read: () => file.contents, flag: file.flag, copySource: file.copySource },
    ]),
  );
}
