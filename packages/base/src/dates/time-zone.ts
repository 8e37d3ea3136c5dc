// The user's time zone. Node knows the zones that have names, but not the rules that POSIX lets `TZ` spell
// out: STD offset [DST [offset] [,start[/time],end[/time]]].

const NAME = "(?:[A-Za-z]{3,}|<[^>]+>)";
const TIME = "[+-]?\\d+(?::\\d+){0,2}";
const CHANGE = `,(M\\d+\\.\\d\\.\\d|J?\\d+)(?:/(${TIME}))?`;
const POSIX_ZONE = `^${NAME}(${TIME})(?:(${NAME})(${TIME})?(?:${CHANGE}${CHANGE})?)?$`;
const DAY = 86400;

function secondsOf(time: string): number {
  const [hours, minutes = 0, seconds = 0] = time.split(":").map((part) => Math.abs(Number(part)));
  const total = hours * 3600 + minutes * 60 + seconds;
  return time.startsWith("-") ? 0 - total : total;
}

/** The start of the day that `Mmonth.week.weekday`, `Jday` (no leap day) or `day` (from zero) names. */
function startOfDay(rule: string, year: number): number {
  if (rule.startsWith("J")) {
    const day = new Date(Date.UTC(1970, 0, Number(rule.slice(1))));
    return day.setUTCFullYear(year) / 1000;
  }
  if (!rule.startsWith("M")) return Date.UTC(year, 0, Number(rule) + 1) / 1000;
  const [month, week, weekday] = rule.slice(1).split(".").map(Number);
  const first = new Date(Date.UTC(year, month - 1, 1));
  const start = first.getTime() / 1000 + (((weekday - first.getUTCDay() + 7) % 7) + (week - 1) * 7) * DAY;
  return start < Date.UTC(year, month, 1) / 1000 ? start : start - 7 * DAY;
}

function posixOffsetAt(time: number, zone: RegExpExecArray): number {
  const [, standardOffset, summerName, summerOffset, ...changes] = zone;
  const standard = secondsOf(standardOffset);
  if (!summerName) return standard;
  const summer = summerOffset ? secondsOf(summerOffset) : standard - 3600;
  const [startDay = "M3.2.0", startTime = "2", endDay = "M11.1.0", endTime = "2"] = changes;
  const year = new Date((time - standard) * 1000).getUTCFullYear();
  const start = startOfDay(startDay, year) + secondsOf(startTime) + standard;
  const end = startOfDay(endDay, year) + secondsOf(endTime) + summer;
  return (start < end ? start <= time && time < end : time < end || start <= time) ? summer : standard;
}

/** Seconds west of UTC at a moment. `zone` is the value of `TZ`. */
export function localOffsetAt(time: number, zone: string | undefined): number {
  if (zone === "UTC" || zone === "GMT") return 0;
  // These four are also the names of zones, whose rules changed over the years.
  const isSpelledOut = zone && !/^(EST5EDT|CST6CDT|MST7MDT|PST8PDT)$/.test(zone);
  const posix = isSpelledOut ? new RegExp(POSIX_ZONE).exec(zone) : null;
  return posix ? posixOffsetAt(time, posix) : Math.round(new Date(time * 1000).getTimezoneOffset() * 60) + 0;
}

/** The moment at which a local clock shows `clock`. An hour that is repeated or skipped has the earlier rule. */
export function localTimeToUniversal(clock: number, zone: string | undefined): number {
  const before = localOffsetAt(clock - DAY, zone);
  const after = localOffsetAt(clock + DAY, zone);
  const fits = (offset: number) => localOffsetAt(clock + offset, zone) === offset;
  return clock + (!fits(before) && fits(after) ? after : before);
}
