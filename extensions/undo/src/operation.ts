// An entry's events, boiled down to the difference between before and after.
import type { Marker, Phase } from "amalgam-hg";
import type { Entry, Event, Labels, Saved, Trait } from "./log.ts";

export interface Move<Value> {
  readonly before: Value;
  after: Value;
}

export interface Operation {
  readonly entry: Entry;
  readonly time: number;
  readonly command: string;
  trait: Trait | undefined;
  /** With the phase that each ended in. */
  readonly added: Map<string, Phase>;
  /** What it stripped, in the order in which it did. */
  readonly removed: Saved[];
  readonly phases: Map<string, Move<Phase>>;
  readonly bookmarks: Map<string, Move<string | undefined>>;
  readonly markers: Marker[];
  parents: Move<readonly string[]> | undefined;
  readonly labelsBefore: Labels;
  /** What the last undo of it found and took away. */
  undone: (Labels & { readonly saved?: Saved }) | undefined;
}

function noteMove<Value>(moves: Map<string, Move<Value>>, key: string, from: Value, to: Value): void {
  const earlier = moves.get(key);
  moves.set(key, { before: earlier ? earlier.before : from, after: to });
}

function apply(operation: Operation, event: Event): void {
  const { added } = operation;
  if (event.type === "added") for (const [id, phase] of event.changesets) added.set(id, phase);
  if (event.type === "stripped") {
    for (const id of event.ids) added.delete(id);
    if (event.saved) operation.removed.push(event.saved);
  }
  for (const [id, from, to] of event.type === "phases" ? event.moves : []) {
    if (added.has(id)) added.set(id, to);
    else noteMove(operation.phases, id, from, to);
  }
  if (event.type === "bookmark") noteMove(operation.bookmarks, event.name, event.from, event.to);
  for (const marker of event.type === "markers" ? event.markers : []) operation.markers.push(marker);
  if (event.type === "parents")
    operation.parents = { before: operation.parents?.before ?? event.from, after: event.to };
  if (event.type === "resumed" && operation.trait === "keeps-files") operation.trait = undefined;
  if (event.type === "pushed") operation.trait = "remote";
  if (event.type === "undone") operation.undone = event;
}

function quoted(word: string): string {
  return /^[\w@%+=:,./^~-]+$/.test(word)
    ? word
    : `'${word.replaceAll("'", "'\\''").replace(/[\r\n]+/g, " ")}'`;
}

/** Undefined for an entry that a crash left without even its first line. */
export function summarizeOperation(
  entry: Entry,
  [start, ...events]: readonly Event[],
): Operation | undefined {
  if (start?.type !== "start") return undefined;
  const operation: Operation = {
    entry,
    time: start.time,
    command: start.command.map(quoted).join(" ") || "(a program)",
    trait: start.trait,
    added: new Map(),
    removed: [],
    phases: new Map(),
    bookmarks: new Map(),
    markers: [],
    parents: undefined,
    labelsBefore: start,
    undone: undefined,
  };
  for (const event of events) apply(operation, event);
  for (const moves of [operation.phases, operation.bookmarks]) {
    for (const [key, { before, after }] of moves) if (before === after) moves.delete(key);
  }
  return operation;
}

/** False for one that came to nothing, such as a rebase that was aborted. */
export function hasEffect({
  trait,
  added,
  removed,
  phases,
  bookmarks,
  markers,
  parents,
}: Operation): boolean {
  const changes = added.size + removed.length + phases.size + bookmarks.size + markers.length;
  return trait === "remote" || changes > 0 || parents?.before[0] !== parents?.after[0];
}
