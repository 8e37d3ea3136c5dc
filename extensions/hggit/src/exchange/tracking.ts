// Where a remote's branches were last seen. One with a name in `[paths]` has `refs/remotes/NAME/` in the mirror, as
// with hg-git. Any other has `refs/amalgam/seen/HASH/`, after its location, which no name shows.
import { type Changeset, toBytes } from "amalgam-hg";
import { objectId } from "../git/objects.ts";
import { HEADS, isValidRefName, REMOTES, TAGS, writeRefs } from "../git/refs.ts";
import type { GitRemote, Listing } from "../git/remote.ts";
import type { Mirror } from "../mirror/mirror.ts";

export class Tracking {
  /** All of the mirror's, as they were at first. */
  readonly refs: ReadonlyMap<string, string>;
  private readonly names: readonly string[];
  private readonly prefixes: readonly string[];
  private readonly changes = new Map<string, string | undefined>();

  constructor(
    private readonly mirror: Mirror,
    { options, location }: GitRemote,
    isClone = false,
  ) {
    this.refs = mirror.refs();
    this.names = isClone ? ["default"] : options.pathNames.filter(isValidRefName);
    this.prefixes =
      this.names.length > 0
        ? this.names.map((name) => `${REMOTES}${name}/`)
        : [`refs/amalgam/seen/${objectId("blob", toBytes(location.shown))}/`];
  }

  /** For one of the remote's branches or tags. */
  lastSeen(ref: string): string | undefined {
    return this.placesOf(ref)
      .map((place) => this.refs.get(place))
      .find(Boolean);
  }

  /** The remote's own names for the branches that have been seen. */
  branches(): string[] {
    const refs = [...this.refs.keys()];
    const under = (prefix: string) =>
      refs.flatMap((ref) => (ref.startsWith(prefix) ? HEADS + ref.slice(prefix.length) : []));
    return [...new Set(this.prefixes.flatMap(under))];
  }

  see(ref: string, id: string | undefined): void {
    for (const place of this.placesOf(ref)) if (this.refs.get(place) !== id) this.changes.set(place, id);
  }

  /** Forgets a branch that is in the way of another, as `a` is of `a/b`. */
  private makeRoom(): void {
    const made = [...this.changes].filter(([ref, id]) => id && !this.refs.has(ref)).map(([ref]) => `${ref}/`);
    for (const ref of made.length > 0 ? this.refs.keys() : []) {
      if (made.some((other) => other.startsWith(`${ref}/`) || ref.startsWith(other)))
        this.changes.set(ref, undefined);
    }
  }

  save(): void {
    this.makeRoom();
    writeRefs(this.mirror.git, this.changes);
  }

  /** Whether what the remote has under this ref is public: see `hggit.usephases` and `git.public`. */
  publishes(ref: string, { mainRef }: Listing): boolean {
    const { config } = this.mirror.repo;
    if (!config.boolean("hggit", "usephases")) return false;
    const listed = config.list("git", "public");
    if (listed.length === 0) return ref === mainRef || ref.startsWith(TAGS);
    const name = shortName(ref);
    return [name, ...this.names.map((remote) => `${remote}/${name}`)].some((each) => listed.includes(each));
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
