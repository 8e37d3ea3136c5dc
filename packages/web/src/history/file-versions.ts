// The versions of a file, as far as served changesets have them.

import { HttpRefusal } from "@amalgam/exchange/server/access";
import { type FileRevision, fileRevisionIn } from "@amalgam/repo/file-history/revisions";
import type { Changeset } from "@amalgam/repo/history/changeset";
import type { Filelog } from "@amalgam/store/filelog";
import { LARGEST_JSON } from "../limits/limits.ts";
import { dateData, idsOf, realParents } from "../markup/formats.ts";
import { MissingFile } from "../request/refusals.ts";
import type { RepositoryVisit } from "../request/visit.ts";

/** One file's log. It also holds the versions of secret changesets, which this leaves out. */
export class FileVersions {
  readonly filelog: Filelog;

  constructor(
    private readonly visit: RepositoryVisit,
    readonly path: string,
  ) {
    this.filelog = visit.repo.store.filelog(path);
  }

  /** The first served changeset that made a version. The one that it is linked to may have been rewritten. */
  changesetOf(fileRev: number): Changeset | undefined {
    const { visit, filelog, path } = this;
    const linkRev = filelog.linkRev(fileRev);
    for (let rev = linkRev; rev < visit.repo.changelog.length; rev++) {
      if (!visit.isServed(rev)) continue;
      const changeset = visit.repo.changeset(rev);
      if (rev === linkRev) return changeset;
      if (changeset.files.includes(path) && changeset.fileId(path) === filelog.id(fileRev)) return changeset;
    }
    return undefined;
  }

  /** The place of the version that a changeset has. For a file that it lacks, that of the last one before it. */
  private placeAt(start: Changeset): number {
    const { filelog, path } = this;
    if (start.has(path)) return versionIn(start, path).fileRev;
    let place = filelog.length - 1;
    while (place >= 0 && filelog.linkRev(place) > start.rev) place--;
    return place;
  }

  /** At most `count` changesets, for the versions up to that place. They may be on any branch. */
  upTo(start: Changeset, count: number): Changeset[] {
    const found: Changeset[] = [];
    for (let at = this.placeAt(start); at >= 0 && found.length < count; at--) {
      const changeset = this.changesetOf(at);
      if (changeset) found.push(changeset);
    }
    return found;
  }

  childrenOf(fileRev: number): Changeset[] {
    const { filelog } = this;
    const children: Changeset[] = [];
    for (let later = fileRev + 1; later < filelog.length; later++) {
      const isChild = filelog.parent1(later) === fileRev || filelog.parent2(later) === fileRev;
      const changeset = isChild && this.changesetOf(later);
      if (changeset) children.push(changeset);
    }
    return children;
  }
}

/** The revset for the changes to a file or folder, on all branches. */
export function changesTo(path: string): string {
  return `file("path:${path.replace(/["\\]/g, "\\$&")}")`;
}

export function versionIn(changeset: Changeset, path: string): FileRevision {
  if (!changeset.has(path)) throw new MissingFile(changeset, path);
  return fileRevisionIn(changeset, path);
}

export function sizeIn(changeset: Changeset, path: string): number {
  const id = changeset.fileId(path);
  if (id === undefined) return 0;
  const filelog = changeset.repo.store.filelog(path);
  return filelog.size(filelog.rev(id));
}

/** The changesets of the versions before this one, or that of this one if the changeset only inherited it. */
export function fileParents(visit: RepositoryVisit, changeset: Changeset, path: string): Changeset[] {
  const version = versionIn(changeset, path);
  const versions = version.rev === changeset.rev ? version.parents() : [version];
  return versions.filter(({ rev }) => visit.isServed(rev)).map(({ rev }) => visit.repo.changeset(rev));
}

/** The fields that the JSON of annotate, diff and comparison share. A removed file has its changeset's relatives. */
export function fileData(visit: RepositoryVisit, changeset: Changeset, path: string) {
  const { id, date, message, user } = changeset;
  const [parents, children] = changeset.has(path)
    ? [
        fileParents(visit, changeset, path),
        new FileVersions(visit, path).childrenOf(versionIn(changeset, path).fileRev),
      ]
    : [realParents(changeset), changeset.children];
  return {
    node: id,
    date: dateData(date),
    desc: message,
    author: user,
    parents: idsOf(parents),
    children: idsOf(children),
  };
}

/** For a text that is about to be sent line by line. */
export function requireListable(path: string, contents: Buffer): Buffer {
  if (contents.length <= LARGEST_JSON) return contents;
  throw new HttpRefusal(503, `${path} exceeds the limit of 16 MiB for this page: fetch the raw file`);
}
