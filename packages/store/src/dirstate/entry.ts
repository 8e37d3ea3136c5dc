import type { FileStats } from "@amalgam/base/platform/files";

/** Sizes and seconds are stored in 31 bits. */
export const STORED_RANGE = 0x7fffffff;

/** Stands for a size or a time that is not recorded. */
export const UNRECORDED = -1;

/** What the dirstate knows of one file. */
export interface DirstateEntry {
  /** Whether the next commit will have the file. */
  readonly tracked: boolean;
  readonly inParent1: boolean;
  /** Whether a merge took the file from the second parent or merged it. */
  readonly fromMerge: boolean;
  /** The file's mode and size when it last equalled the first parent's. The size may be `UNRECORDED`. */
  readonly mode: number;
  readonly size: number;
  /** Its time of modification then. The seconds may be `UNRECORDED`, and 0 nanoseconds means unknown. */
  readonly seconds: number;
  readonly nanoseconds: number;
  /** Whether the time proves nothing without its nanoseconds: it was recorded during that same second. */
  readonly secondIsAmbiguous: boolean;
}

export type FileState = Partial<Pick<DirstateEntry, "tracked" | "inParent1" | "fromMerge">>;

/** An entry that says nothing of the file on disk. Every entry is made with these fields in this order. */
export function entryWithoutStats(state: FileState): DirstateEntry {
  return {
    tracked: state.tracked ?? false,
    inParent1: state.inParent1 ?? false,
    fromMerge: state.fromMerge ?? false,
    mode: 0,
    size: UNRECORDED,
    seconds: UNRECORDED,
    nanoseconds: 0,
    secondIsAmbiguous: false,
  };
}

export function isAdded(entry: DirstateEntry): boolean {
  return entry.tracked && !entry.inParent1 && !entry.fromMerge;
}

function storedSeconds(milliseconds: number): number {
  return Math.floor(milliseconds / 1000) & STORED_RANGE;
}

function nanosecondsOf(milliseconds: number): number {
  const fraction = milliseconds - Math.floor(milliseconds / 1000) * 1000;
  return Math.min(Math.round(fraction * 1e6), 999_999_999);
}

/** Node gives times as floating-point milliseconds, which are this coarse. */
const NANOSECOND_TOLERANCE = 1000;
const DAY_IN_SECONDS = 86_400;

export type RecordedTime = Pick<DirstateEntry, "seconds" | "nanoseconds" | "secondIsAmbiguous">;

/**
 * A time of modification that any later change must differ from, if it is one. `clock` is the file system's
 * own time, read before the file was examined: a file as new as that could change again within the same tick.
 */
export function reliableTime(modified: number, clock: number): RecordedTime | undefined {
  const secondsAhead = Math.floor(modified / 1000) - Math.floor(clock / 1000);
  const nanoseconds = nanosecondsOf(modified);
  if (secondsAhead === 0 && (nanoseconds === 0 || modified >= clock)) return undefined;
  if (secondsAhead > 0 && secondsAhead < DAY_IN_SECONDS) return undefined;
  return { seconds: storedSeconds(modified), nanoseconds, secondIsAmbiguous: secondsAhead === 0 };
}

/** Whether a recorded time shows that nothing has changed since. */
export function timeIsUnchanged(recorded: RecordedTime, modified: number): boolean {
  if (recorded.seconds !== storedSeconds(modified)) return false;
  const nanoseconds = recorded.nanoseconds === 0 ? 0 : nanosecondsOf(modified);
  if (nanoseconds === 0) return !recorded.secondIsAmbiguous;
  return Math.abs(nanoseconds - recorded.nanoseconds) < NANOSECOND_TOLERANCE;
}

/** The entry of a file that equals the first parent's. Without a `clock`, its time is not recorded. */
export function cleanEntry(stats: FileStats, clock: number | undefined): DirstateEntry {
  const time = clock === undefined ? undefined : reliableTime(stats.mtimeMs, clock);
  return {
    tracked: true,
    inParent1: true,
    fromMerge: false,
    mode: stats.mode,
    size: stats.size & STORED_RANGE,
    seconds: time?.seconds ?? UNRECORDED,
    nanoseconds: time?.nanoseconds ?? 0,
    secondIsAmbiguous: time?.secondIsAmbiguous ?? false,
  };
}
