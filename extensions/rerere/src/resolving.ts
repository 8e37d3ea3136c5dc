// A resolution is kept as a change: from the merged text, with a placeholder for each conflict, to what the user made of
// it. Merging that change into today's text carries over edits beside the conflicts, and keeps whatever else is new.
import { createHash } from "node:crypto";
import {
  type ConflictingLines,
  type FileConflict,
  HgError,
  mergeLines,
  type Repository,
  type ResolvedConflict,
  toBytes,
} from "amalgam-hg";
import { LaterFormat, type Resolution, readResolution, usableResolution, writeResolution } from "./store.ts";

type Conflict = Omit<FileConflict, "resolve">;
type Contents = Uint8Array | undefined;

const LARGEST_FILE = 16 << 20;
const MARKER = /^(<{7}|>{7})( |\r?$)/gm;

const digest = (data: Uint8Array) => createHash("sha1").update(data).digest("hex");
const isSame = (left: Contents, right: Contents) =>
  left && right ? Buffer.compare(left, right) === 0 : left === right;
const countMarkers = (text: Contents) =>
  Buffer.from(text ?? [])
    .toString("latin1")
    .match(MARKER)?.length ?? 0;

/** The same whichever side is which. */
function nameOfSides(...sides: Contents[]): string {
  return sides
    .map((side) => (side ? digest(side) : "-"))
    .sort()
    .join(" ");
}

function placeholder({ base, local, other }: ConflictingLines): string {
  return `<<<<<<< ${digest(base)} ${nameOfSides(local, other)}\n`;
}

function keyOf({ path, local, other, regions }: Conflict): string {
  const conflicts = regions?.map((region) => (region instanceof Uint8Array ? "" : placeholder(region)));
  return digest(toBytes(`${path}\n${conflicts?.join("") ?? nameOfSides(local, other)}`));
}

function textOf({ regions }: Conflict): Contents {
  const pieces = regions?.map((region) =>
    region instanceof Uint8Array ? region : toBytes(placeholder(region)),
  );
  return pieces && Buffer.concat(pieces);
}

/** Undefined if the resolution does not fit the rest of the file as that is now. */
function answerTo(
  conflict: Conflict,
  { before, after }: Resolution,
): Uint8Array | "local" | "other" | undefined {
  const text = textOf(conflict);
  if (!text) return (["local", "other"] as const).find((side) => isSame(conflict[side], after)) ?? after;
  if (!before || !after) return undefined;
  const merged = mergeLines({ base: before, local: text, other: after }, { base: "", local: "", other: "" });
  return merged.hasConflicts ? undefined : merged.text;
}

export function reuse(repo: Repository, conflict: FileConflict): void {
  if (repo.config.string("ui", "forcemerge")) return;
  const key = keyOf(conflict);
  const resolution = usableResolution(repo, key);
  const answer = resolution && answerTo(conflict, resolution);
  if (answer)
    conflict.resolve(answer, `reusing recorded resolution ${key.slice(0, 12)} for ${conflict.path}`);
}

/** A damaged record is simply replaced. */
function earlierResolution(repo: Repository, key: string): Resolution | undefined {
  try {
    return readResolution(repo, key);
  } catch (error) {
    if (error instanceof LaterFormat || !(error instanceof HgError)) throw error;
    return undefined;
  }
}

/** An answer that is neither side becomes the local kind of file, whichever side that is next time. */
function changesKind(
  { workingCopy }: Repository,
  { path, source, local, other, result }: ResolvedConflict,
): boolean {
  if (isSame(result, local) || isSame(result, other)) return false;
  const flags = [workingCopy.flag(path), workingCopy.parent.file(path)?.flag, source.file(path)?.flag];
  return new Set(flags.map((flag) => flag === "l")).size > 1;
}

export function record(repo: Repository, conflict: ResolvedConflict): void {
  const { path, local, other, result } = conflict;
  if ([local, other, result].some((contents) => contents && contents.length > LARGEST_FILE)) return;
  // A removal can only be given as an answer by taking the side that made it.
  if (!result && local && other) return;
  if (changesKind(repo, conflict)) return;
  if (countMarkers(result) > Math.max(countMarkers(local), countMarkers(other))) return;
  const key = keyOf(conflict);
  const earlier = earlierResolution(repo, key);
  const answer = earlier && answerTo(conflict, earlier);
  if (answer && isSame(typeof answer === "string" ? conflict[answer] : answer, result)) return;
  writeResolution(repo, key, {
    path,
    time: Math.floor(Date.now() / 1000),
    before: textOf(conflict),
    after: result,
  });
  repo.ui.status(`recorded resolution ${key.slice(0, 12)} for ${path}\n`);
}
