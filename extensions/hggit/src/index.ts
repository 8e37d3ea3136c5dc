import { defineExtension, FOREIGN_PEERS, HgError, type Host, platform, type Repository } from "amalgam-hg";
import { locateGit } from "./git/locations.ts";
import { gitIgnoreTest } from "./gitignore.ts";
import { addLanguages } from "./languages.ts";
import { MAP_FILE } from "./mirror/commit-map.ts";
import { GIT_FOLDER, Mirror, type MirrorOf, TAGS_FILE } from "./mirror/mirror.ts";
import { divergedBranch } from "./mirror/names.ts";
import { followPulls, PULL_LOG } from "./mirror/pull-log.ts";
import { SETTINGS } from "./settings.ts";

const DESCRIPTION = `clone, pull, push, incoming and outgoing accept a Git repository: a local one, git://, git+ssh://,
git+https://, an address such as git@example.org:team/project, or a URL that ends in .git. The installed git does the
talking, with your ssh settings and credential helpers.

Branches are bookmarks, and a name such as default/main shows where a remote branch was last seen. A push sends
bookmarks and tags. To replace a branch that you have rewritten, use 'hg push --force': it is refused if someone else
has pushed there since you last saw it. To delete one, delete its bookmark and run 'hg push -B NAME'.

What is on the remote's default branch, or has a tag there, is public. .gitignore files are obeyed unless there is a
.hgignore. The hashes and the files under .hg are those of hg-git.`;

function addCommands(host: Host): void {
  const local = () => import("./commands/local.ts");
  for (const name of ["gimport", "gexport", "gclear", "debuggitdir"] as const)
    host.commands.addLazy({ name, load: async () => ({ default: (await local())[name] }) });
  host.commands.addLazy({
    name: "git-cleanup",
    aliases: ["gitcleanup"],
    load: async () => ({ default: (await local()).cleanup }),
  });
  host.commands.addLazy({ name: "gverify", load: () => import("./commands/verify.ts") });
  const flagsOf = host.commands.addOptions("tag", {
    git: { type: "boolean", help: "make a Git tag on the changeset that --rev names, with no commit" },
  });
  host.wrapCommand("tag", async (next, call) => {
    if (!flagsOf(call).git || !call.repo) return next(call);
    (await import("./commands/tag.ts")).addGitTags(call.repo, call);
    return 0;
  });
}

function watch(repo: Repository, mirrorOf: MirrorOf): void {
  repo.hooks.tags.tap("hggit", (tags) => {
    const mirror = mirrorOf(repo);
    return new Map([...tags, ...mirror.tags(), ...mirror.remoteBranches()]);
  });
  repo.hooks.ignoreRules.tap("hggit", (tests) => {
    const mirror = new Mirror(repo);
    const applies = mirror.exists && !platform.files.exists(platform.paths.join(repo.root, ".hgignore"));
    const own = mirror.isInTree ? [(path: string) => path === ".git"] : [];
    return [...tests, ...own, ...(applies ? [gitIgnoreTest(repo.root)] : [])];
  });
  repo.hooks.defaultDestination.tap("hggit", (chosen) => chosen ?? divergedBranch(new Mirror(repo)));
  for (const hook of [repo.hooks.afterLock, repo.hooks.beforeUnlock]) {
    hook.tap("hggit", (kind) => {
      if (kind === "store") followPulls(new Mirror(repo));
    });
  }
  repo.hooks.beforeUnshare.tap("hggit", () => mirrorOf(repo).copyTo(repo.metadata));
}

export default defineExtension({
  name: "hggit",
  summary: "clone, pull from and push to Git repositories",
  description: DESCRIPTION,
  lastingFiles: [MAP_FILE, TAGS_FILE, GIT_FOLDER, `store/${PULL_LOG}`],
  setup(host) {
    const mirrors = new WeakMap<Repository, Mirror>();
    const mirrorOf: MirrorOf = (repo) => {
      const mirror = mirrors.get(repo) ?? new Mirror(repo);
      mirrors.set(repo, mirror);
      mirror.map.refresh();
      return mirror;
    };
    host.configItems.add(...SETTINGS);
    host.hooks.repositoryOpened.tap("hggit", (repo) => watch(repo, mirrorOf));
    host.contribute(FOREIGN_PEERS, {
      recognizes: (location, cwd) => locateGit(location, cwd) !== undefined,
      async connect(written, options) {
        const location = locateGit(written, options.ui.cwd);
        if (!location) throw new HgError("abort", `repository ${written} not found`);
        return (await import("./exchange/peer.ts")).connect(location, options, mirrorOf);
      },
    });
    addCommands(host);
    addLanguages(host, mirrorOf);
  },
});
