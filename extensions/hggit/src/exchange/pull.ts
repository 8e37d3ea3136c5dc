// A pull: fetch the objects, convert the commits, and then follow the names.
import { type Changeset, type ForeignPull, HgError, type Receive } from "amalgam-hg";
import { importCommits } from "../conversion/import.ts";
import { ancestorsAmong, type PendingCommit, pendingCommits } from "../conversion/pending.ts";
import { linkObjects } from "../git/linking.ts";
import { describeObjects } from "../git/objects.ts";
import { runsOf } from "../git/program.ts";
import { HEADS, TAGS } from "../git/refs.ts";
import type { GitRemote, RemoteRef } from "../git/remote.ts";
import type { Mirror } from "../mirror/mirror.ts";
import { isShareable } from "../mirror/names.ts";
import { bookmarkMoves, moveBookmarks } from "./bookmarks.ts";
import { publish, shortName, Tracking } from "./tracking.ts";

type Refs = readonly (readonly [ref: string, target: RemoteRef])[];

/** Those of the ids that are commits without a changeset. A tag may lead to any object. */
export function unconverted(mirror: Mirror, ids: readonly string[]): string[] {
  const found = describeObjects(
    mirror.git,
    ids.filter((id) => !mirror.changesetOf(id)),
  );
  return [...found].filter(([, { type }]) => type === "commit").map(([id]) => id);
}

/** Without the branches that `git.mindate` leaves out. */
export function recentEnough({ repo, git }: Mirror, tips: readonly string[]): readonly string[] {
  const date = repo.config.string("git", "mindate");
  if (!date || tips.length === 0) return tips;
  const { time } = repo.ui.parseDate(date);
  const lines = git
    .lines(["rev-list", "--no-walk", "--timestamp", "--stdin"], tips)
    .map((line) => line.split(" "));
  return lines.filter(([committed]) => Number(committed) >= time).map(([, id]) => id);
}

/** Converts commits in one transaction after another, and calls `finish` inside the last. */
export function receiveCommits(
  mirror: Mirror,
  commits: readonly PendingCommit[],
  how: { receive: Receive; atOnce: boolean; publicTips: readonly string[]; finish(): void },
): void {
  const { repo, map } = mirror;
  const isPublic = ancestorsAmong(commits, how.publicTips);
  const frequency = how.atOnce ? 0 : repo.config.integer("hggit", "mapsavefrequency");
  const runs = runsOf(commits, frequency && frequency > 0 ? frequency : commits.length);
  repo.ui.status(`importing ${commits.length} git commits\n`);
  const progress = repo.ui.progress("importing", { unit: "commits", total: commits.length });
  try {
    for (const run of runs) {
      how.receive((add) => {
        const published: Changeset[] = [];
        importCommits(mirror, run, add, (commit, changeset) => {
          if (isPublic.has(commit)) published.push(changeset);
          progress.increment();
        });
        publish(mirror, published);
        if (run === runs.at(-1)) how.finish();
      });
      map.save();
    }
  } finally {
    progress.done();
    map.abandon();
  }
}

export class Pull {
  private readonly tracking: Tracking;
  /** The objects that the mirror is known to have whole. */
  private readonly held: Set<string>;
  private readonly refs: Refs;

  constructor(
    private readonly mirror: Mirror,
    private readonly remote: GitRemote,
    isClone = false,
  ) {
    this.tracking = new Tracking(mirror, remote, isClone);
    this.held = new Set(this.tracking.refs.values());
    // As in Git, a tag that we have stays where it is.
    this.refs = [...remote.listing.refs].filter(
      ([ref, { id }]) => !ref.startsWith(TAGS) || (this.tracking.lastSeen(ref) ?? id) === id,
    );
  }

