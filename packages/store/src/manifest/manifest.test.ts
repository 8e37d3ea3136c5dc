import { sortedText } from "@amalgam/base/bytes";
import { applyDelta } from "@amalgam/text/delta";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Manifest, manifestDelta } from "./manifest.ts";

const path = fc
  .array(fc.constantFrom("a", "b", "a.b", "a0", "é", "\udcff", "😀"), { minLength: 1, maxLength: 3 })
  .map((parts) => parts.join("/"));
const entry = fc.record(
  { id: fc.constantFrom("1".repeat(40), "2".repeat(40)), flag: fc.constantFrom("", "x", "l") },
  { noNullPrototype: true },
);
const files = fc.array(fc.tuple(path, entry), { maxLength: 150, size: "max" }).map((pairs) => new Map(pairs));
const changes = fc.array(fc.tuple(path, fc.option(entry, { nil: undefined }))).map((pairs) => new Map(pairs));

test("a manifest behaves as a sorted map", () => {
  fc.assert(
    fc.property(files, changes, (before, changed) => {
      const after = new Map([...new Map([...before, ...changed])].filter(([, value]) => value));
      const first = new Manifest(new Manifest().withChanges(before).text, "3".repeat(40));
      const second = first.withChanges(changed);
      expect(second.entries()).toEqual(sortedText(after.keys()).map((name) => [name, after.get(name)]));
      for (const name of changed.keys()) {
        expect(second.find(name)).toEqual(after.get(name));
        expect(second.hasDirectory(name)).toBe(
          [...after.keys()].some((other) => other.startsWith(`${name}/`)),
        );
      }
      const differing = sortedText(changed.keys()).filter(
        (name) => JSON.stringify(before.get(name)) !== JSON.stringify(after.get(name)),
      );
      expect([...first.diff(second)]).toEqual(
        differing.map((name) => [name, { before: before.get(name), after: after.get(name) }]),
      );
      expect(applyDelta(first.text, manifestDelta(first.text, second.text)).equals(second.text)).toBe(true);
      if (second !== first) expect(second.origin.delta).toEqual(manifestDelta(first.text, second.text));
    }),
    { seed: 1, numRuns: 150 },
  );
});

test("a path with a line end is refused", () => {
  expect(() => new Manifest().withChanges(new Map([["a\nb", { id: "1".repeat(40), flag: "" }]]))).toThrow(
    "disallowed",
  );
});

test("a malformed text is an error, not a wrong answer", () => {
  const broken = new Manifest(Buffer.from("name\x001234\n"));
  expect(() => broken.paths()).toThrow("invalid manifest");
  expect(() => broken.diff(new Manifest())).toThrow("invalid manifest");
});
