// A push: which refs move, whether they may, and what follows once they have.
import { type Changeset, type ForeignPush, HgError, type PreparedPush } from "amalgam-hg";
import { exportChangesets } from "../conversion/export.ts";
import { gathersParents } from "../formats/metadata.ts";
import { HEADS, peelTags } from "../git/refs.ts";
import type { GitRemote, Listing, RefUpdate } from "../git/remote.ts";
import type { Mirror } from "../mirror/mirror.ts";
import { canBeExported, type LocalRef, localRefs, refOfBookmark } from "../mirror/names.ts";
import { publish, shortName, Tracking } from "./tracking.ts";

type Choice = Pick<ForeignPush, "heads" | "bookmarks" | "force">;

export class Push {
  private readonly tracking: Tracking;
  private readonly listing: Listing;
  private peeled: ReadonlyMap<string, string> | undefined;

  constructor(
    private readonly mirror: Mirror,
    private readonly remote: GitRemote,
  ) {
    this.listing = remote.listing;
    this.tracking = new Tracking(mirror, remote);
    mirror.repo.ui.status("searching for changes\n");
  }

  /** With `heads`, it does not matter whether they have bookmarks yet. */
  outgoing(heads: readonly Changeset[] | undefined): Changeset[] {
    const { mirror } = this;
    const chosen = heads
      ? mirror.repo.query`heads(::${heads} - secret())`
      : this.moving(
          localRefs(mirror).filter((local) => !this.isThere(local)),
          { heads, bookmarks: [], force: false },
        ).map(({ changeset }) => changeset);
    exportChangesets(mirror, chosen, { saves: false });
    return this.changesetsOf(this.lacking(chosen.flatMap(({ id }) => mirror.map.commitOf(id) ?? [])));
  }

  prepare(request: ForeignPush): PreparedPush | undefined {
    const { mirror } = this;
    const { repo } = mirror;
    const chosen = this.chosen(request);
    const there = new Set(chosen.filter((local) => this.isThere(local)));
    const moving = this.moving(
      chosen.filter((local) => !there.has(local)),
      request,
    );
    const leases = new Map(moving.map((local) => [local.ref, this.leaseFor(local, request)]));
    const deletions = request.bookmarks
      .filter((name) => !repo.bookmarks.get(name))
      .map((name) => this.deletion(name));
    if (moving.length + deletions.length === 0) {
      this.record([...there]);
      this.reportNoChanges(request);
      return undefined;
    }
    const heads = moving.map(({ changeset }) => changeset);
    exportChangesets(mirror, heads);
    const updates = moving.map((local) => ({
      ref: local.ref,
      id: this.idFor(local),
      lease: leases.get(local.ref),
    }));
    const { commits, trees, blobs } = this.lackingObjects(updates.map(({ id }) => id));
    const changesets = this.changesetsOf(commits);
    return {
      changesets,
      heads,
      bookmarks: [
        ...moving
          .filter(({ kind }) => kind === "bookmark")
          .map(({ name, changeset }) => ({ name, to: changeset.id })),
        ...deletions.map(({ name }) => ({ name })),
      ],
      send: async (onRefusal) => {
        const all = [...updates, ...deletions];
        const options = Object.entries(request.variables).map(([name, value]) => `${name}=${value}`);
        if (commits.length > 0) repo.ui.status("adding objects\n");
        const refused = this.remote.push(mirror.git, all, options);
        const accepted = all.filter(({ ref }) => !refused.has(ref));
        if (accepted.length === 0) onRefusal();
        else if (commits.length > 0)
          repo.ui.status(`added ${commits.length} commits with ${trees} trees and ${blobs} blobs\n`);
        for (const update of accepted) this.report(update);
        this.record([...there, ...moving.filter(({ ref }) => !refused.has(ref))], accepted);
        mirror.tidy();
        const reasons = Array.from(refused, ([ref, reason]) => `${ref} (${reason})`);
        if (reasons.length > 0) throw new HgError("remote", `failed to update ${reasons.join(", ")}`);
      },
    };
  }