  /** Fetches the wanted commits, and gives those that are yet to be converted. */
  pending(heads: readonly string[] | undefined): PendingCommit[] {
    const { mirror, refs, remote } = this;
    this.fetch(heads ?? refs.map(([, { id }]) => id));
    const tips = unconverted(mirror, heads ?? refs.map(([, { commit }]) => commit));
    const stray = heads?.find((id) => !tips.includes(id) && !mirror.changesetOf(id));
    if (stray)
      throw new HgError("input", `${stray.slice(0, 12)} is not a commit in ${remote.location.shown}`);
    return pendingCommits(mirror, heads ? tips : recentEnough(mirror, tips));
  }

  run(request: ForeignPull): void {
    const { mirror, tracking, remote } = this;
    const { repo } = mirror;
    if (request.isClone && !request.heads && remote.location.isLocal)
      linkObjects(remote.location.address, mirror.git.folder);
    const commits = this.pending(request.heads);
    const publicTips = this.refs
      .filter(([ref]) => tracking.publishes(ref, remote.listing))
      .map(([, { commit }]) => commit);
    const arriving = new Set(commits.map(({ id }) => id));
    const followed = this.refs.filter(([, { commit }]) => arriving.has(commit) || mirror.changesetOf(commit));
    this.fetch(followed.map(([, { id }]) => id));
    const deleted = request.heads ? [] : tracking.branches().filter((ref) => !remote.listing.refs.has(ref));
    const follow = () => this.follow(followed, deleted, publicTips, request);
    if (commits.length > 0) {
      const finish = () => follow()?.();
      receiveCommits(mirror, commits, {
        receive: request.receive,
        atOnce: request.confirms,
        publicTips,
        finish,
      });
    } else {
      repo.ui.status("no changes found\n");
      const change = follow();
      if (change) request.receive(change);
    }
    const tags = new Map<string, string>();
    for (const [ref, { id, commit }] of followed) {
      tracking.see(ref, id);
      const changeset = ref.startsWith(TAGS) && mirror.changesetOf(commit);
      if (changeset) tags.set(shortName(ref), changeset.id);
    }
    if (repo.config.boolean("git", "pull-prune-remote-branches"))
      for (const ref of deleted) tracking.see(ref, undefined);
    tracking.save();
    mirror.addTags(tags);
  }

  private fetch(ids: readonly string[]): void {
    this.remote.fetch(this.mirror.git, new Set(ids.filter((id) => !this.held.has(id))));
    for (const id of ids) this.held.add(id);
  }

  /** What there is to do to bookmarks and phases, if anything. */
  private follow(
    followed: Refs,
    deleted: readonly string[],
    publicTips: readonly string[],
    request: ForeignPull,
  ) {
    const { mirror, tracking } = this;
    const { repo } = mirror;
    const changesetsOf = (commits: readonly string[]) =>
      commits.flatMap((commit) => mirror.changesetOf(commit) ?? []);
    const present = new Map<string, Changeset>();
    for (const [ref, { commit }] of followed) {
      const changeset = ref.startsWith(HEADS) && mirror.changesetOf(commit);
      // No bookmark can have such a name, and the user has been told.
      const isNameless = /^(\d+|tip|null)$/.test(shortName(ref)) && tracking.lastSeen(ref) !== undefined;
      if (changeset && !isNameless) present.set(ref, changeset);
    }
    const all = [...this.remote.listing.refs.keys()].filter((ref) => ref.startsWith(HEADS));
    const lastSeen = new Map(deleted.map((ref) => [ref, tracking.lastSeen(ref)]));
    const moves = bookmarkMoves(mirror, { present, deleted: lastSeen, all }, request);
    const drafts = changesetsOf(publicTips).filter(({ phase }) => phase !== "public");
    const secrets = [...present.values()].filter((changeset) => !isShareable(changeset));
    if (moves.length + drafts.length + secrets.length === 0) return undefined;
    return () => {
      if (secrets.length > 0) repo.setPhase(secrets, "draft");
      publish(mirror, drafts);
      moveBookmarks(repo, moves, request.isClone);
    };
  }
}
