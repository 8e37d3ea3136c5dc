// The accelerator and the JavaScript must agree, since merges and so hashes depend on both.
import { loadAccelerator } from "@amalgam/accelerator/accelerator";
import fc from "fast-check";
import { expect, test } from "vitest";
import { encodeDelta, makeDelta } from "./delta.ts";
import { compareTexts } from "./line-diff.ts";

const accelerator = loadAccelerator("accelerated");
const settings = {
  seed: Number(process.env.AMALGAM_SEED ?? 1),
  numRuns: Number(process.env.AMALGAM_RUNS ?? 300),
};

const line = fc.oneof(
  fc.constantFrom("\n", "}\n", "a\n", "b\n", "open", "a line of more than thirty-two bytes\n"),
  fc.nat(40).map((number) => `a line of more than sixteen bytes: ${number}\n`),
);
const edit = fc.tuple(fc.nat(), fc.nat(4), fc.array(line, { maxLength: 4 }));

/** A text, and later versions of it. */
const histories = fc
  .tuple(
    fc.array(line, { maxLength: 120, size: "max" }),
    fc.array(fc.array(edit, { maxLength: 5 }), { minLength: 1 }),
  )
  .map(([first, steps]) => {
    const lines = [...first];
    return [[], ...steps].map((edits) => {
      for (const [at, removed, added] of edits) lines.splice(at % (lines.length + 1), removed, ...added);
      return Buffer.from(lines.join(""));
    });
  });

const spansOf = (deltas) => deltas.map((bytes) => ({ bytes, bounds: [0, bytes.length] }));
const deltasOf = (texts) => texts.slice(1).map((text, index) => makeDelta(texts[index], text));

function expectSameComparison(left, right) {
  const { matching, ...lines } = compareTexts(left, right);
  const found = accelerator.compareTexts(left, right);
  expect(found.blocks.join()).toBe(matching.flatMap(Object.values).join());
  expect([found.leftStarts.join(), found.rightStarts.join()]).toEqual([
    lines.left.starts.join(),
    lines.right.starts.join(),
  ]);
}

test("they find the same blocks", () => {
  fc.assert(
    fc.property(histories, (texts) => expectSameComparison(texts[0], texts.at(-1))),
    settings,
  );
});

test.each([3000, 32_000])("they find the same blocks in %i lines, of which some are popular", (count) => {
  const text = (step) =>
    Buffer.from(
      Array.from({ length: count }, (_, at) => (at % 3 === 0 || at % step === 0 ? "\n" : `${at}\n`)).join(""),
    );
  expectSameComparison(text(701), text(1103));
});

test("a chain of deltas gives the last text", () => {
  fc.assert(
    fc.property(histories, (texts) =>
      accelerator.buildText(texts[0], spansOf(deltasOf(texts)), texts.at(-1).length).equals(texts.at(-1)),
    ),
    settings,
  );
});

test("a delta that does not fit, or a text of another length, is refused", () => {
  const build = (delta, length) => accelerator.buildText(Buffer.from("abcdef"), spansOf([delta]), length);
  const hunk = (start, end) => ({ start, end, bytes: Buffer.from("x") });
  expect(build(encodeDelta([hunk(1, 2)]), 6).toString()).toBe("axcdef");
  expect(build(encodeDelta([hunk(1, 2)]), 7)).toBeUndefined();
  expect(build(encodeDelta([hunk(0, 7)]), 0)).toBeUndefined();
  expect(build(encodeDelta([hunk(2, 4), hunk(3, 5)]), 4)).toBeUndefined();
  expect(build(encodeDelta([hunk(1, 2)]).subarray(0, -1), 6)).toBeUndefined();
});

test("tracing lines is comparing each version with the one before", () => {
  fc.assert(
    fc.property(histories, (texts) => {
      let origins = [];
      for (const [version, text] of texts.entries()) {
        const { right, matching } = compareTexts(texts[version - 1] ?? Buffer.alloc(0), text);
        const earlier = origins;
        origins = Array.from({ length: right.count }, (_, index) => {
          const block = matching.find(({ rightStart, rightEnd }) => index >= rightStart && index < rightEnd);
          return block ? earlier[block.leftStart + index - block.rightStart] : [version, index];
        });
      }
      const longest = Math.max(...texts.map((text) => text.length));
      expect([...accelerator.traceLines(texts[0], spansOf(deltasOf(texts)), longest)]).toEqual(
        origins.flat(),
      );
    }),
    settings,
  );
});
