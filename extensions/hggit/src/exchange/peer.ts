import { type ConnectionOptions, type ForeignPeer, HgError, type Repository } from "amalgam-hg";
import { importCommits } from "../conversion/import.ts";
import { folderNameOf, type GitLocation } from "../git/locations.ts";
import { HEADS, TAGS } from "../git/refs.ts";
import { GitRemote } from "../git/remote.ts";
import type { MirrorOf } from "../mirror/mirror.ts";
import { Pull } from "./pull.ts";
import { Push } from "./push.ts";
import { shortName } from "./tracking.ts";

function lookUp({ listing: { refs, head } }: GitRemote, name: string): string | undefined {
  const ref = ["", HEADS, TAGS].map((prefix) => refs.get(prefix + name)).find(Boolean);
  if (ref) return ref.commit;
  if (name === "HEAD" || name === "tip") return head;
  if (/^[0-9a-f]{40}$/.test(name)) return name;
  // A server tells only of the commits that have names.
  const fitting = new Set([...refs.values()].map(({ commit }) => commit).filter((id) => id.startsWith(name)));
  return name.length >= 4 && fitting.size === 1 ? [...fitting][0] : undefined;
}

export function connect(location: GitLocation, options: ConnectionOptions, mirrorOf: MirrorOf): ForeignPeer {
  const remote = new GitRemote(location, options);
  /** An earlier preview may have left entries in the map that were not saved. */
  const freshMirror = (repo: Repository) => {
    const mirror = mirrorOf(repo);
    mirror.map.reset();
    return mirror;
  };
  return {
    url: location.shown,
    name: folderNameOf(location),
    async lookup(name) {
      const id = lookUp(remote, name);
      if (id) return id;
      throw new HgError("input", `unknown revision '${options.ui.toLocal(name)}'`);
    },
    async bookmarks() {
      const { refs, mainRef } = remote.listing;
      const branches = [...refs].filter(([ref]) => ref.startsWith(HEADS));
      const targets = new Map(branches.map(([ref, { commit }]) => [shortName(ref), commit]));
      return { targets, main: mainRef && refs.has(mainRef) ? shortName(mainRef) : undefined };
    },
    changesetOf: (repo, id) => mirrorOf(repo).changesetOf(id),
    pull: async (repo, request) => new Pull(freshMirror(repo), remote, request.isClone).run(request),
    async preview(repo, { heads, receive }) {
      const mirror = freshMirror(repo);
      const commits = new Pull(mirror, remote).pending(heads);
      if (commits.length === 0) return;
      const progress = repo.ui.progress("importing", { unit: "commits", total: commits.length });
      try {
        receive((add) => importCommits(mirror, commits, add, () => progress.increment()));
      } finally {
        progress.done();
        mirror.map.abandon();
      }
    },
    outgoing: async (repo, heads) => new Push(freshMirror(repo), remote).outgoing(heads),
    preparePush: async (repo, request) => new Push(freshMirror(repo), remote).prepare(request),
  };
}
