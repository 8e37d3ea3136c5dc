import { sortedText } from "@amalgam/base/bytes";
import type { HgDate } from "@amalgam/base/dates";
import { NULL_REV, WORKING_ID, WORKING_REV } from "@amalgam/base/node-id";
import type { Manifest } from "@amalgam/store/manifest/manifest";
import type { Changeset } from "../history/changeset.ts";
import type { NewChangeset } from "../history/new-changeset.ts";
import { emptyStatus, manifestWithChanges, type Status } from "../history/status.ts";
import type { FileFlag, Tree } from "../history/tree.ts";
import type { NamedHistory } from "../names/named-history.ts";

/** A changeset that is about to be written, as a tree that templates and diffs can read. */
export class PendingCommit implements Tree {
  readonly rev = WORKING_REV;
  readonly id = WORKING_ID;
  readonly parents: readonly Changeset[];
  /** Against the first parent. */
  readonly changes: Status = emptyStatus();
  private knownManifest: Manifest | undefined;

  constructor(
    readonly repo: NamedHistory,
    readonly planned: NewChangeset,
  ) {
    this.parents = planned.parents.length > 0 ? planned.parents : [repo.changeset(NULL_REV)];
    for (const path of sortedText(planned.files.keys())) {
      if (!planned.files.get(path)) this.changes.removed.push(path);
      else if (this.isUnwritten(path)) this.changes.modified.unshift(path);
      else this.changes[this.parents.some((parent) => parent.has(path)) ? "modified" : "added"].push(path);
    }
  }

  get user(): string {
    return this.planned.user;
  }

  get date(): HgDate {
    return this.planned.date;
  }

  get message(): string {
    return this.planned.message;
  }

  get extra(): Readonly<Record<string, string>> {
    return { branch: "default", ...this.planned.extra };
  }

  get branch(): string {
    return this.extra.branch;
  }

  get manifest(): Manifest {
    this.knownManifest ??= manifestWithChanges(this.parents[0].manifest, this.changes, (path) =>
      this.flag(path),
    );
    return this.knownManifest;
  }

  has(path: string): boolean {
    return this.planned.files.has(path)
      ? this.planned.files.get(path) !== undefined
      : this.parents[0].has(path);
  }

  read(path: string): Buffer {
    if (this.isUnwritten(path) && !this.repo.workingCopy.files.isFileOrLink(path)) return Buffer.alloc(0);
    return this.planned.files.get(path)?.read() ?? this.parents[0].read(path);
  }

  flag(path: string): FileFlag {
    return this.planned.files.has(path)
      ? (this.planned.files.get(path)?.flag ?? "")
      : this.parents[0].flag(path);
  }

  copySource(path: string): string | undefined {
    return this.planned.files.get(path)?.copySource;
  }

  private isUnwritten(path: string): boolean {
    return this.planned.changedNested !== undefined && path === this.repo.services.nesting?.state;
  }
}
