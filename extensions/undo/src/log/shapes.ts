// Checks what is read from the log, since an undo acts on what it says.
import { toText } from "amalgam-hg";

export type Fields = Readonly<Record<string, unknown>>;
export type Check = (value: unknown) => boolean;

export const text: Check = (value) => typeof value === "string";
export const matching =
  (pattern: RegExp): Check =>
  (value) =>
    typeof value === "string" && pattern.test(value);
export const hash = matching(/^[0-9a-f]{40}$/);
export const phase = matching(/^(public|draft|secret|archived|internal)$/);
export const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
export const list =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
export const tuple =
  (...checks: Check[]): Check =>
  (value) =>
    Array.isArray(value) && checks.every((check, at) => check(value[at]));

const isObject = (value: unknown): value is Fields => typeof value === "object" && value !== null;

export function shape(checks: Readonly<Record<string, Check>>): Check {
  const entries = Object.entries(checks);
  return (value) => isObject(value) && entries.every(([key, check]) => check(value[key]));
}

/** Undefined for anything but a whole JSON object. */
export function parseObject(source: string | Uint8Array): Fields | undefined {
  try {
    const value: unknown = JSON.parse(typeof source === "string" ? source : toText(source));
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

export const marker = shape({
  predecessor: hash,
  successors: list(hash),
  parents: optional(list(hash)),
  date: shape({ time: Number.isFinite, offset: Number.isInteger }),
  flags: Number.isInteger,
  metadata: list(tuple(text, text)),
});

const count: Check = (value) => Number.isSafeInteger(value) && Number(value) >= 0;
const fileName = matching(/^\w[\w.-]*$/);
const byName =
  (check: Check): Check =>
  (value) =>
    isObject(value) && Object.values(value).every(check);
const mirror = shape({ parts: list(tuple(fileName, count)), tail: text });

export const isIndex = shape({
  serial: count,
  parts: count,
  time: count,
  view: shape({
    changesets: mirror,
    markers: mirror,
    phaseRoots: mirror,
    bookmarks: byName(mirror),
    workingCopies: byName(
      shape({ parents: list(hash), branch: text, bookmark: optional(text), topic: optional(text) }),
    ),
  }),
  entries: list(
    shape({
      id: count,
      changed: count,
      time: count,
      status: matching(/^(done|undone|undoing|redoing|skipped)$/),
      files: list(fileName),
      borrowed: optional(list(hash)),
    }),
  ),
  home: optional(shape({ workingCopy: text, bookmarks: text })),
  migrated: optional(list(text)),
});

function moves(key: Check, check: Check): Check {
  const side: Check = (value) => value === null || check(value);
  return list(tuple(key, side, side));
}

const committed = shape({ changeset: hash });
const uncommitted = shape({ contents: text, flag: matching(/^[xl]?$/) });
const side = shape({
  parents: list(hash),
  branch: optional(text),
  bookmark: optional(text),
  topic: optional(text),
  tracking: optional(list(shape({ path: text, copySource: optional(text) }))),
  tree: optional(hash),
  files: optional(list(tuple(text, (value) => value === null || committed(value) || uncommitted(value)))),
  mergeState: optional(list(tuple(fileName, text))),
  pending: optional(list(text)),
});

export const isStep = shape({
  command: optional(list(text)),
  workingCopy: text,
  bookmarksOf: text,
  changesets: moves(hash, phase),
  bookmarks: moves(text, hash),
  markers: moves(
    (key) => typeof key === "string" && marker(parseObject(key)),
    (value) => value === true,
  ),
  data: optional(moves(matching(/^(file|store|note):./), text)),
  checkout: shape({ before: side, after: side, kept: optional(list(text)) }),
});

export const isSent = shape({ heads: list(hash), markers: list(text), bookmarks: list(text) });
