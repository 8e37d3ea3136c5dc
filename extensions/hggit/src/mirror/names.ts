// Bookmarks and tags as Git's branches and tags.
import { type Changeset, isHgError, type Repository } from "amalgam-hg";
import { HEADS, isValidRefName, REMOTES, TAGS } from "../git/refs.ts";
import type { Mirror } from "./mirror.ts";

export interface LocalRef {
  readonly ref: string;
  readonly changeset: Changeset;
  readonly kind: "bookmark" | "tag";
  readonly name: string;
}

export function isShareable({ phase }: Changeset): boolean {
  return phase === "public" || phase === "draft";
}

export function refOfBookmark({ config }: Repository, name: string): string {
  const suffix = config.string("git", "branch_bookmark_suffix");
  return HEADS + (suffix && name.endsWith(suffix) ? name.slice(0, -suffix.length) : name);
}

/** Gives the bookmark for each branch, which has the suffix if a named branch is in its way. */
export function bookmarkNaming(repo: Repository): (ref: string) => string {
  const suffix = repo.config.string("git", "branch_bookmark_suffix");
  const taken = new Set(suffix ? repo.query`head()`.map(({ branch }) => branch) : []);
  return (ref) => {
    const name = ref.slice(HEADS.length);
    return taken.has(name) ? name + suffix : name;
  };
}

/** Where the active bookmark's branch is in the default remote, if the two have diverged. */
export function divergedBranch(mirror: Mirror): Changeset | undefined {
  const { repo } = mirror;
  const { active } = repo.bookmarks;
  if (active === undefined) return undefined;
  const commit = mirror.refs(REMOTES).get(refOfBookmark(repo, active).replace(HEADS, `${REMOTES}default/`));
  const [ours, theirs] = [repo.bookmarks.get(active), commit && mirror.changesetOf(commit)];
  if (!ours || !theirs || theirs.obsolete) return undefined;
  return ours.isAncestorOf(theirs) || theirs.isAncestorOf(ours) ? undefined : theirs;
}

/** Every bookmark and tag that could go to Git. */
export function localRefs(mirror: Mirror): LocalRef[] {
  const { repo } = mirror;
  const refs = new Map<string, LocalRef>();
  const add = (kind: LocalRef["kind"], name: string, ref: string, changeset: Changeset | undefined) => {
    if (changeset && changeset.rev >= 0) refs.set(ref, { kind, name, ref, changeset });
  };
  for (const name of repo.bookmarks.names())
    add("bookmark", name, refOfBookmark(repo, name), repo.bookmarks.get(name));
  for (const [name, id] of mirror.tags()) add("tag", name, TAGS + name, repo.find(id));
  for (const [name, changeset] of repo.globalTags())
    add("tag", name, TAGS + name.replaceAll(" ", "_"), changeset);
  return [...refs.values()];
}

/** Warns of one that cannot. */
export function canBeExported({ ui }: Repository, { kind, name, ref, changeset }: LocalRef): boolean {
  const shown = `${kind} '${ui.toLocal(name)}'`;
  if (!isValidRefName(ref)) ui.warn(`warning: not exporting ${shown} due to invalid name\n`);
  else if (!isShareable(changeset)) ui.warn(`warning: not exporting secret ${shown}\n`);
  else return true;
  return false;
}

/** Gives false, after a warning, for a name that no bookmark can have, such as a number. */
export function setBookmark(repo: Repository, name: string, changeset: Changeset): boolean {
  try {
    repo.bookmarks.set(name, changeset);
    return true;
  } catch (error) {
    if (!isHgError(error, "input")) throw error;
    repo.ui.warn(`warning: no bookmark for the branch '${repo.ui.toLocal(name)}': ${error.message}\n`);
    return false;
  }
}
