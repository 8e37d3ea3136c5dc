import { applyDelta, decodeDelta } from "@amalgam/text/delta";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Manifest, manifestDelta } from "./manifest.ts";
import { joinPages, patchPages, splitIntoPages } from "./pages.ts";

const pathOf = (number) =>
  `folder${String(Math.floor(number / 300)).padStart(2, "0")}/file${number + 10_000}`;
const entryOf = (digit) => (digit === undefined ? undefined : { id: String(digit).repeat(40), flag: "" });
const textOf = (files) =>
  Buffer.from(
    [...files]
      .map(([path, { id }]) => `${path}\0${id}\n`)
      .sort()
      .join(""),
  );

/** Sets or removes a stretch of files, which may cover several pages. */
const change = fc.tuple(
  fc.nat(1500),
  fc.constantFrom(1, 2, 50, 700),
  fc.option(fc.nat(9), { nil: undefined, freq: 2 }),
);

test("a manifest of many pages behaves as its text does through any changes", () => {
  const steps = fc.array(fc.array(change, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 5 });
  const property = fc.property(steps, (series) => {
    const files = new Map(Array.from({ length: 700 }, (_, number) => [pathOf(2 * number), entryOf(0)]));
    const first = new Manifest(textOf(files));
    let manifest = first;
    for (const step of series) {
      const changes = new Map(
        step.flatMap(([start, count, digit]) =>
          Array.from({ length: count }, (_, at) => [pathOf(start + at), entryOf(digit)]),
        ),
      );
      const before = textOf(files);
      for (const [path, entry] of changes) entry ? files.set(path, entry) : files.delete(path);
      const [earlier, whole] = [manifest, new Manifest(textOf(files))];
      manifest = manifest.withChanges(changes);
      expect([...changes.keys()].every((path) => manifest.find(path)?.id === files.get(path)?.id)).toBe(true);
      expect(manifest.under("folder02").text.equals(whole.under("folder02").text)).toBe(true);
      expect(JSON.stringify([...first.diff(manifest)])).toBe(JSON.stringify([...first.diff(whole)]));
      expect(joinPages(manifest.pages).equals(whole.text)).toBe(true);
      const delta = manifestDelta(before, whole.text);
      expect(joinPages(patchPages(earlier.pages, decodeDelta(delta))).equals(applyDelta(before, delta))).toBe(
        true,
      );
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("a hunk that leaves a line unfinished at the end of a page is refused", () => {
  const pages = splitIntoPages(Buffer.alloc(40_000, "line\n"));
  const { length } = pages[0];
  expect(
    patchPages(pages, [{ start: length - 1, end: length + 1, bytes: Buffer.from("x") }]),
  ).toBeUndefined();
});
