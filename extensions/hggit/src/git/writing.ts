// Writing Git's objects.
import { HgError, platform, toBytes, toText } from "amalgam-hg";
import { type Git, withTemporaryFolder } from "./program.ts";

const SCRATCH_REF = "refs/amalgam/scratch";

/** A file, a submodule by its commit, or with neither a removal. */
export type TreeEdit = { readonly path: string } & (
  | { readonly mode: string; readonly contents: Uint8Array }
  | { readonly mode: string; readonly commit: string }
  | { readonly mode?: undefined }
);

function quoted(path: string): string {
  return `"${path.replace(/[\\"]/g, "\\$&").replaceAll("\n", "\\n")}"`;
}

/**
 * Has `git fast-import` build trees. It cannot write every header of a commit, so each tree gets a commit that is
 * thrown away.
 */
export class TreeWriter {
  /** Of what is waiting, in bytes. */
  size = 0;
  private readonly pieces: Uint8Array[] = [];
  private count = 0;

  /**
   * @param base A commit's id, or what an earlier call gave.
   * @returns A name for the tree, as the base of a later one.
   */
  add(base: string | undefined, edits: readonly TreeEdit[]): string {
    const mark = `:${++this.count}`;
    this.put(`reset ${SCRATCH_REF}\ncommit ${SCRATCH_REF}\nmark ${mark}\ncommitter - <-> 0 +0000\ndata 0\n`);
    if (base) this.put(`from ${base}\n`);
    // Removals come first, since a folder may take the place of a file.
    for (const { path, mode } of edits) if (!mode) this.put(`D ${quoted(path)}\n`);
    for (const edit of edits) {
      if ("commit" in edit) this.put(`M ${edit.mode} ${edit.commit} ${quoted(edit.path)}\n`);
      if (!("contents" in edit)) continue;
      this.put(`M ${edit.mode} inline ${quoted(edit.path)}\ndata ${edit.contents.length}\n`);
      this.put(edit.contents);
      this.put("\n");
    }
    this.put(`\nls ${mark} ""\n`);
    return mark;
  }

  /** Gives the trees' ids, in the order in which they were added. */
  write(git: Git): string[] {
    this.put(`reset ${SCRATCH_REF}\n\ndone\n`);
    const args = ["-c", "core.ignoreCase=false", "fast-import", "--quiet", "--done"];
    const ids = toText(git.run(args, Buffer.concat(this.pieces))).match(/\b[0-9a-f]{40}\b/g) ?? [];
    if (ids.length !== this.count) throw new HgError("abort", "git fast-import did not name every tree");
    return ids;
  }

  private put(piece: string | Uint8Array): void {
    this.pieces.push(typeof piece === "string" ? toBytes(piece) : piece);
    this.size += piece.length;
  }
}

/** Gives their ids. */
export function writeCommits(git: Git, texts: readonly Uint8Array[]): string[] {
  const args = ["hash-object", "-w", "-t", "commit", "--literally", "--no-filters"];
  if (texts.length === 1) return [toText(git.run([...args, "--stdin"], texts[0])).trim()];
  return withTemporaryFolder(git.ui, (folder) => {
    const paths = texts.map((_, index) => platform.paths.join(folder, String(index)));
    for (const [index, path] of paths.entries()) platform.files.write(path, texts[index]);
    return git.lines([...args, "--stdin-paths"], paths);
  });
}
