import { EMPTY_BYTES } from "@amalgam/base/bytes";
import { withOpenFile, writeFully } from "@amalgam/base/platform/descriptors";
import { withCaches } from "./caches.ts";
import type { RepositoryStorage } from "./repository-storage.ts";

const PREFIX_SIZE = 4;

export interface RecordFormat {
  readonly file: string;
  /** The size of a record, with the 4 bytes of changeset hash that it starts with. */
  readonly size: number;
  /** The byte that fills records which are not known. */
  readonly filler: number;
}

/** A cache file with one record for each revision. A record counts only if it matches its changeset's hash. */
export class RevisionRecords {
  private data: Buffer;
  private length: number;
  private firstChanged = Number.POSITIVE_INFINITY;

  constructor(
    private readonly repo: RepositoryStorage,
    private readonly format: RecordFormat,
  ) {
    this.data = withCaches(repo, (caches) => caches.readIfExists(format.file)) ?? EMPTY_BYTES;
    this.length = this.data.length - (this.data.length % format.size);
  }

  get hasChanges(): boolean {
    return this.firstChanged !== Number.POSITIVE_INFINITY;
  }

  get(rev: number): Buffer | undefined {
    const start = rev * this.format.size;
    if (start >= this.length) return undefined;
    const prefix = this.prefixOf(rev);
    const looksUnknown = prefix === this.format.filler * 0x01010101;
    if (looksUnknown || this.data.readUInt32BE(start) !== prefix) return undefined;
    return this.data.subarray(start + PREFIX_SIZE, start + this.format.size);
  }

  set(rev: number, value: Uint8Array): void {
    const start = rev * this.format.size;
    const end = start + this.format.size;
    if (end > this.data.length) {
      const larger = Buffer.alloc(
        Math.max(end, this.repo.changelog.length * this.format.size) + 4096,
        this.format.filler,
      );
      this.data.copy(larger, 0, 0, this.length);
      this.data = larger;
    }
    this.data.writeUInt32BE(this.prefixOf(rev), start);
    this.data.set(value, start + PREFIX_SIZE);
    this.firstChanged = Math.min(this.firstChanged, start, this.length);
    this.length = Math.max(this.length, end);
  }

  clear(): void {
    this.data = EMPTY_BYTES;
    this.length = 0;
    this.firstChanged = 0;
  }

  /** Writes from the first changed record on. The caller holds a lock. */
  save(): void {
    if (!this.hasChanges) return;
    const { file } = this.format;
    withCaches(this.repo, (caches) => {
      if (this.firstChanged === 0 || (caches.stat(file)?.size ?? 0) < this.firstChanged) {
        caches.write(file, this.data.subarray(0, this.length));
        return;
      }
      caches.prepareForUpdate(file);
      const changed = this.data.subarray(this.firstChanged, this.length);
      withOpenFile(caches.pathOf(file), "r+", (descriptor) =>
        writeFully(descriptor, changed, this.firstChanged),
      );
    });
    this.firstChanged = Number.POSITIVE_INFINITY;
  }

  private prefixOf(rev: number): number {
    return Number.parseInt(this.repo.changelog.id(rev).slice(0, 2 * PREFIX_SIZE), 16);
  }
}
