import { HgError } from "@amalgam/base/errors";
import { lstatIfExists, realPath, statIfExists } from "@amalgam/base/platform/files";
import { removeTree } from "@amalgam/base/platform/folders";
import { resolve } from "@amalgam/base/platform/paths";
import { hidePassword, isLocal, localPath } from "@amalgam/config/url";
import type { RepositorySession, Session } from "@amalgam/dispatch/session/session";
import { isWithin } from "@amalgam/match/paths";
import { recover } from "@amalgam/repo/recovery/recovery";
import { isRepositoryRoot } from "@amalgam/repo/storage/layout";
import { defineBuiltin } from "../definition/define.ts";

function required(value: string | undefined, message: string): string {
  if (value) return value;
  throw new HgError("input", message);
}

/** Removes what is at `dest`, unless that would take the current folder or the source with it. */
function clear({ ui }: Session, dest: string, source: string): void {
  const path = resolve(ui.cwd, dest);
  if (!lstatIfExists(path)) {
    ui.status(`no such directory: "${dest}"\n`);
    return;
  }
  const real = (name: string) => (statIfExists(name) ? realPath(name) : name).slice(1);
  const needed = [ui.cwd, ...(isLocal(source) ? [resolve(ui.cwd, localPath(source))] : [])];
  if (real(path) === "" || needed.some((name) => isWithin(real(name), real(path)))) {
    throw new HgError("input", `will not remove "${dest}", which holds the current folder or the source`);
  }
  removeTree(path);
  ui.status(`removed non-repository file or directory at "${dest}"\n`);
}

function breakLocks({ repo, ui }: RepositorySession): void {
  const locks = [
    [repo.storeDirectory, "lock", "store"],
    [repo.metadata, "wlock", "working copy"],
  ] as const;
  for (const [directory, name, subject] of locks) {
    if (!lstatIfExists(directory.pathOf(name))) continue;
    directory.remove(name);
    ui.status(`had to break ${subject} lock\n`);
  }
}

export default defineBuiltin({
  summary: "make a folder a clean checkout of a revision, destroying whatever is in the way",
  usage: "[OPTION]... --rev REV --source SOURCE --dest DEST",
  description: `For unattended build machines, on a copy that nothing else uses. It clones SOURCE if DEST is not a
repository, and first DELETES whatever else is there. It then breaks the locks, recovers from an interrupted
transaction, pulls REV, deletes untracked and ignored files, and updates with --clean.`,
  options: {
    purgeUnknown: { type: "boolean", default: true, help: "delete untracked files" },
    purgeIgnored: { type: "boolean", default: true, help: "delete ignored files" },
    rev: { type: "string", valueName: "REV", help: "the revision, as the source knows it" },
    source: { type: "string", valueName: "SOURCE", help: "the repository to pull from" },
    dest: { type: "string", valueName: "DEST", help: "the folder to bring up to date" },
    initialCloneMinimal: { type: "boolean", help: "clone only REV and its ancestors" },
  },
  arguments: { max: 0 },
  repository: "none",
  async run({ ui, session, options }) {
    const rev = required(options.rev, "specify a target revision with --rev");
    const source = required(options.source, "specify a pull path with --source");
    const dest = required(options.dest, "specify a repo path with --dest");
    if (isRepositoryRoot(resolve(ui.cwd, dest))) ui.status(`loaded repository at "${dest}"\n`);
    else {
      clear(session, dest, source);
      ui.status(`creating repository at "${dest}"\n`);
      const only = options.initialCloneMinimal ? [`--rev=${rev}`] : [];
      await quietly(session, ["clone", "--noupdate", ...only, "--", source, dest]);
    }
    const target = await session.openRepository(dest);
    try {
      breakLocks(target);
      ui.status("recovering after interrupted transaction, if any\n");
      if (!recover(target.repo)) ui.warn("no interrupted transaction available\n");
      ui.status(`pulling from ${hidePassword(source)}\n`);
      await quietly(target, ["pull", `--rev=${rev}`, "--", source]);
      if (options.purgeUnknown) await target.runCommand(["purge", "--no-confirm"]);
      if (options.purgeIgnored) await target.runCommand(["purge", "--no-confirm", "--ignored"]);
      ui.status(`updating to revision '${rev}'\n`);
      await target.runCommand(["update", "--clean", `--rev=${rev}`]);
      ui.status(`chainsaw-update to revision '${rev}' for repository at '${target.repo.root}' done\n`);
    } finally {
      target.close();
    }
  },
});

function quietly(session: Session, commandLine: readonly string[]): Promise<number> {
  const { config, userConfig } = session;
  const quiet = { "ui.quiet": true };
  return userConfig.withOverrides(quiet, () =>
    config.withOverrides(quiet, () => session.runCommand(commandLine)),
  );
}
