// Checks the lines of the operation log, since an undo acts on what they say.
type Fields = Readonly<Record<string, unknown>>;
type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === "string";
const matching =
  (pattern: RegExp): Check =>
  (value) =>
    typeof value === "string" && pattern.test(value);
const hash = matching(/^[0-9a-f]{40}$/);
const phase = matching(/^(public|draft|secret|archived|internal)$/);
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const list =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const tuple =
  (...checks: Check[]): Check =>
  (value) =>
    Array.isArray(value) && checks.every((check, at) => check(value[at]));

function shape(checks: Readonly<Record<string, Check>>): Check {
  return (value) =>
    typeof value === "object" &&
    value !== null &&
    Object.entries(checks).every(([key, check]) => check((value as Fields)[key]));
}

const labels = { bookmark: optional(text), branch: text };
const outline = shape({ id: hash, parents: list(hash), phase, summary: text });
const saved = optional(shape({ bundle: matching(/^[\w-]+\.hg$/), changesets: list(outline) }));
const marker = shape({
  predecessor: hash,
  successors: list(hash),
  parents: optional(list(hash)),
  date: shape({ time: Number.isFinite, offset: Number.isInteger }),
  flags: Number.isInteger,
  metadata: list(tuple(text, text)),
});

const SHAPES: ReadonlyMap<unknown, Check> = new Map([
  ["start", shape({ time: Number.isSafeInteger, command: list(text), ...labels })],
  ["added", shape({ changesets: list(tuple(hash, phase)) })],
  ["stripped", shape({ ids: list(hash), saved })],
  ["phases", shape({ moves: list(tuple(hash, phase, phase)) })],
  ["bookmark", shape({ name: text, from: optional(hash), to: optional(hash) })],
  ["markers", shape({ markers: list(marker) })],
  ["parents", shape({ from: list(hash), to: list(hash) })],
  ["undone", shape({ saved, ...labels })],
]);

/** Nothing for a line that a crash cut short. */
export function parseLine(line: string): Fields[] {
  try {
    const record: unknown = JSON.parse(line);
    return typeof record === "object" && record !== null ? [record as Fields] : [];
  } catch {
    return [];
  }
}

/** A type that this release does not know passes, and is then ignored. */
export function isWellFormed(record: Fields): boolean {
  return SHAPES.get(record.type)?.(record) ?? true;
}
