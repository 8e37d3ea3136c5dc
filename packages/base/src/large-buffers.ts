const LARGE = 1 << 20;
const BETWEEN_COLLECTIONS = 16 << 20;

/**
 * V8 lets well over 100 MB of dead buffers pile up behind a loop that handles large files one after another,
 * since its own heap stays tiny. This has them collected every so often, which then takes milliseconds.
 */
export class LargeBuffers {
  private released = 0;
  private collect: (() => void) | undefined;

  /** Notes that work on this many bytes is over. Small ones are left to the usual collection. */
  release(size: number): void {
    if (size < LARGE) return;
    this.released += size;
    if (this.released < BETWEEN_COLLECTIONS) return;
    this.released = 0;
    this.collect ??= exposeCollector();
    this.collect();
  }
}

/** Frees dead buffers before a large one is filled, so that the two are not in memory together. */
export function collectGarbage(): void {
  const collect = exposeCollector();
  collect();
  // Another thread gives the memory back, and a second collection waits for it.
  collect();
}

/** The same pieces, which do not pile up once they have been used. */
export function* collectingGarbage(pieces: Iterable<Buffer>): Iterable<Buffer> {
  const buffers = new LargeBuffers();
  let size = 0;
  for (const piece of pieces) {
    yield piece;
    size += piece.length;
    if (size < LARGE) continue;
    buffers.release(size);
    size = 0;
  }
}

function exposeCollector(): () => void {
  const { setFlagsFromString }: typeof import("node:v8") = require("node:v8");
  const { runInNewContext }: typeof import("node:vm") = require("node:vm");
  setFlagsFromString("--expose-gc");
  return runInNewContext("gc");
}
