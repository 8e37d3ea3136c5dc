// The full-screen plan editor's state, and what each key does to it.
import type { Rule } from "../plan/state.ts";

export interface Row extends Rule {
  /** Its place in the original order. */
  readonly origin: number;
  readonly summary: string;
  readonly files: readonly string[];
}

export interface Screen {
  /** In the order shown. */
  rows: Row[];
  /** Whether the newest changeset is shown at the top. */
  readonly newestFirst: boolean;
  cursor: number;
  /** The row under the cursor moves with it. */
  grabbed: boolean;
  showsPatch: boolean;
  patchOffset: number;
  /** Why the plan could not be run. */
  complaint?: string;
}

export interface KeyContext {
  readonly verbs: readonly string[];
  readonly pageSize: number;
  readonly patchLength: number;
}

const VERB_KEYS: Readonly<Record<string, string>> = {
  p: "pick",
  e: "edit",
  m: "mess",
  f: "fold",
  r: "roll",
  d: "drop",
};

const clamp = (value: number, highest: number) => Math.max(0, Math.min(value, highest));

export function rulesOf(screen: Screen): Row[] {
  return screen.newestFirst ? screen.rows.toReversed() : screen.rows;
}

/** The rows that share a file with a changeset which used to come before them, and now does not. */
export function likelyConflicts(screen: Screen): Set<string> {
  const plan = rulesOf(screen);
  const conflicting = new Set<string>();
  const touching = new Map<string, Row[]>();
  for (const row of plan)
    for (const path of row.files) touching.set(path, [...(touching.get(path) ?? []), row]);
  for (const rows of touching.values()) {
    for (const [index, row] of rows.entries()) {
      const isMissing = (other: Row, otherIndex: number) =>
        other.origin < row.origin && (other.verb === "drop" || otherIndex > index);
      if (row.verb !== "drop" && rows.some(isMissing)) conflicting.add(row.id);
    }
  }
  return conflicting;
}

function moveCursor(screen: Screen, target: number, carry = screen.grabbed): void {
  const position = clamp(target, screen.rows.length - 1);
  if (carry) screen.rows.splice(position, 0, ...screen.rows.splice(screen.cursor, 1));
  screen.cursor = position;
  screen.patchOffset = 0;
}

function setVerb(screen: Screen, verb: string): void {
  screen.rows[screen.cursor] = { ...screen.rows[screen.cursor], verb };
}

function scrollPatch(screen: Screen, key: string, { pageSize, patchLength }: KeyContext): void {
  const steps: Record<string, number> = {
    j: 1,
    down: 1,
    k: -1,
    up: -1,
    " ": pageSize,
    pagedown: pageSize,
    pageup: -pageSize,
  };
  if (key === "J" || key === "K") moveCursor(screen, screen.cursor + (key === "J" ? 1 : -1), false);
  else screen.patchOffset = clamp(screen.patchOffset + (steps[key] ?? 0), patchLength - pageSize);
}

function editRows(screen: Screen, key: string, { verbs, pageSize }: KeyContext): void {
  const steps: Record<string, number> = {
    j: 1,
    down: 1,
    k: -1,
    up: -1,
    pagedown: pageSize,
    pageup: -pageSize,
  };
  const turns: Record<string, number> = { l: 1, right: 1, h: -1, left: -1 };
  if (key in steps) moveCursor(screen, screen.cursor + steps[key]);
  else if (key === "J" || key === "K") moveCursor(screen, screen.cursor + (key === "J" ? 1 : -1), true);
  else if (/^\d$/.test(key)) moveCursor(screen, screen.newestFirst ? screen.rows.length - 1 - +key : +key);
  else if (key === " ") screen.grabbed = !screen.grabbed;
  else if (key in VERB_KEYS) setVerb(screen, VERB_KEYS[key]);
  else if (key in turns) {
    const current = verbs.indexOf(screen.rows[screen.cursor].verb);
    setVerb(screen, verbs[(current + turns[key] + verbs.length) % verbs.length]);
  }
}

/** Applies a key, and says so if it ends the editing. */
export function press(screen: Screen, key: string, context: KeyContext): "run" | "quit" | undefined {
  screen.complaint = undefined;
  if (key === "c" || key === "C") return "run";
  if (key === "interrupt" || (key === "q" && !screen.showsPatch)) return "quit";
  if (key === "v" || key === "q") screen.showsPatch = !screen.showsPatch;
  else if (screen.showsPatch) scrollPatch(screen, key, context);
  else editRows(screen, key, context);
  return undefined;
}
