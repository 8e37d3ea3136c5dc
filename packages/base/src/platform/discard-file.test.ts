import { existsSync, linkSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { discardFile } from "./discard-file.ts";

const folder = mkdtempSync(join(tmpdir(), "discard-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("the name is gone at once, and another link keeps the contents", () => {
  writeFileSync(join(folder, "a"), "kept");
  linkSync(join(folder, "a"), join(folder, "b"));
  discardFile(join(folder, "a"));
  expect(existsSync(join(folder, "a"))).toBe(false);
  expect(readFileSync(join(folder, "b"), "utf8")).toBe("kept");
});

test("a missing file is the system's error", () => {
  expect(() => discardFile(join(folder, "missing"))).toThrow(/ENOENT.*unlink/);
});

test.runIf(process.platform === "linux")("descriptors do not pile up", () => {
  const before = readdirSync("/dev/fd").length;
  for (let count = 0; count < 1000; count++) {
    writeFileSync(join(folder, "many"), "text");
    discardFile(join(folder, "many"));
  }
  expect(readdirSync("/dev/fd").length).toBeLessThan(before + 200);
});
