import { HgError } from "@amalgam/base/errors";
import { basename, resolve } from "@amalgam/base/platform/paths";
import { expandLocation } from "@amalgam/config/paths";
import { localPath, parseUrl } from "@amalgam/config/url";
import { isRemote } from "@amalgam/exchange/peers/open-peer";
import { updateAndReport } from "@amalgam/repo/checkout/checkout";
import { createShare } from "@amalgam/repo/repository/share";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { defineBuiltin } from "../definition/define.ts";

function checkOutFirst(repo: WorkingRepository, fragment: string | undefined): void {
  repo.ui.status("updating working directory\n");
  const name = fragment || (repo.branches.has("default") ? "default" : "tip");
  updateAndReport(repo, repo.lookup(name));
}

export default defineBuiltin({
  summary: "make a working copy that uses another repository's history",
  usage: "[-U] [-B] SOURCE [DEST]",
  description: `A commit in either is at once in both. So is a strip or a rollback: if it removes the changeset that the
other working copy is on, that one is left with an unknown parent.`,
  options: {
    noupdate: { short: "U", type: "boolean", help: "check nothing out" },
    bookmarks: { short: "B", type: "boolean", help: "share the bookmarks too" },
    relative: { type: "boolean", help: "record the source by a relative path" },
  },
  arguments: { min: 1, max: 2 },
  repository: "none",
  async run({ ui, session, options, args }) {
    const location = expandLocation(session, args[0]);
    if (isRemote(location)) throw new HgError("abort", "can only share local repositories");
    const { path: sourcePath, fragment } = parseUrl(localPath(location));
    const shownPath = args[1]
      ? localPath(expandLocation(session, args[1]))
      : basename(resolve(ui.cwd, sourcePath));
    const source = await session.openRepository(sourcePath);
    try {
      if (source.repo.isScratch) throw new HgError("abort", "can only share local repositories");
      createShare(source.repo, resolve(ui.cwd, shownPath), { ...options, shownPath });
    } finally {
      source.close();
    }
    const share = await session.openRepository(shownPath);
    try {
      share.repo.hooks.shared.call();
      if (!options.noupdate) checkOutFirst(share.repo, fragment);
    } finally {
      share.close();
    }
  },
});
