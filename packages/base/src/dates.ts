import { strftime } from "./dates/strftime.ts";
import { type DateFields, readFields } from "./dates/strptime.ts";
import { localOffsetAt, localTimeToUniversal } from "./dates/time-zone.ts";
import { HgError } from "./errors.ts";
import { trim, trimEnd } from "./strings.ts";
import type { Environment } from "./ui.ts";

/** A moment and the time zone that it was seen in, as a changeset stores them. */
export interface HgDate {
  /** Seconds since the epoch. */
  readonly time: number;
  /** Seconds west of UTC. */
  readonly offset: number;
}

/** `strftime` formats, in which `%1` and `%2` are the zone's signed hours and its minutes. */
export const DEFAULT_DATE_FORMAT = "%a %b %d %H:%M:%S %Y %1%2";
export const SHORT_DATE_FORMAT = "%Y-%m-%d";

const EARLIEST_TIME = -0x80000000;
const LATEST_TIME = 0x7fffffff;
const DAY = 86400;

const FORMATS = [
  ...["T", " "].flatMap((gap) =>
    ["%H:%M:%S", "%H:%M", "%H%M%S", "%H%M"].map((time) => `%Y-%m-%d${gap}${time}`),
  ),
  ...["%Y-%m-%d %I:%M:%S%p", "%Y-%m-%d %I:%M%p", "%Y-%m-%d", "%m-%d", "%m/%d", "%m/%d/%y", "%m/%d/%Y"],
  ...["%a %b %d %H:%M:%S %Y", "%a %b %d %I:%M:%S%p %Y", "%a, %d %b %Y %H:%M:%S"],
  ...["%b %d %H:%M:%S %Y", "%b %d %I:%M:%S%p %Y", "%b %d %H:%M:%S", "%b %d %I:%M:%S%p"],
  ...["%b %d %H:%M", "%b %d %I:%M%p", "%b %d %Y", "%b %d", "%H:%M:%S", "%I:%M:%S%p", "%H:%M", "%I:%M%p"],
];
const PERIOD_FORMATS = ["%Y", "%Y-%m", "%b", "%b %Y"];

/** A moment in the user's time zone, which `TZ` in `env` may name. */
export function localDate(time: number, env: Environment): HgDate {
  return { time, offset: localOffsetAt(time, env.TZ) };
}

/** The present, in whole seconds. */
export function currentDate(env: Environment): HgDate {
  return localDate(Math.floor(Date.now() / 1000), env);
}

/** Formats a date in its own time zone. */
export function formatDate({ time, offset }: HgDate, format: string = DEFAULT_DATE_FORMAT): string {
  return strftime(format, Math.min(Math.max(Math.floor(time - offset), EARLIEST_TIME), LATEST_TIME), offset);
}

/** The `TIME OFFSET` form, which `parseDate` reads back exactly. */
export function formatStoredDate({ time, offset }: HgDate): string {
  return `${Math.trunc(time)} ${offset}`;
}

/** Splits a trailing zone, such as `UTC`, `Z`, `+0200` or `-05:00`, from a text. */
export function splitTimeZone(text: string): { readonly offset: number | undefined; readonly rest: string } {
  const zone = /(?:GMT|UTC|(?<=\d)Z|([+-])(\d\d):?(\d\d))$/.exec(text);
  if (!zone) return { offset: undefined, rest: text };
  const east = zone[1] ? (Number(zone[2]) * 60 + Number(zone[3])) * 60 : 0;
  return { offset: zone[1] === "+" ? 0 - east : east, rest: trimEnd(text.slice(0, zone.index)) };
}

export interface ParseDateOptions {
  /** Also takes a year or a month alone. */
  readonly extended?: boolean;
  /** Gives the last second of what the text names instead of the first. */
  readonly atEnd?: boolean;
}

function daysInMonth(year: number, month: number): number {
  return new Date(Date.UTC(2000 + (year % 400), month, 0)).getUTCDate();
}

/** Seconds on a clock without a zone. Missing leading fields are today's, and trailing ones are extreme. */
function completeFields(fields: DateFields, today: Date, atEnd: boolean): number | undefined {
  const hasTime = fields.hour !== undefined;
  const year = fields.year ?? today.getUTCFullYear();
  const month = fields.month ?? (hasTime ? today.getUTCMonth() + 1 : atEnd ? 12 : 1);
  const day = fields.day ?? (hasTime ? today.getUTCDate() : atEnd ? daysInMonth(year, month) : 1);
  if (year < 1 || day > daysInMonth(year, month)) return undefined;
  const { hour = atEnd ? 23 : 0, minute = atEnd ? 59 : 0, second = atEnd ? 59 : 0 } = fields;
  return new Date(0).setUTCFullYear(year, month - 1, day) / 1000 + hour * 3600 + minute * 60 + second;
}

