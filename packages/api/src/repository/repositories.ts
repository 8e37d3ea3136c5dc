import { HgError } from "@amalgam/base/errors";
import { resolve } from "@amalgam/base/platform/paths";
import { expandLocation } from "@amalgam/config/paths";
import { localPath, parseUrl } from "@amalgam/config/url";
import type { PeerContext } from "@amalgam/exchange/peer";
import { isRemote } from "@amalgam/exchange/peers/open-peer";
import { createShare } from "@amalgam/repo/repository/share";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { Invocation } from "../interfaces/commands.ts";
import type { Repositories } from "../interfaces/repositories.ts";
import type { Repository } from "../interfaces/repository.ts";

interface Opener extends PeerContext {
  openRepository(path: string): Promise<{
    readonly repo: WorkingRepository;
    readonly publicRepo: Repository;
    invocation(): Invocation;
    close(): void;
  }>;
}

export function publicRepositories(context: Opener): Repositories {
  return {
    locate(name) {
      const expanded = expandLocation(context, name);
      const location = localPath(expanded);
      const { path, fragment } = parseUrl(location);
      return { isRemote: isRemote(expanded), location, path, fragment };
    },
    async open(path, use) {
      const session = await context.openRepository(path);
      try {
        return await use(session.invocation());
      } finally {
        session.close();
      }
    },
    async createShare(sourcePath, destination, { bookmarks, relative }, use) {
      const source = await context.openRepository(sourcePath);
      try {
        if (source.repo.isScratch) throw new HgError("abort", "can only share local repositories");
        const options = { bookmarks, relative, shownPath: destination };
        createShare(source.repo, resolve(context.ui.cwd, destination), options);
      } finally {
        source.close();
      }
      const share = await context.openRepository(destination);
      try {
        share.repo.hooks.shared.call();
        return await use(share.publicRepo);
      } finally {
        share.close();
      }
    },
  };
}
