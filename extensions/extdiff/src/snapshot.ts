// Temporary copies of one side's files.
import { type Invocation, platform } from "amalgam-hg";
import type { Side } from "./sides.ts";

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
  subrepos = false,
): Promise<string> {
  const name = (platform.paths.basename(repo.root) || "root") + (side ? `.${side.shortId}` : "");
  platform.files.makeFolder(platform.paths.join(folder, name));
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
    ...(subrepos ? ["--subrepos"] : []),
    asOutputName(platform.paths.join(folder, name)),
  ]);
  ui.note(paths.map((path) => `  ${path}\n`).join(""));
  return name;
}

function stateOf(path: string): { contents: Uint8Array; isExecutable: boolean } | undefined {
  const info = platform.files.info(path);
  return info?.kind === "file"
    ? { contents: platform.files.read(path), isExecutable: info.isExecutable }
    : undefined;
}

/** Notes how a snapshot of the working copy looks. Gives a function that carries later edits to the real files. */
export function watchForEdits({ repo }: Invocation, snapshot: string, paths: readonly string[]): () => void {
  const states = paths.map((path) => stateOf(platform.paths.join(snapshot, path)));
  return () => {
    paths.forEach((path, index) => {
      const [before, after] = [states[index], stateOf(platform.paths.join(snapshot, path))];
      const file = platform.paths.join(repo.root, path);
      if (!before || !after || platform.files.info(file)?.kind !== "file") return;
      if (Buffer.compare(after.contents, before.contents) !== 0) platform.files.write(file, after.contents);
      if (after.isExecutable !== before.isExecutable) platform.files.setExecutable(file, after.isExecutable);
    });
  };
}
