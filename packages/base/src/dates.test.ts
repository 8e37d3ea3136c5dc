import { expect, test } from "vitest";
import { formatAge, formatDate, localDate, parseDate, parseDateRange } from "./dates.ts";

const utc = { TZ: "UTC" };
const central = { TZ: "CET-1CEST,M3.5.0,M10.5.0/3" };

test.each([
  ["2019-03-04 05:06:07", 1551675967, 0],
  ["2019-3-4T050607Z", 1551675967, 0],
  ["2019-03-04 5:06pm -02:30", 1551728160, 9000],
  ["Mon Mar 4 05:06:07 2019 +0100", 1551672367, -3600],
  ["Mon, 04 mar 2019 05:06:07 GMT", 1551675967, 0],
  ["3/4/19", 1551657600, 0],
  ["-5 3600", -5, 3600],
])("reads %s", (text, time, offset) => {
  expect(parseDate(text, utc)).toEqual({ time, offset });
});

test.each([
  ["2019-02-29", "invalid date: '2019-02-29'"],
  ["2019", "invalid date: '2019'"],
  ["2040-01-01", "date exceeds 32 bits: 2208988800"],
  ["0 50000", "impossible time zone offset: 50000"],
])("refuses %s", (text, message) => {
  expect(() => parseDate(text, utc)).toThrow(message);
});

test("follows the summer time that TZ spells out", () => {
  expect(parseDate("2021-03-28 01:59", central).offset).toBe(-3600);
  expect(parseDate("2021-03-28 03:00", central).offset).toBe(-7200);
  expect(localDate(1635641999, central).offset).toBe(-7200);
  expect(localDate(1635642000, central).offset).toBe(-3600);
});

test("a range covers whole periods", () => {
  const inRange = parseDateRange("2020-01 to Feb 2020", utc);
  expect([1577836799, 1577836800, 1583020799, 1583020800].map(inRange)).toEqual([false, true, true, false]);
});

test("formats in the date's own zone", () => {
  const date = { time: 1609459200, offset: 12600 };
  expect(formatDate(date)).toBe("Thu Dec 31 20:30:00 2020 -0330");
  expect(formatDate(date, "%G-W%V %j %-m/%e %l%P %^b %z %% %q")).toBe(
    "2020-W53 366 12/31  8pm DEC -0330 % %q",
  );
});

test("ages use the largest unit that fits twice", () => {
  expect(formatAge({ time: 0, offset: 0 }, { now: 7199 })).toBe("119 minutes ago");
  expect(formatAge({ time: 7200, offset: 0 }, { now: 0, abbreviated: true })).toBe("2h from now");
});