function parseCalendarDate(text: string, env: Environment, options: ParseDateOptions): HgDate {
  const { offset, rest } = splitTimeZone(text);
  const now = currentDate(env);
  const today = new Date((now.time - now.offset) * 1000);
  for (const format of options.extended ? [...FORMATS, ...PERIOD_FORMATS] : FORMATS) {
    const fields = readFields(rest, format);
    const clock = fields && completeFields(fields, today, options.atEnd ?? false);
    if (clock === undefined) continue;
    if (offset !== undefined) return { time: clock + offset, offset };
    const time = localTimeToUniversal(clock, env.TZ);
    return { time, offset: time - clock };
  }
  throw new HgError("parse", `invalid date: '${JSON.stringify(text).slice(1, -1)}'`);
}

/** Reads any of the spellings of `hg help dates`. The empty text is the epoch. */
export function parseDate(text: string, env: Environment, options: ParseDateOptions = {}): HgDate {
  if (text === "") return { time: 0, offset: 0 };
  let spelling = trim(text);
  if (spelling === "now") return currentDate(env);
  if (spelling === "today" || spelling === "yesterday") {
    const { time, offset } = currentDate(env);
    spelling = formatDate({ time: spelling === "today" ? time : time - DAY, offset }, SHORT_DATE_FORMAT);
  }
  const stored = /^([+-]?\d+) ([+-]?\d+)$/.exec(spelling);
  const date = stored
    ? { time: Number(stored[1]) + 0, offset: Number(stored[2]) + 0 }
    : parseCalendarDate(spelling, env, options);
  if (date.time < EARLIEST_TIME || date.time > LATEST_TIME) {
    throw new HgError("parse", `date exceeds 32 bits: ${BigInt(stored?.[1] ?? date.time)}`);
  }
  if (date.offset < -50400 || date.offset > 43200) {
    throw new HgError("parse", `impossible time zone offset: ${date.offset}`);
  }
  return date;
}

function parseBounds(range: string, env: Environment): [number, number] {
  const start = (text: string) => parseDate(text, env, { extended: true }).time;
  const end = (text: string) => parseDate(text, env, { extended: true, atEnd: true }).time;
  const [sign, rest] = [range[0], range.slice(1)];
  if (sign === "<" || sign === ">") {
    if (rest === "") throw new HgError("input", `invalid day spec, use '${sign}DATE'`);
    return sign === "<" ? [-Infinity, end(rest)] : [start(rest), Infinity];
  }
  if (sign === "-") {
    if (!/^\s*[+-]?\d+$/.test(rest)) throw new HgError("input", `invalid day spec: ${rest}`);
    if (Number(rest) < 0) throw new HgError("input", `${rest} must be nonnegative (see 'hg help dates')`);
    return [Date.now() / 1000 - Number(rest) * DAY, Infinity];
  }
  const separator = range.indexOf(" to ");
  if (separator < 0) return [start(range), end(range)];
  return [start(range.slice(0, separator)), end(range.slice(separator + " to ".length))];
}

/** A test of times against `<DATE`, `>DATE`, `DATE to DATE`, `-DAYS`, or the period that a date names. */
export function parseDateRange(text: string, env: Environment): (time: number) => boolean {
  const range = trim(text);
  if (range === "") throw new HgError("input", "dates cannot consist entirely of whitespace");
  const [first, last] = parseBounds(range, env);
  return (time) => first <= time && time <= last;
}

const AGE_UNITS = [
  ["year", "y", 365 * DAY],
  ["month", "m", 30 * DAY],
  ["week", "w", 7 * DAY],
  ["day", "d", DAY],
  ["hour", "h", 3600],
  ["minute", "m", 60],
  ["second", "s", 1],
] as const;

/** How long ago a date was, such as `3 hours ago` or, abbreviated, `3h ago`. Past two years, its day. */
export function formatAge(date: HgDate, { abbreviated = false, now = Date.now() / 1000 } = {}): string {
  const isFuture = date.time > now;
  const seconds = Math.max(1, Math.trunc(Math.abs(now - date.time)));
  if (isFuture && seconds > 30 * 365 * DAY) return "in the distant future";
  if (!isFuture && seconds > 2 * 365 * DAY) return formatDate(date, SHORT_DATE_FORMAT);
  const [name, letter, length] = AGE_UNITS.find((unit) => seconds >= 2 * unit[2]) ?? AGE_UNITS[6];
  const count = Math.floor(seconds / length);
  const amount = abbreviated ? `${count}${letter}` : `${count} ${name}${count === 1 ? "" : "s"}`;
  return `${amount} ${isFuture ? "from now" : "ago"}`;
}
