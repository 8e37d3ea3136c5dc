// In a large checkout a second thread writes small files while this one reads the next from the store. They share
// a ring of slots. Whatever the thread has no room for, or fails at, this one writes itself, and so sees the error.
import { toBytes } from "@amalgam/base/bytes";
import { THREAD_WRITER } from "@amalgam/base/platform/create-file";
import type { FileStats } from "@amalgam/base/platform/files";
import { type Loader, startSideThread } from "@amalgam/base/platform/side-thread";
import type { FileFlag } from "../history/tree.ts";
import type { WorkingFiles } from "./files.ts";

const SLOTS = 64;
const SLOT_SIZE = 65536;
/** Waking the thread is a system call, so it is done for several files at once. */
const FILES_PER_WAKING = 8;

function sharedNumbers(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * count));
}

function createRing(discards: boolean) {
  return {
    discards,
    /** How many files have been handed over, or -1 at the end. */
    queued: sharedNumbers(1),
    /** How many of them the thread is done with, or -1 until it runs. */
    finished: sharedNumbers(1).fill(-1),
    /** Each slot has an absolute path, and then the contents. */
    slots: new SharedArrayBuffer(SLOTS * SLOT_SIZE),
    pathLengths: sharedNumbers(SLOTS),
    sizes: sharedNumbers(SLOTS),
    executables: sharedNumbers(SLOTS),
    /** Zero for a file that the thread failed to write. */
    modes: sharedNumbers(SLOTS),
    times: new Float64Array(new SharedArrayBuffer(8 * SLOTS)),
  };
}

type Ring = ReturnType<typeof createRing>;

function writeQueued(load: Loader, ring: Ring, ...[open, ...helpers]: typeof THREAD_WRITER): void {
  const write = open(load, ...helpers);
  const slotSize = ring.slots.byteLength / ring.sizes.length;
  for (let done = 0; ; done++) {
    Atomics.store(ring.finished, 0, done);
    Atomics.notify(ring.finished, 0);
    while (Atomics.load(ring.queued, 0) === done) Atomics.wait(ring.queued, 0, done);
    if (Atomics.load(ring.queued, 0) < 0) return;
    const slot = done % ring.sizes.length;
    try {
      const path = Buffer.from(ring.slots, slot * slotSize, ring.pathLengths[slot]);
      const contents = new Uint8Array(ring.slots, slot * slotSize + path.length, ring.sizes[slot]);
      const { mode, mtimeMs } = write(path, contents, ring.executables[slot] === 1, ring.discards);
      ring.modes[slot] = mode;
      ring.times[slot] = mtimeMs;
    } catch {
      // The mode stays zero.
    }
  }
}

/** Writes files as `WorkingFiles.write` does, but not at once. Nothing else may change the disk before `settle`. */
export class WriteBehind {
  private readonly ring: Ring | undefined;
  private readonly paths: string[] = [];
  private queued = 0;
  private collected = 0;

  constructor(
    private readonly files: WorkingFiles,
    private readonly onWritten: (path: string, stats: FileStats) => void,
  ) {
    this.ring = startSideThread(() => createRing(files.discards), writeQueued, ...THREAD_WRITER);
  }

  write(path: string, contents: Buffer, flag: FileFlag): void {
    // A link could divert files that are still in the ring.
    if (flag === "l") this.settle();
    else if (this.handOver(path, contents, flag)) return;
    this.onWritten(path, this.files.write(path, contents, flag));
  }

  /** Returns when every file is written. */
  settle(): void {
    this.waitForThread();
    if (this.ring) this.collect(this.ring);
  }

  /** Lets the thread end, after it has written what it was given. */
  close(): void {
    if (!this.ring) return;
    this.waitForThread();
    Atomics.store(this.ring.queued, 0, -1);
    Atomics.notify(this.ring.queued, 0);
  }

  private waitForThread(): void {
    const { ring, queued } = this;
    if (!ring || queued === this.collected) return;
    Atomics.notify(ring.queued, 0);
    for (let done = Atomics.load(ring.finished, 0); done < queued; done = Atomics.load(ring.finished, 0)) {
      Atomics.wait(ring.finished, 0, done);
    }
  }

  private handOver(path: string, contents: Buffer, flag: FileFlag): boolean {
    const { ring, files } = this;
    if (!ring || Atomics.load(ring.finished, 0) < 0) return false;
    this.collect(ring);
    const name = toBytes(files.pathOf(path));
    if (this.queued - this.collected === SLOTS || name.length + contents.length > SLOT_SIZE) return false;
    files.prepareFolderOf(path);
    const slot = this.queued % SLOTS;
    const bytes = new Uint8Array(ring.slots, slot * SLOT_SIZE);
    bytes.set(name);
    bytes.set(contents, name.length);
    this.paths[slot] = path;
    ring.pathLengths[slot] = name.length;
    ring.sizes[slot] = contents.length;
    ring.executables[slot] = flag === "x" ? 1 : 0;
    ring.modes[slot] = 0;
    Atomics.store(ring.queued, 0, ++this.queued);
    if (this.queued % FILES_PER_WAKING === 0) Atomics.notify(ring.queued, 0);
    return true;
  }

  private collect(ring: Ring): void {
    while (this.collected < Atomics.load(ring.finished, 0)) {
      const slot = this.collected++ % SLOTS;
      const [path, mode, size] = [this.paths[slot], ring.modes[slot], ring.sizes[slot]];
      if (mode !== 0) this.onWritten(path, { mode, size, mtimeMs: ring.times[slot] });
      else {
        const contents = Buffer.from(ring.slots, slot * SLOT_SIZE + ring.pathLengths[slot], size);
        this.onWritten(path, this.files.write(path, contents, ring.executables[slot] === 1 ? "x" : ""));
      }
    }
  }
}
