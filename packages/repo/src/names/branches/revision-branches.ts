// Mercurial's cache of each revision's branch. `rbc-names-v1` lists branch names, separated by NUL. A record
// of `rbc-revs-v1` holds an index into that list, whose top bit says that the changeset closes its branch.
import { NULL_REV } from "@amalgam/base/node-id";
import type { History } from "../../history/history.ts";
import { mayWriteCaches, withCaches } from "../../storage/caches.ts";
import { type RecordFormat, RevisionRecords } from "../../storage/revision-records.ts";

export const BRANCH_RECORDS: RecordFormat = { file: "rbc-revs-v1", size: 8, filler: 0 };
const NAMES_FILE = "rbc-names-v1";
const CLOSES = 0x80000000;

export class RevisionBranches {
  private readonly records: RevisionRecords;
  private readonly names: string[];
  private readonly indexByName: Map<string, number>;
  private storedNames: string;

  constructor(private readonly repo: History) {
    this.records = new RevisionRecords(repo, BRANCH_RECORDS);
    this.storedNames = this.readNames();
    this.names = this.storedNames === "" ? [] : this.storedNames.split("\0");
    this.indexByName = new Map(this.names.map((name, index) => [name, index]));
    if (this.names.length === 0) this.records.clear();
  }

  branchOf(rev: number): string {
    return rev === NULL_REV ? "default" : this.names[this.field(rev) % CLOSES];
  }

  closesBranch(rev: number): boolean {
    return rev !== NULL_REV && this.field(rev) >= CLOSES;
  }

  /** Stores what has been learned, unless another process is at work or has added names of its own. */
  save(): void {
    if (!this.records.hasChanges || this.names.length === 0 || !mayWriteCaches(this.repo)) return;
    this.repo.locks.ifFree("workingCopy", () => {
      if (this.readNames() !== this.storedNames) return;
      withCaches(this.repo, (caches) => {
        const names = this.names.join("\0");
        // Records that are on disk without their names must not be read against the new ones.
        if (this.storedNames === "") caches.remove(BRANCH_RECORDS.file);
        if (names !== this.storedNames) caches.write(NAMES_FILE, names);
        this.storedNames = names;
        this.records.save();
      });
    });
  }

  private readNames(): string {
    return withCaches(this.repo, (caches) => caches.readTextIfExists(NAMES_FILE)) ?? "";
  }

  private field(rev: number): number {
    const cached = this.records.get(rev)?.readUInt32BE(0);
    if (cached !== undefined) {
      if (cached % CLOSES < this.names.length) return cached;
      this.records.clear();
    }
    const { branch, closesBranch } = this.repo.changeset(rev);
    const index = this.indexByName.get(branch) ?? this.names.push(branch) - 1;
    this.indexByName.set(branch, index);
    const field = closesBranch ? index + CLOSES : index;
    const record = Buffer.allocUnsafe(4);
    record.writeUInt32BE(field);
    this.records.set(rev, record);
    return field;
  }
}
