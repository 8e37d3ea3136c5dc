// In a large working copy a second thread examines files from the last one backwards, while the scan goes
// forwards. Nobody ever waits: whatever the thread has not reached, or could not examine, the scan does itself.

import { type StatOpener, statOpenerFor } from "@amalgam/base/platform/bulk-stat";
import type { FileStats } from "@amalgam/base/platform/files";
import { type Loader, startSideThread } from "@amalgam/base/platform/side-thread";

/** Below this many files the scan is over before a thread has started. */
const MANY_FILES = 15_000;

interface Work {
  readonly prefix: string;
  /** Joined by NUL, which crosses to the thread faster than an array. */
  readonly paths: string;
  /** Each file's mode, or 0 until it is known. One more slot holds how far the scan has come. */
  readonly modes: Int32Array;
  /** Each file's size and time. */
  readonly details: Float64Array;
}

function examineBackwards(load: Loader, work: Work, open: StatOpener): void {
  const { prefix, paths, modes, details } = work;
  const count = modes.length - 1;
  let separators = 0;
  for (let at = paths.indexOf("\0"); at >= 0; at = paths.indexOf("\0", at + 1)) separators++;
  if (separators !== count - 1) return;
  const read = open(load);
  for (let index = count - 1, end = paths.length; index > Atomics.load(modes, count); index--) {
    const separator = paths.lastIndexOf("\0", end - 1);
    const path = prefix + paths.slice(separator + 1, end);
    end = separator;
    const stats = path.isWellFormed() ? read(path) : undefined;
    if (!stats) continue;
    details[2 * index] = stats.size;
    details[2 * index + 1] = stats.mtimeMs;
    Atomics.store(modes, index, stats.mode);
  }
}

/** Gives the stats of the file at a position, if the thread has them. Ask in ascending order. */
export type StatsAhead = (index: number) => FileStats | undefined;

export function statAhead(root: string, files: readonly string[]): StatsAhead | undefined {
  if (files.length < MANY_FILES) return undefined;
  const describeWork = (): Work => ({
    prefix: `${root}/`,
    paths: files.join("\0"),
    modes: new Int32Array(new SharedArrayBuffer(4 * (files.length + 1))),
    details: new Float64Array(new SharedArrayBuffer(16 * files.length)),
  });
  const work = startSideThread(describeWork, examineBackwards, statOpenerFor(root));
  if (!work) return undefined;
  const { modes, details } = work;
  return (index) => {
    Atomics.store(modes, files.length, index);
    const mode = Atomics.load(modes, index);
    return mode === 0 ? undefined : { mode, size: details[2 * index], mtimeMs: details[2 * index + 1] };
  };
}