  /** A changeset that was named by a bookmark brings only that bookmark, and any other all of its names. */
  private chosen({ heads, bookmarks }: Choice): LocalRef[] {
    const all = localRefs(this.mirror);
    const named = all.filter(({ kind, name }) => kind === "bookmark" && bookmarks.includes(name));
    if (all.length + bookmarks.length === 0 && this.mirror.repo.size > 0)
      throw new HgError("abort", "no bookmarks or tags to push to git", { hint: "see 'hg help bookmarks'" });
    const others = heads?.filter(
      ({ id, rev }) => rev >= 0 && !named.some(({ changeset }) => changeset.id === id),
    );
    const labelled = others?.flatMap(({ id, shortId }) => {
      const found = all.filter(({ changeset }) => changeset.id === id);
      if (found.length > 0) return found;
      throw new HgError("abort", `revision ${shortId} cannot be pushed since it doesn't have a bookmark`);
    });
    return labelled ? [...new Set([...named, ...labelled])] : all;
  }

  private isAt(commit: string | undefined, { changeset }: LocalRef): boolean {
    return commit !== undefined && this.mirror.map.changesetsOf(commit).includes(changeset.id);
  }

  private isThere(local: LocalRef): boolean {
    return this.isAt(this.listing.refs.get(local.ref)?.commit, local);
  }

  /** What others have moved or deleted since we saw it is left to them, unless we have moved it too or name it. */
  private moving(differing: readonly LocalRef[], { heads, force }: Choice): LocalRef[] {
    const { mirror, listing, tracking } = this;
    const gitTags = mirror.tags();
    return differing.filter((local) => {
      if (!canBeExported(mirror.repo, local)) return false;
      const theirs = listing.refs.get(local.ref);
      const seen = tracking.lastSeen(local.ref);
      if (local.kind === "tag")
        return !theirs || seen === undefined || gitTags.get(shortName(local.ref)) !== local.changeset.id;
      if (this.isAt(seen, local) && listing.refs.size > 0 && (theirs || !heads))
        return force && heads !== undefined;
      if (!theirs || !this.isBehind(local.changeset, theirs.commit) || (force && heads)) return true;
      const name = mirror.repo.ui.toLocal(local.name);
      if (force) mirror.repo.ui.status(`not moving branch ${name} back (name it with -B to do that)\n`);
      return false;
    });
  }

  private isBehind(changeset: Changeset, commit: string): boolean {
    const { mirror } = this;
    const known = mirror.changesetOf(commit);
    if (known) return changeset.isAncestorOf(known);
    // A pull that was undone has left the commit in the mirror.
    const own = mirror.map.commitOf(changeset.id);
    return (
      own !== undefined && mirror.git.attempt(["merge-base", "--is-ancestor", own, commit]).exitCode === 0
    );
  }

  /** Throws unless the ref may move. Gives where it must still be, if that is not a fast-forward. */
  private leaseFor({ ref, kind, changeset }: LocalRef, { force, heads }: Choice): string | undefined {
    const theirs = this.listing.refs.get(ref);
    const known = theirs && this.mirror.changesetOf(theirs.commit);
    if (!theirs || (kind === "bookmark" && known?.isAncestorOf(changeset))) return undefined;
    if (force || !known) this.requireAsLastSeen(ref, kind);
    // Someone who forces a push for the sake of one branch must not take the default branch along unawares.
    if (force && !heads && kind === "bookmark" && known?.phase === "public") {
      throw new HgError("abort", `pushing ${ref} overwrites the public changeset ${known.shortId}`, {
        hint: "merge or rebase, or name the bookmarks to push with -B",
      });
    }
    if (force) return theirs.id;
    throw new HgError("abort", `pushing ${ref} overwrites ${known?.shortId ?? theirs.commit.slice(0, 12)}`, {
      hint: `${kind === "tag" ? "choose another name" : "merge or rebase"}, or use --force to replace it`,
    });
  }

  private requireAsLastSeen(ref: string, kind: LocalRef["kind"]): void {
    if (this.tracking.hasSeen(ref, this.listing.refs.get(ref)?.id)) return;
    const advice = kind === "tag" ? "so it cannot be replaced" : "please pull and merge before pushing";
    throw new HgError(
      "abort",
      `${kind === "tag" ? "tag" : "branch"} '${ref}' changed on the server, ${advice}`,
    );
  }

