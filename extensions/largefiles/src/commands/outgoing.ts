// What `--large` adds to `hg outgoing` and `hg summary`.
import type { Repository } from "amalgam-hg";
import { type Largefile, largefilesChangedBy } from "../store/stand-ins.ts";
import { lackedBy } from "../store/transfer.ts";

/** The versions that the pushes which `compare` considers would have to upload. */
async function toUpload(repo: Repository, compare: () => Promise<unknown>): Promise<Largefile[]> {
  const found: Largefile[] = [];
  let isWanted = true;
  repo.hooks.outgoingFound.tap("largefiles", async (changesets, remote) => {
    if (isWanted) found.push(...(await lackedBy(repo, remote, largefilesChangedBy(changesets))));
  });
  await compare().finally(() => {
    isWanted = false;
  });
  return found;
}

function sortedValues(files: readonly Largefile[], key: keyof Largefile): string[] {
  return [...new Set(files.map((file) => file[key]))].sort();
}

export async function listOutgoing(repo: Repository, compare: () => Promise<number>): Promise<number> {
  let exitCode = 0;
  const files = await toUpload(repo, async () => {
    exitCode = await compare();
  });
  if (files.length > 0) list(repo, files);
  else repo.ui.status("largefiles: no files to upload\n");
  return exitCode;
}

function list({ ui }: Repository, files: readonly Largefile[]): void {
  ui.status(`largefiles to upload (${sortedValues(files, "hash").length} entities):\n`);
  for (const path of sortedValues(files, "path")) {
    ui.status(`${path}\n`);
    const versions = ui.debugging ? files.filter((file) => file.path === path) : [];
    for (const hash of sortedValues(versions, "hash")) ui.debug(`    ${hash}\n`);
  }
  ui.status("\n");
}

export async function summarize(repo: Repository): Promise<void> {
  const { ui, config } = repo;
  if (!config.has("paths", "default") && !config.has("paths", "default-push"))
    return ui.status("largefiles: (no remote repo)\n");
  const files = await toUpload(repo, () => repo.outgoing(undefined, { quiet: true }));
  const [hashes, paths] = [sortedValues(files, "hash").length, sortedValues(files, "path").length];
  ui.status(
    hashes > 0
      ? `largefiles: ${hashes} entities for ${paths} files to upload\n`
      : "largefiles: (no files to upload)\n",
  );
}
