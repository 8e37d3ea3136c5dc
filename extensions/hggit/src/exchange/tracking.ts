// Where a remote's branches were last seen. One with a name in `[paths]` has `refs/remotes/NAME/` in the mirror, as
// with hg-git. Any other has `refs/amalgam/seen/HASH/`, after its location, which no name shows.
import { type Changeset, type Repository, toBytes } from "amalgam-hg";
import { type GitLocation, locateGit, projectOf } from "../git/locations.ts";
import { objectId } from "../git/objects.ts";
import { HEADS, isValidRefName, REMOTES, TAGS, withRoomMade } from "../git/refs.ts";
import type { GitRemote, Listing } from "../git/remote.ts";
import type { Mirror } from "../mirror/mirror.ts";

/** Whether the location is where a path pushes, and another project than the one that it pulls from, as a fork is. */
function isForkOf({ config, root }: Repository, name: string, { shown }: GitLocation): boolean {
  const projectAt = (key: string) => {
    const written = config.string("paths", key);
    return written && projectOf(locateGit(written, root)?.shown ?? written);
  };
  const pushed = projectAt(`${name}:pushurl`) ?? (name === "default" && projectAt("default-push"));
  return pushed === projectOf(shown) && pushed !== projectAt(name);
}

export class Tracking {
  /** All of the mirror's, as they were at first. */
  readonly refs: ReadonlyMap<string, string>;
  private readonly names: readonly string[];
  private readonly prefixes: readonly string[];
  /** Those of the paths whose fork this is. */
  private readonly upstreamPrefixes: readonly string[];
  private readonly seen = new Map<string, string | undefined>();

  constructor(
    private readonly mirror: Mirror,
    { options, location }: GitRemote,
    isClone = false,
  ) {
    this.refs = mirror.refs();
    const names = options.pathNames.filter(isValidRefName);
    const upstreams = names.filter((name) => isForkOf(mirror.repo, name, location));
    this.upstreamPrefixes = upstreams.map((name) => `${REMOTES}${name}/`);
    this.names = isClone ? ["default"] : names.filter((name) => !upstreams.includes(name));
    this.prefixes =
      this.names.length > 0
        ? this.names.map((name) => `${REMOTES}${name}/`)
        : [`refs/amalgam/seen/${objectId("blob", toBytes(location.shown))}/`];
  }

  /** For one of the remote's branches or tags. */
  lastSeen(ref: string): string | undefined {
    for (const place of this.placesOf(ref)) if (this.refs.has(place)) return this.refs.get(place);
    return undefined;
  }

  /** Whether that is where the ref was last seen, here or in the project of which this is a fork. */
  hasSeen(ref: string, id: string | undefined): boolean {
    const upstream = ref.startsWith(HEADS) && id ? this.upstreamPrefixes : [];
    return (
      this.lastSeen(ref) === id || upstream.some((prefix) => this.refs.get(prefix + shortName(ref)) === id)
    );
  }

  /** The remote's own names for the branches that have been seen. */
  branches(): string[] {
    const refs = [...this.refs.keys()];
    const under = (prefix: string) =>
      refs.flatMap((ref) => (ref.startsWith(prefix) ? HEADS + ref.slice(prefix.length) : []));
    return [...new Set(this.prefixes.flatMap(under))];
  }

  see(ref: string, id: string | undefined): void {
    for (const place of this.placesOf(ref)) if (this.refs.get(place) !== id) this.seen.set(place, id);
  }

  /** What the mirror's refs have to become after the calls of `see`. */
  changes(): Map<string, string | undefined> {
    return withRoomMade(this.refs, this.seen);
  }

  /** A test for the refs under which what the remote has is public: see `hggit.usephases` and `git.public`. */
  publishing({ mainRef }: Listing): (ref: string) => boolean {
    const { config } = this.mirror.repo;
    if (!config.boolean("hggit", "usephases")) return () => false;
    const listed = config.list("git", "public");
    if (listed.length === 0) return (ref) => ref === mainRef || ref.startsWith(TAGS);
    const prefixes = ["", ...this.names.map((remote) => `${remote}/`)];
    return (ref) => prefixes.some((prefix) => listed.includes(prefix + shortName(ref)));
  }

  private placesOf(ref: string): string[] {
    return ref.startsWith(TAGS) ? [ref] : this.prefixes.map((prefix) => prefix + shortName(ref));
  }
}

/** A branch's or a tag's name without `refs/heads/` or `refs/tags/`. */
export function shortName(ref: string): string {
  return ref.slice((ref.startsWith(TAGS) ? TAGS : HEADS).length);
}

export function publish({ repo }: Mirror, changesets: readonly Changeset[]): void {
  const drafts = changesets.filter(({ phase }) => phase !== "public");
  if (drafts.length > 0) repo.setPhase(drafts, "public");
}