  private deletion(name: string): RefUpdate & { readonly name: string } {
    const { repo } = this.mirror;
    const ref = refOfBookmark(repo, name);
    const lease = this.listing.refs.get(ref)?.id;
    if (!lease)
      throw new HgError(
        "input",
        `bookmark ${repo.ui.toLocal(name)} does not exist on the local or remote repository!`,
      );
    this.requireAsLastSeen(ref, "bookmark");
    return { name, ref, id: undefined, lease };
  }

  /** A tag that came from Git goes back with its annotation and signature. */
  private idFor(local: LocalRef): string {
    const { mirror } = this;
    const commit = mirror.map.commitOf(local.changeset.id) ?? "";
    const tag = local.kind === "tag" ? this.tracking.lastSeen(local.ref) : undefined;
    if (!tag || tag === commit) return commit;
    this.peeled ??= peelTags(mirror.git);
    return this.isAt(this.peeled.get(local.ref), local) ? tag : commit;
  }

  /** What leads to these objects and the remote lacks. Of a ref that others have moved, we know where it was. */
  private lacking(ids: readonly string[], ...options: readonly string[]): string[] {
    if (ids.length === 0) return [];
    const theirs = [...this.listing.refs].flatMap(([ref, { commit }]) => {
      const isUnknown = ref.startsWith(HEADS) && !this.mirror.changesetOf(commit);
      return [commit, (isUnknown && this.tracking.lastSeen(ref)) || []].flat();
    });
    const args = ["rev-list", ...options, "--ignore-missing", "--stdin"];
    return this.mirror.git.lines(args, [...ids, ...theirs.map((id) => `^${id}`)]);
  }

  /** Git gives a commit's id alone, a tree's or a tag's with a name, and that of a blob that it leaves out after `~`. */
  private lackingObjects(ids: readonly string[]) {
    const lines = this.lacking(ids, "--objects", "--filter=blob:none", "--filter-print-omitted");
    const tips = new Set(ids);
    return {
      commits: lines.filter((line) => line.length === 40),
      trees: lines.filter((line) => line[40] === " " && !tips.has(line.slice(0, 40))).length,
      blobs: lines.filter((line) => line[0] === "~").length,
    };
  }

  private changesetsOf(commits: readonly string[]): Changeset[] {
    const withGatherers = (changeset: Changeset): Changeset[] => [
      changeset,
      ...changeset.parents.filter(gathersParents).flatMap(withGatherers),
    ];
    const changesets = commits
      .flatMap((commit) => this.mirror.changesetOf(commit) ?? [])
      .flatMap(withGatherers);
    return changesets.sort((left, right) => left.rev - right.rev);
  }

  private report({ ref, id }: RefUpdate): void {
    const { ui } = this.mirror.repo;
    const verb = !id ? "deleting" : this.listing.refs.has(ref) ? "updating" : "adding";
    ui.status(`${verb} reference ${ui.toLocal(ref)}${id && ui.verbose ? ` => GIT:${id.slice(0, 8)}` : ""}\n`);
  }

  private reportNoChanges({ heads }: Choice): void {
    const { repo } = this.mirror;
    const named = localRefs(this.mirror).map(({ changeset }) => changeset);
    const count = heads ? 0 : repo.query`only(draft(), ${named})`.length;
    repo.ui.status(
      `no changes found${count > 0 ? ` (ignoring ${count} changesets without bookmarks or tags)` : ""}\n`,
    );
  }

  /** Notes what the remote now has. */
  private record(shared: readonly LocalRef[], updates: readonly RefUpdate[] = []): void {
    const { mirror, tracking } = this;
    const updated = new Set(updates.map(({ ref }) => ref));
    // An earlier push may have been cut short before it could note this.
    for (const { kind, ref } of shared)
      if (kind === "bookmark" && !updated.has(ref)) tracking.see(ref, this.listing.refs.get(ref)?.id);
    for (const { ref, id } of updates) tracking.see(ref, id);
    const tags = shared.filter(({ kind, ref }) => kind === "tag" && updated.has(ref));
    mirror.setNames({
      refs: tracking.changes(),
      tags: new Map(tags.map(({ ref, changeset }) => [shortName(ref), changeset.id])),
    });
    const publishes = tracking.publishing(this.listing);
    publish(
      mirror,
      shared.filter(({ ref }) => publishes(ref)).map(({ changeset }) => changeset),
    );
  }
}
