import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { sha1InScript } from "./sha1-script.ts";

test("agrees with node:crypto at every length around the block boundaries", () => {
  const bytes = Buffer.from(Array.from({ length: 300 }, (_, at) => at * 167));
  for (let length = 0; length <= bytes.length; length++) {
    const part = bytes.subarray(0, length);
    expect(sha1InScript(part)).toBe(createHash("sha1").update(part).digest("hex"));
  }
});
