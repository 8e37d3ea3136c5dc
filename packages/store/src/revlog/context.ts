import { type Accelerator, loadAccelerator } from "@amalgam/accelerator/accelerator";
import { Compression } from "@amalgam/base/compression/compression";
import type { ModulePolicy } from "@amalgam/base/module-policy";
import type { StoreFiles } from "../layout/store-files.ts";
import type { EarlierWork } from "./earlier-work.ts";
import type { FlagProcessor } from "./flags.ts";
import { RevisionHasher } from "./hash.ts";
import { OpenFiles } from "./open-files.ts";
import type { Revlog } from "./revlog.ts";
import { ScratchText } from "./scratch-text.ts";
import type { RevlogSettings } from "./settings.ts";
import { TextCache } from "./text-cache.ts";

const MOST_UNWRITTEN_BYTES = 4 << 20;
const MOST_CHANGED_REVLOGS = 256;
/** How many times as much a transaction keeps in memory if it may never have to write it. */
const PATIENCE = 12;

/** What the revlogs of one store share. */
export class RevlogContext {
  readonly compression: Compression;
  readonly hasher: RevisionHasher;
  readonly openFiles = new OpenFiles();
  readonly texts = new TextCache(32 << 20);
  /** The parts of data files that were read last. */
  readonly windows = new TextCache(8 << 20);
  readonly scratch = new ScratchText();
  /** Filelogs and the manifest while they hold revisions that are not on disk yet, by name. */
  readonly changed = new Map<string, Revlog>();
  /** How often each revlog has been added to, so that an older object for it can tell that it is behind. */
  readonly versions = new Map<string, number>();
  /** Only in a resident process. */
  earlier: EarlierWork | undefined;
  /** Whether revisions stay in memory for good. */
  detached = false;
  /** Whether the revisions of a closed transaction are waiting in memory for a strip. */
  isHolding = false;
  /** Whether the running transaction writes in larger batches than usual. */
  isPatient = false;
  /** Whether the running transaction has written a batch. */
  hasFlushed = false;
  /** Whether to prefer the indexes that another process's transaction wrote for its hooks. */
  readsPending = false;
  /** Whether the running transaction has added a revision. */
  hasWritten = false;
  private unwrittenBytes = 0;
  private loaded: { readonly accelerator: Accelerator | undefined } | undefined;

  constructor(
    readonly files: StoreFiles,
    public settings: RevlogSettings,
    private readonly policy: ModulePolicy,
    readonly flagProcessors: ReadonlyMap<number, FlagProcessor> = new Map(),
  ) {
    this.compression = new Compression(policy);
    this.hasher = new RevisionHasher(this);
  }

  get accelerator(): Accelerator | undefined {
    this.loaded ??= { accelerator: loadAccelerator(this.policy) };
    return this.loaded.accelerator;
  }

  /** Additions are written in batches, which saves most system calls and keeps memory flat. */
  noteUnwritten(revlog: Revlog, size: number): void {
    this.changed.set(revlog.name, revlog);
    this.unwrittenBytes += size;
    const fullness = Math.max(
      this.unwrittenBytes / MOST_UNWRITTEN_BYTES,
      this.changed.size / MOST_CHANGED_REVLOGS,
    );
    if (fullness > (this.isPatient ? PATIENCE : 1)) this.flush();
  }

  /** Writes everything but the changelog. */
  flush(): void {
    if (this.detached) return;
    this.hasFlushed = true;
    for (const revlog of this.changed.values()) revlog.flush();
    this.changed.clear();
    this.unwrittenBytes = 0;
  }

  endTransaction(): void {
    if (!this.isHolding) this.changed.clear();
    this.unwrittenBytes = 0;
    this.hasWritten = false;
    this.hasFlushed = false;
    this.isPatient = false;
  }
}
