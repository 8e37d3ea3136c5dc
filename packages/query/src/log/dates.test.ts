import { formatDate } from "@amalgam/base/dates";
import fc from "fast-check";
import { expect, test } from "vitest";
import { logDateFormatter } from "./dates.ts";

test("the log's dates are those of the default format", () => {
  const format = logDateFormatter();
  const dates = fc.record({ time: fc.integer(), offset: fc.integer({ min: -50400, max: 43200 }) });
  const isSame = fc.property(dates, (date) => {
    expect(format(date)).toBe(formatDate(date));
  });
  fc.assert(isSame, { seed: 1, numRuns: 500 });
});
