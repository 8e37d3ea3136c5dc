import type { Hunk } from "@amalgam/text/patch/hunk";

export interface NumberedLine {
  /** In its file, from 1. */
  readonly number: number;
  /** In its hunk, from 0. */
  readonly index: number;
  /** With its line end, if it has one. */
  readonly text: string;
}

/** A stretch of a hunk. In an `equal` one both sides have the same lines. */
export interface Run {
  kind: "equal" | "delete" | "insert" | "replace";
  readonly left: NumberedLine[];
  readonly right: NumberedLine[];
}

export function runsOf({ oldStart, newStart, lines }: Hunk): Run[] {
  const runs: Run[] = [];
  let [oldNumber, newNumber] = [oldStart, newStart];
  lines.forEach((line, index) => {
    const [mark, text] = [line[0], line.slice(1)];
    const kind = mark === " " ? "equal" : mark === "-" ? "delete" : "insert";
    let run = runs.at(-1);
    if (!run || (run.kind === "equal") !== (kind === "equal")) {
      run = { kind, left: [], right: [] };
      runs.push(run);
    }
    if (run.kind !== kind) run.kind = "replace";
    if (mark !== "+") run.left.push({ number: oldNumber++, index, text });
    if (mark !== "-") run.right.push({ number: newNumber++, index, text });
  });
  return runs;
}

/** The lines of a run side by side. The shorter side ends early. */
export function pairsOf({ left, right }: Run): [NumberedLine | undefined, NumberedLine | undefined][] {
  return Array.from({ length: Math.max(left.length, right.length) }, (_, index) => [
    left[index],
    right[index],
  ]);
}
