// Temporary copies of one side's files.
import { chmodSync, lstatSync, mkdirSync, readFileSync, type Stats, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type Invocation, toBytes } from "amalgam-hg";
import type { Side } from "./sides.ts";

/** Keeps the bytes of a name that is not UTF-8. */
function systemPath(path: string): Buffer {
  return Buffer.from(toBytes(path));
}

export function statOf(path: string): Stats | undefined {
  return lstatSync(systemPath(path), { throwIfNoEntry: false });
}

/** Makes a path stand for itself where commands expand `%` codes and templates. */
export function asOutputName(path: string): string {
  return path.replaceAll("%", "%%").replaceAll("{", '{"\\{"}');
}

/** Gives the name of the new folder inside `folder`. */
export async function takeSnapshot(
  { repo, ui, runCommand }: Invocation,
  side: Side,
  paths: readonly string[],
  folder: string,
): Promise<string> {
  const name = (basename(repo.root) || "root") + (side ? `.${side.shortId}` : "");
  mkdirSync(join(folder, name), { recursive: true });
  ui.note(
    `making snapshot of ${paths.length} files from ${side ? `rev ${side.shortId}` : "working directory"}\n`,
  );
  if (paths.length === 0) return name;
  const selection = paths.map((path) => `--include=path:${path}`);
  await runCommand([
    "archive",
    "--type=files",
    `--rev=${side?.id ?? "wdir()"}`,
    ...selection,
    asOutputName(join(folder, name)),
  ]);
  ui.note(paths.map((path) => `  ${path}\n`).join(""));
  return name;
}

function stateOf(path: string): { contents: Buffer; isExecutable: boolean } | undefined {
  const stats = statOf(path);
  return stats?.isFile()
    ? { contents: readFileSync(systemPath(path)), isExecutable: (stats.mode & 0o100) !== 0 }
    : undefined;
}

/** Notes how a snapshot of the working copy looks. Gives a function that carries later edits to the real files. */
export function watchForEdits({ repo }: Invocation, snapshot: string, paths: readonly string[]): () => void {
  const states = paths.map((path) => stateOf(join(snapshot, path)));
  return () => {
    paths.forEach((path, index) => {
      const [before, after] = [states[index], stateOf(join(snapshot, path))];
      const target = statOf(join(repo.root, path));
      if (!before || !after || !target?.isFile()) return;
      const file = systemPath(join(repo.root, path));
      if (!after.contents.equals(before.contents)) writeFileSync(file, after.contents);
      if (after.isExecutable === before.isExecutable) return;
      chmodSync(file, after.isExecutable ? target.mode | ((target.mode & 0o444) >> 2) : target.mode & ~0o111);
    });
  };
}
