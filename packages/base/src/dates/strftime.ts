// The C library's `strftime`, in its own locale.

export const WEEKDAYS = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
export const MONTHS = [
  ...["January", "February", "March", "April", "May", "June"],
  ...["July", "August", "September", "October", "November", "December"],
];

const DAY_MILLISECONDS = 86_400_000;

const SHORTHANDS: Readonly<Record<string, string>> = {
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  x: "%m/%d/%y",
  X: "%H:%M:%S",
  z: "%1%2",
};

/** Counted from zero. */
function dayOfYear(clock: Date): number {
  return Math.floor((clock.getTime() - Date.UTC(clock.getUTCFullYear(), 0, 1)) / DAY_MILLISECONDS);
}

/** An ISO 8601 week belongs to the year that holds its Thursday. */
function thursdayOfWeek(clock: Date): Date {
  return new Date(clock.getTime() + (3 - ((clock.getUTCDay() + 6) % 7)) * DAY_MILLISECONDS);
}

/** A field's value, with its usual width and padding. */
type Field = (clock: Date, offset: number) => string | [value: number, width: number, padding?: string];

const FIELDS: Readonly<Record<string, Field>> = {
  a: (clock) => WEEKDAYS[clock.getUTCDay()].slice(0, 3),
  A: (clock) => WEEKDAYS[clock.getUTCDay()],
  b: (clock) => MONTHS[clock.getUTCMonth()].slice(0, 3),
  B: (clock) => MONTHS[clock.getUTCMonth()],
  C: (clock) => [Math.floor(clock.getUTCFullYear() / 100), 2],
  d: (clock) => [clock.getUTCDate(), 2],
  e: (clock) => [clock.getUTCDate(), 2, " "],
  f: () => "000000",
  g: (clock) => [thursdayOfWeek(clock).getUTCFullYear() % 100, 2],
  G: (clock) => [thursdayOfWeek(clock).getUTCFullYear(), 1],
  h: (clock) => MONTHS[clock.getUTCMonth()].slice(0, 3),
  H: (clock) => [clock.getUTCHours(), 2],
  I: (clock) => [clock.getUTCHours() % 12 || 12, 2],
  j: (clock) => [dayOfYear(clock) + 1, 3],
  k: (clock) => [clock.getUTCHours(), 2, " "],
  l: (clock) => [clock.getUTCHours() % 12 || 12, 2, " "],
  m: (clock) => [clock.getUTCMonth() + 1, 2],
  M: (clock) => [clock.getUTCMinutes(), 2],
  n: () => "\n",
  p: (clock) => (clock.getUTCHours() < 12 ? "AM" : "PM"),
  P: (clock) => (clock.getUTCHours() < 12 ? "am" : "pm"),
  s: (clock) => [clock.getTime() / 1000, 1],
  S: (clock) => [clock.getUTCSeconds(), 2],
  t: () => "\t",
  u: (clock) => [clock.getUTCDay() || 7, 1],
  U: (clock) => [Math.floor((dayOfYear(clock) + 7 - clock.getUTCDay()) / 7), 2],
  V: (clock) => [Math.floor(dayOfYear(thursdayOfWeek(clock)) / 7) + 1, 2],
  w: (clock) => [clock.getUTCDay(), 1],
  W: (clock) => [Math.floor((dayOfYear(clock) + 7 - ((clock.getUTCDay() + 6) % 7)) / 7), 2],
  y: (clock) => [clock.getUTCFullYear() % 100, 2],
  Y: (clock) => [clock.getUTCFullYear(), 1],
  Z: () => "",
  1: (_, offset) => (offset > 0 ? "-" : "+") + String(Math.floor(Math.abs(offset) / 3600)).padStart(2, "0"),
  2: (_, offset) => [Math.floor(Math.abs(offset) / 60) % 60, 2],
  "%": () => "%",
};

/** Flags between `%` and the letter: `-` drops padding, `_` and `0` choose it, and `^` gives capitals. */
function expand(format: string, clock: Date, offset: number): string {
  let text = "";
  let done = 0;
  for (let start = format.indexOf("%"); start >= 0; start = format.indexOf("%", done)) {
    let end = start + 1;
    while (end < format.length && "-_0^EO".includes(format[end])) end++;
    const flags = format.slice(start + 1, end);
    const shorthand = SHORTHANDS[format[end]];
    let field = shorthand ? expand(shorthand, clock, offset) : FIELDS[format[end]]?.(clock, offset);
    if (typeof field === "object") {
      const padding = flags.includes("_") ? " " : flags.includes("0") ? "0" : (field[2] ?? "0");
      field = String(field[0]).padStart(flags.includes("-") ? 0 : field[1], padding);
    }
    if (flags.includes("^")) field = field?.toUpperCase();
    text += field === undefined ? format.slice(done, end + 1) : format.slice(done, start) + field;
    done = end + 1;
  }
  return text + format.slice(done);
}

/** @param clock Seconds since the epoch as a clock in the zone shows them. */
export function strftime(format: string, clock: number, offset: number): string {
  return expand(format, new Date(clock * 1000), offset);
}
