import { toText } from "@amalgam/base/bytes";
import { expect, test } from "vitest";
import { ChangelogEntry, formatChangeset } from "./changelog.ts";

const FIELDS = {
  manifest: "1".repeat(40),
  user: "Test",
  date: { time: 5, offset: -3600 },
  extra: new Map([["branch", "default"]]),
  files: [],
  description: "text",
};

test("the default branch is not stored, and the description is tidied", () => {
  const text = formatChangeset({ ...FIELDS, files: ["b", "a"], description: "\n\n first \r\n\nlast\t\n\n" });
  expect(text.toString()).toBe(`${FIELDS.manifest}\nTest\n5 -3600\na\nb\n\n first\n\nlast`);
});

test("extras keep any bytes", () => {
  const extra = new Map([
    ["branch", "my branch"],
    ["source", "\0\\0\\\x0001\n\r:\udcfe"],
    ["close", "1"],
  ]);
  const entry = new ChangelogEntry(toText(formatChangeset({ ...FIELDS, extra })));
  expect(entry.extra).toEqual(extra);
  expect([entry.branch, entry.closesBranch, entry.files, entry.date]).toEqual([
    "my branch",
    true,
    [],
    FIELDS.date,
  ]);
});

test.each([
  [{ user: " " }, "empty username"],
  [{ user: "a\nb" }, "contains a newline"],
  [{ extra: new Map([["branch", "tip"]]) }, "the name 'tip' is reserved"],
])("what would not read back is refused", (change, message) => {
  expect(() => formatChangeset({ ...FIELDS, ...change })).toThrow(message);
});
