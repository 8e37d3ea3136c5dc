// Examines a long list of files by the bytes of their paths. A second thread works from the last one backwards,
// while the scan goes forwards. Nobody ever waits: what the thread has not reached, or failed at, the scan does itself.

import { toBytes } from "@amalgam/base/bytes";
import { type ByteStatReader, byteStatsFor, type StatOpener } from "@amalgam/base/platform/bulk-stat";
import type { FileStats } from "@amalgam/base/platform/files";
import { type Loader, startSideThread } from "@amalgam/base/platform/side-thread";
import type { PackedPaths } from "@amalgam/store/dirstate/path-list";

/** Below this many files the scan is over before a thread has started. */
const MANY_FILES = 15_000;
const TAKEN_BY_SCAN = -1;

/** Gives the stats of the file at a position. Throws as a `StatReader` does. */
export type ListedStats = (index: number) => FileStats | undefined;

interface Files extends PackedPaths {
  readonly prefix: Uint8Array;
}

interface Work extends Files {
  /** Each file's mode, or 0 until either thread has come to it. */
  readonly modes: Int32Array;
  /** Each file's number of links, size and time. */
  readonly details: Float64Array;
}

/** Runs on either thread. Every path is put together in one buffer, so that none makes garbage. */
function examinerOf({ prefix, bytes, bounds }: Files, read: ByteStatReader): ListedStats {
  let buffer = prefix;
  let viewsBySize: Uint8Array[] = [];
  return (index) => {
    const end = bounds[2 * index + 1];
    let at = bounds[2 * index];
    let size = prefix.length;
    if (size + end - at > buffer.length) {
      buffer = new Uint8Array(2 * (size + end - at));
      buffer.set(prefix);
      viewsBySize = [];
    }
    for (; at < end; at++) {
      if (bytes[at] === 0) return undefined;
      buffer[size++] = bytes[at];
    }
    viewsBySize[size] ??= buffer.subarray(0, size);
    return read(viewsBySize[size]);
  };
}

function examineBackwards(load: Loader, work: Work, open: StatOpener, examinerFor: typeof examinerOf): void {
  const { modes, details } = work;
  const examine = examinerFor(work, open(load));
  for (let index = modes.length - 1; index >= 0 && Atomics.load(modes, index) === 0; index--) {
    try {
      const stats = examine(index);
      if (!stats) continue;
      details[3 * index] = stats.nlink ?? 0;
      details[3 * index + 1] = stats.size;
      details[3 * index + 2] = stats.mtimeMs;
      Atomics.store(modes, index, stats.mode);
    } catch {
      // The scan meets the same error, and knows what it means.
    }
  }
}

function sharedCopy({ buffer, byteOffset, byteLength }: ArrayBufferView): SharedArrayBuffer {
  const copy = new SharedArrayBuffer(byteLength);
  new Uint8Array(copy).set(new Uint8Array(buffer, byteOffset, byteLength));
  return copy;
}

/** Undefined where examining each path as a string is as good. Ask in ascending order. */
export function listedStats(root: string, paths: PackedPaths): ListedStats | undefined {
  const count = paths.bounds.length / 2;
  const byBytes = byteStatsFor(count, root);
  if (!byBytes) return undefined;
  const prefix = new Uint8Array(toBytes(`${root}/`));
  const examine = examinerOf({ prefix, ...paths }, byBytes.read);
  const describeWork = (): Work => ({
    prefix,
    bytes: new Uint8Array(sharedCopy(paths.bytes)),
    bounds: new Uint32Array(sharedCopy(paths.bounds)),
    modes: new Int32Array(new SharedArrayBuffer(4 * count)),
    details: new Float64Array(new SharedArrayBuffer(24 * count)),
  });
  const work =
    count >= MANY_FILES && startSideThread(describeWork, examineBackwards, byBytes.open, examinerOf);
  if (!work) return examine;
  const { modes, details } = work;
  return (index) => {
    const mode = Atomics.exchange(modes, index, TAKEN_BY_SCAN);
    if (mode <= 0) return examine(index);
    return { mode, nlink: details[3 * index], size: details[3 * index + 1], mtimeMs: details[3 * index + 2] };
  };
}
