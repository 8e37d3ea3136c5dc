// What a repository keeps of Git, in hg-git's files: a Git repository with every commit that came or went, the map
// between commits and changesets, and `.hg/git-tags`, with lines of `CHANGESET NAME`. Shares have them in common.
import { type Changeset, type MetadataFiles, platform, type Repository, toText } from "amalgam-hg";
import { packIfCrowded } from "../git/packing.ts";
import { Git } from "../git/program.ts";
import { MOST_LOOSE, REMOTES, readRefs, withRoomMade, writeRefs } from "../git/refs.ts";
import { CommitMap, MAP_FILE } from "./commit-map.ts";

export const GIT_FOLDER = "git";
export const TAGS_FILE = "git-tags";

/** To refs, and to the changesets of tags. A name without an id is deleted. */
export interface NameChanges {
  readonly refs: ReadonlyMap<string, string | undefined>;
  readonly tags: ReadonlyMap<string, string | undefined>;
}

export class Mirror {
  readonly files: MetadataFiles;
  private loadedMap: CommitMap | undefined;
  private opened: Git | undefined;

  constructor(readonly repo: Repository) {
    this.files = repo.shareSource ?? repo.metadata;
  }

  get map(): CommitMap {
    this.loadedMap ??= new CommitMap(this.files);
    return this.loadedMap;
  }

  get isInTree(): boolean {
    return this.repo.config.boolean("git", "intree");
  }

  get folder(): string {
    return this.isInTree ? platform.paths.join(this.repo.root, ".git") : this.files.pathOf(GIT_FOLDER);
  }

  get exists(): boolean {
    return platform.files.exists(this.folder);
  }

  /** The Git repository, which is made if it is missing. */
  get git(): Git {
    if (this.opened) return this.opened;
    const git = new Git(this.folder, this.repo.ui);
    const isWhole = ["HEAD", "objects"].every((name) =>
      platform.files.exists(platform.paths.join(this.folder, name)),
    );
    if (!isWhole && platform.files.info(this.folder)?.kind !== "file") {
      // Later releases of Git can be set to make other formats, which hg-git could not open.
      git.run([
        "-c",
        "init.defaultRefFormat=files",
        "init",
        "--quiet",
        "--bare",
        "--template=",
        "--object-format=sha1",
      ]);
      if (this.isInTree) git.run(["config", "core.bare", "false"]);
      if (this.isInTree) platform.files.makeFolder(platform.paths.join(this.folder, "info"));
      if (this.isInTree) platform.files.write(platform.paths.join(this.folder, "info", "exclude"), "/.hg/\n");
    }
    this.opened = git;
    return git;
  }

  /** It needs the store's lock. A repository that the user runs Git in is left to Git. */
  tidy(): void {
    if (!this.isInTree) packIfCrowded(this.git);
  }

  /** Undefined if the commit was never converted, or its changeset has been stripped. */
  changesetOf(commit: string): Changeset | undefined {
    for (const id of this.map.changesetsOf(commit)) {
      const changeset = this.repo.find(id);
      if (changeset) return changeset;
    }
    return undefined;
  }

  refs(prefix = "refs/"): Map<string, string> {
    return readRefs(this.folder, prefix);
  }

  /** The objects must be there. A ref that is in the way of a new one is deleted. */
  setNames({ refs, tags }: NameChanges): void {
    this.setRefs(refs);
    this.setTags(tags);
  }

  private setRefs(changes: NameChanges["refs"]): void {
    if (changes.size === 0) return;
    const refs = this.refs();
    // Nobody writes to `.hg/git` without our lock, so a ref that only moves needs no run of Git.
    const isPlain =
      !this.isInTree && changes.size <= MOST_LOOSE && [...changes].every(([ref, id]) => id && refs.has(ref));
    if (isPlain) for (const [ref, id] of changes) this.files.write(`${GIT_FOLDER}/${ref}`, `${id}\n`);
    else writeRefs(this.git, withRoomMade(refs, changes));
  }

  /** The hashes of changesets by the names of Git's tags. */
  tags(): Map<string, string> {
    const text = toText(this.files.read(TAGS_FILE) ?? new Uint8Array());
    return new Map(Array.from(text.matchAll(/^([0-9a-f]{40}) ([^\n]+)$/gm), ([, id, name]) => [name, id]));
  }

  setTags(changes: NameChanges["tags"]): void {
    if (changes.size === 0) return;
    const tags = this.tags();
    if ([...changes].every(([name, id]) => tags.get(name) === id)) return;
    const all = new Map([...tags, ...changes]);
    const names = [...all.keys()].filter((name) => all.get(name)).sort();
    this.files.write(TAGS_FILE, names.map((name) => `${all.get(name)} ${name}\n`).join(""));
  }

  /** The same by names such as `default/main`, for where remote branches were last seen. */
  remoteBranches(): Map<string, string> {
    const branches = new Map<string, string>();
    for (const [ref, commit] of this.refs(REMOTES)) {
      const changeset = this.changesetOf(commit);
      if (changeset) branches.set(ref.slice(REMOTES.length), changeset.id);
    }
    return branches;
  }

  /** Git replaces its files and never changes one, so those can be links. */
  copyTo(target: MetadataFiles): void {
    const { files } = platform;
    const link = (name: string) => {
      const kind = files.info(this.files.pathOf(name))?.kind;
      if (kind === "file") files.linkOrCopy(this.files.pathOf(name), target.pathOf(name));
      if (kind !== "folder") return;
      files.makeFolder(target.pathOf(name));
      for (const entry of this.files.list(name))
        if (name !== GIT_FOLDER || entry !== "logs") link(`${name}/${entry}`);
    };
    link(GIT_FOLDER);
    for (const name of [MAP_FILE, TAGS_FILE]) {
      const contents = this.files.read(name);
      if (contents) target.write(name, contents);
    }
  }
}

/** Gives the one mirror of a repository, up to date. */
export type MirrorOf = (repo: Repository) => Mirror;
