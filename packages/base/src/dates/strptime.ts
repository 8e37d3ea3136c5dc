import { MONTHS, WEEKDAYS } from "./strftime.ts";

/** What a text said of a date. Months and days count from one. */
export interface DateFields {
  readonly year?: number;
  readonly month?: number;
  readonly day?: number;
  readonly hour?: number;
  readonly minute?: number;
  readonly second?: number;
}

const NUMBER_PATTERNS: Readonly<Record<string, string>> = {
  d: "3[01]|[12]\\d|0[1-9]|[1-9]| [1-9]",
  H: "2[0-3]|[01]\\d|\\d",
  I: "1[0-2]|0[1-9]|[1-9]",
  m: "1[0-2]|0[1-9]|[1-9]",
  M: "[0-5]\\d|\\d",
  S: "6[01]|[0-5]\\d|\\d",
  y: "\\d\\d",
  Y: "\\d{4}",
};

function abbreviations(names: readonly string[]): string[] {
  return names.map((name) => name.slice(0, 3).toLowerCase());
}

function patternOf(letter: string): string {
  if (letter === "p") return "am|pm";
  return NUMBER_PATTERNS[letter] ?? abbreviations(letter === "a" ? WEEKDAYS : MONTHS).join("|");
}

/** Reads the whole text by a `strptime` format, if it fits. */
export function readFields(text: string, format: string): DateFields | undefined {
  const pattern = format
    .replaceAll(" ", "\\s+")
    .replace(/%(.)/g, (_, letter: string) => `(?<${letter}>${patternOf(letter)})`);
  const found: Partial<Record<string, string>> | undefined = new RegExp(`^${pattern}$`, "i").exec(
    text,
  )?.groups;
  if (!found) return undefined;
  const number = (letter: string) => (found[letter] === undefined ? undefined : Number(found[letter]));
  const shortYear = number("y");
  const halfDayHour = number("I");
  return {
    year: shortYear === undefined ? number("Y") : shortYear + (shortYear <= 68 ? 2000 : 1900),
    month: found.b ? abbreviations(MONTHS).indexOf(found.b.toLowerCase()) + 1 : number("m"),
    day: number("d"),
    hour: halfDayHour ? (halfDayHour % 12) + (found.p?.toLowerCase() === "pm" ? 12 : 0) : number("H"),
    minute: number("M"),
    second: number("S"),
  };
}
