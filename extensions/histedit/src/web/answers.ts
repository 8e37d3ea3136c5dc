// Conflicts that the user settles in the page. Each is known by its file and its three texts, so an answer holds for
// as long as the plan leads to the same conflict, and never for another.
import { createHash } from "node:crypto";
import { type ConflictingLines, type FileConflict, toBytes, toText } from "amalgam-hg";
import type { Answer, Conflict, Draft } from "./protocol.ts";

const CONTEXT = 3;
const [LINE_FEED, CARRIAGE_RETURN] = [0x0a, 0x0d];

function keyOf(path: string, occurrence: number, sides: readonly (Uint8Array | undefined)[]): string {
  const hash = createHash("sha256").update(toBytes(`${path}\0${occurrence}`));
  for (const side of sides) hash.update(`\0${side?.length}\0`).update(side ?? "");
  return hash.digest("hex").slice(0, 32);
}

function wholeFileKey({ path, local, other }: FileConflict): string {
  return keyOf(path, 0, [local, other]);
}

/** The same lines may conflict in the same way at several places of a file. */
function regionKeys({ path, regions = [] }: FileConflict): Map<ConflictingLines, string> {
  const keys = new Map<ConflictingLines, string>();
  const seen = new Map<string, number>();
  for (const region of regions) {
    if (region instanceof Uint8Array) continue;
    const sides = [region.base, region.local, region.other];
    const first = keyOf(path, 0, sides);
    const occurrence = seen.get(first) ?? 0;
    seen.set(first, occurrence + 1);
    keys.set(region, keyOf(path, occurrence, sides));
  }
  return keys;
}

/** A browser's text box knows only LF, and nobody types the last one. */
function linesFor(
  { take, typed = "" }: Answer,
  { base, local, other }: ConflictingLines,
  lineEnd: string,
): Uint8Array {
  if (take === "local" || take === "other") return take === "local" ? local : other;
  const ended = (text: string) => (text === "" || text.endsWith("\n") ? text : text + lineEnd);
  if (take === "both")
    return toBytes((other.length > 0 ? ended(toText(local)) : toText(local)) + toText(other));
  const text = typed.replace(/\r?\n/g, lineEnd);
  return toBytes([local, other, base].some((side) => side.at(-1) === LINE_FEED) ? ended(text) : text);
}

/** Resolves the file if all its conflicts have answers, and tells whether they have. */
export function answerConflict(conflict: FileConflict, answers: Draft["answers"]): boolean {
  if (!conflict.regions) {
    const take = answers[wholeFileKey(conflict)]?.take;
    if (take !== "local" && take !== "other") return false;
    conflict.resolve(take);
    return true;
  }
  const keys = regionKeys(conflict);
  const sample = [conflict.local, conflict.other].find((side) => side?.includes(LINE_FEED));
  const lineEnd = sample?.[sample.indexOf(LINE_FEED) - 1] === CARRIAGE_RETURN ? "\r\n" : "\n";
  const merged: Uint8Array[] = [];
  for (const region of conflict.regions) {
    if (region instanceof Uint8Array) {
      merged.push(region);
      continue;
    }
    const answer = answers[keys.get(region) ?? ""];
    if (!answer) return false;
    merged.push(linesFor(answer, region, lineEnd));
  }
  conflict.resolve(Buffer.concat(merged));
  return true;
}

export function showConflicts(conflict: FileConflict): Conflict[] {
  const { regions } = conflict;
  if (!regions) {
    const describe = (side: Uint8Array | undefined) =>
      side ? `a file of ${side.length} bytes` : "no such file";
    return [
      { key: wholeFileKey(conflict), local: describe(conflict.local), other: describe(conflict.other) },
    ];
  }
  const linesAt = (index: number) => {
    const region = regions[index];
    return region instanceof Uint8Array ? toText(region).split(/(?<=\n)/) : [];
  };
  return [...regionKeys(conflict)].map(([region, key]) => {
    const index = regions.indexOf(region);
    const before = linesAt(index - 1)
      .slice(-CONTEXT)
      .join("");
    const after = linesAt(index + 1)
      .slice(0, CONTEXT)
      .join("");
    const [base, local, other] = [region.base, region.local, region.other].map((side) => toText(side));
    return { key, local, other, lines: { base, before, after } };
  });
}
