// A pull: fetch the objects, convert the commits, and then follow the names.
import { type Changeset, type ForeignPull, HgError, type Receive } from "amalgam-hg";
import { importCommits } from "../conversion/import.ts";
import { ancestorsAmong, type PendingCommit, pendingCommits } from "../conversion/pending.ts";
import { linkObjects } from "../git/linking.ts";
import { runsOf } from "../git/program.ts";
import { HEADS, TAGS } from "../git/refs.ts";
import type { GitRemote, RemoteRef } from "../git/remote.ts";
import type { Mirror, NameChanges } from "../mirror/mirror.ts";
import { isShareable } from "../mirror/names.ts";
import { logPull } from "../mirror/pull-log.ts";
import { bookmarkMoves, moveBookmarks } from "./bookmarks.ts";
import { publish, shortName, Tracking } from "./tracking.ts";

type Refs = readonly (readonly [ref: string, target: RemoteRef])[];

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
  let savedSize = repo.size;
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
      savedSize = repo.size;
    }
  } finally {
    progress.done();
    // Ctrl-C can come once a transaction has closed.
    if (repo.size > savedSize) map.save();
    map.abandon();
  }
}

export class Pull {
  private readonly tracking: Tracking;
  /** The objects that the mirror is known to have whole. */
  private readonly held: Set<string>;
  private readonly refs: Refs;
  /** By commit. Each tag is asked about several times. */
  private readonly changesets = new Map<string, Changeset>();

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
    const wanted = heads ?? refs.map(([, { commit }]) => commit);
    // Some servers give only the very ids that they have listed, so not the commit of an annotated tag.
    const listedAs = new Map(heads && refs.map(([, { id, commit }]) => [commit, id]));
    this.fetch(heads?.map((id) => listedAs.get(id) ?? id) ?? refs.map(([, { id }]) => id));
    const tips = wanted.filter((id) => !this.changesetOf(id));
    const named = tips.length > 0 ? [...this.tracking.refs.values(), ...wanted] : [];
    const known = [...new Set(named)].filter((id) => this.changesetOf(id));
    const commits = pendingCommits(mirror, heads ? tips : recentEnough(mirror, tips), known);
    const stray = heads && tips.find((tip) => !commits.some(({ id }) => id === tip));
    if (stray)
      throw new HgError("input", `${stray.slice(0, 12)} is not a commit in ${remote.location.shown}`);
    return commits;
  }

  run(request: ForeignPull): void {
    const { mirror, tracking, remote } = this;
    const { repo } = mirror;
    if (request.isClone && !request.heads && remote.location.isLocal)
      linkObjects(remote.location.address, mirror.git.folder);
    const commits = this.pending(request.heads);
    const publishes = tracking.publishing(remote.listing);
    const publicTips = this.refs.filter(([ref]) => publishes(ref)).map(([, { commit }]) => commit);
    const arriving = new Set(commits.map(({ id }) => id));
    const followed = this.refs.filter(([, { commit }]) => arriving.has(commit) || this.changesetOf(commit));
    this.fetch(followed.map(([, { id }]) => id));
    const deleted = request.heads ? [] : tracking.branches().filter((ref) => !remote.listing.refs.has(ref));
    let moveNames = () => {};
    /** What is left for the last transaction, once the commits are converted. */
    const remainingWork = () => {
      const follow = this.follow(followed, deleted, publicTips, request);
      const names = this.nameChanges(followed, deleted);
      // A clone has no earlier names to go back to.
      if (request.isClone) moveNames = () => mirror.setNames(names);
      const isLogged = !request.isClone && names.refs.size + names.tags.size > 0;
      if (!follow && !isLogged) return undefined;
      return () => {
        follow?.();
        if (isLogged) moveNames = logPull(mirror, names);
      };
    };
    if (commits.length > 0) {
      const finish = () => remainingWork()?.();
      receiveCommits(mirror, commits, {
        receive: request.receive,
        atOnce: request.confirms,
        publicTips,
        finish,
      });
    } else {
      repo.ui.status("no changes found\n");
      const work = remainingWork();
      if (work) request.receive(work);
    }
    moveNames();
    if (commits.length > 0 && !request.isClone) mirror.tidy();
  }

  private changesetOf(commit: string): Changeset | undefined {
    const changeset = this.changesets.get(commit) ?? this.mirror.changesetOf(commit);
    if (changeset) this.changesets.set(commit, changeset);
    return changeset;
  }

  private nameChanges(followed: Refs, deleted: readonly string[]): NameChanges {
    const { mirror, tracking } = this;
    const [earlier, tags] = [mirror.tags(), new Map<string, string>()];
    for (const [ref, { id, commit }] of followed) {
      tracking.see(ref, id);
      const changeset = ref.startsWith(TAGS) && this.changesetOf(commit);
      if (changeset && earlier.get(shortName(ref)) !== changeset.id) tags.set(shortName(ref), changeset.id);
    }
    if (mirror.repo.config.boolean("git", "pull-prune-remote-branches"))
      for (const ref of deleted) tracking.see(ref, undefined);
    return { refs: tracking.changes(), tags };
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
    const present = new Map<string, Changeset>();
    for (const [ref, { commit }] of followed) {
      if (!ref.startsWith(HEADS)) continue;
      const changeset = this.changesetOf(commit);
      // No bookmark can have such a name, and the user has been told.
      const isNameless = /^(\d+|tip|null)$/.test(shortName(ref)) && tracking.lastSeen(ref) !== undefined;
      if (changeset && !isNameless) present.set(ref, changeset);
    }
    const all = [...this.remote.listing.refs.keys()].filter((ref) => ref.startsWith(HEADS));
    const lastSeen = (ref: string) => tracking.lastSeen(ref);
    const moves = bookmarkMoves(mirror, { present, deleted, all, lastSeen }, request);
    const drafts = publicTips
      .flatMap((commit) => this.changesetOf(commit) ?? [])
      .filter(({ phase }) => phase !== "public");
    const secrets = [...present.values()].filter((changeset) => !isShareable(changeset));
    if (moves.length + drafts.length + secrets.length === 0) return undefined;
    return () => {
      if (secrets.length > 0) repo.setPhase(secrets, "draft");
      publish(mirror, drafts);
      moveBookmarks(repo, moves, request.isClone);
    };
  }
}
