// The commands that work on the mirror alone.
import { type Changeset, defineCommand, platform, type Receive } from "amalgam-hg";
import { exportChangesets } from "../conversion/export.ts";
import { pendingCommits } from "../conversion/pending.ts";
import { bookmarkMoves, moveBookmarks } from "../exchange/bookmarks.ts";
import { receiveCommits, recentEnough } from "../exchange/pull.ts";
import { shortName } from "../exchange/tracking.ts";
import { gathersParents } from "../formats/metadata.ts";
import { describeObjects } from "../git/objects.ts";
import { HEADS, peelTags, REMOTES, writeRefs } from "../git/refs.ts";
import { MAP_FILE } from "../mirror/commit-map.ts";
import { GIT_FOLDER, Mirror, TAGS_FILE } from "../mirror/mirror.ts";
import { canBeExported, localRefs } from "../mirror/names.ts";

function changesetsByRef(mirror: Mirror, refs: ReadonlyMap<string, string>): Map<string, Changeset> {
  return new Map(
    [...refs].flatMap(([ref, commit]) => {
      const changeset = mirror.changesetOf(commit);
      return changeset ? [[ref, changeset] as const] : [];
    }),
  );
}

export const gimport = defineCommand({
  name: "gimport",
  summary: "convert what the local Git repository has gained",
  description: `Does what a pull does, from the Git repository that hggit keeps: see debuggitdir. Use it after you have
committed or fetched there with Git itself.`,
  arguments: { max: 0 },
  run: ({ repo, ui }) =>
    repo.withLock(() => {
      const mirror = new Mirror(repo);
      const [branches, tags] = [mirror.refs(HEADS), peelTags(mirror.git)];
      const named = [...branches.values(), ...tags.values(), ...mirror.refs(REMOTES).values()];
      const known = new Set(named.filter((id) => mirror.changesetOf(id)));
      const tips = [...describeObjects(mirror.git, named).keys()].filter((id) => !known.has(id));
      const commits = pendingCommits(mirror, recentEnough(mirror, tips), [...known]);
      const finish = () => {
        const found = {
          present: changesetsByRef(mirror, branches),
          deleted: [],
          all: [],
          lastSeen: () => undefined,
        };
        moveBookmarks(repo, bookmarkMoves(mirror, found, { bookmarks: [], bookmarksMode: "default" }), false);
      };
      const receive: Receive = (fill) => repo.receive(mirror.folder, fill);
      if (commits.length > 0)
        receiveCommits(mirror, commits, { receive, atOnce: false, publicTips: [], finish });
      else {
        ui.status("no changes found\n");
        finish();
      }
      mirror.setTags(
        new Map(Array.from(changesetsByRef(mirror, tags), ([ref, { id }]) => [shortName(ref), id])),
      );
    }),
});

export const gexport = defineCommand({
  name: "gexport",
  summary: "give every changeset a commit in the local Git repository",
  description: `Converts as a push does and sends nothing, so that {gitnode} is known for all changesets. Bookmarks become
branches there, and tags become tags, unless they are on secret changesets.`,
  arguments: { max: 0 },
  run: ({ repo }) =>
    repo.withLock(() => {
      const mirror = new Mirror(repo);
      const refs = localRefs(mirror).filter((local) => canBeExported(repo, local));
      const changesets = repo.query`all()`.filter((changeset) => !gathersParents(changeset));
      exportChangesets(mirror, [...changesets, ...refs.map(({ changeset }) => changeset)]);
      const current = new Map([...mirror.refs(HEADS), ...peelTags(mirror.git)]);
      const changes = new Map<string, string | undefined>();
      for (const { ref, changeset } of refs) {
        const commit = current.get(ref);
        const known = commit === undefined ? [] : mirror.map.changesetsOf(commit);
        // Commits that were made with Git itself would be left without a branch.
        if (commit && known.length === 0)
          repo.ui.warn(`not moving ${ref}, which has commits that gimport has not seen\n`);
        else if (!known.includes(changeset.id)) changes.set(ref, mirror.map.commitOf(changeset.id));
      }
      writeRefs(mirror.git, changes);
    }),
});

export const gclear = defineCommand({
  name: "gclear",
  summary: "delete the local Git repository and the map of commits",
  description: `The changesets stay. Until the next pull, a push has to make every commit again, and cannot be sure that
those which came from Git get their old ids. A .git folder that git.intree asks for is not deleted.`,
  arguments: { max: 0 },
  run: ({ repo, ui }) =>
    repo.withLock(() => {
      const { files } = new Mirror(repo);
      ui.status("clearing out the git cache data\n");
      for (const name of [MAP_FILE, TAGS_FILE, GIT_FOLDER]) platform.files.remove(files.pathOf(name));
    }),
});

export const cleanup = defineCommand({
  name: "git-cleanup",
  summary: "drop stripped changesets from the map of commits",
  description: "Nothing here needs it, but hg-git stops at such an entry.",
  arguments: { max: 0 },
  run: ({ repo, ui }) =>
    repo.withLock(() => {
      const { map } = new Mirror(repo);
      map.replace(map.entries().filter(([, changeset]) => repo.find(changeset)));
      ui.status("git commit map cleaned\n");
    }),
});

export const debuggitdir = defineCommand({
  name: "debuggitdir",
  summary: "show where the local Git repository is",
  arguments: { max: 0 },
  run: ({ repo, ui }) => ui.write(`${new Mirror(repo).folder}\n`),
});
