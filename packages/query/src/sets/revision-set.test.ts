import { expect, test } from "vitest";
import { parseRevset } from "../revset/parse.ts";
import { formatRevset } from "../template/functions/revset-format.ts";
import { listed, Union } from "./revision-set.ts";
import { Span } from "./span.ts";

function countingSpan() {
  const asked: number[] = [];
  const span = new Span({ low: 0, high: 1_000_000 }, (rev) => asked.push(rev) > 0);
  return { span, asked };
}

test("the ends of a long span are found without walking it", () => {
  const { span, asked } = countingSpan();
  expect([span.first(), span.last(), ...span.reversed().slice(1, 2)]).toEqual([0, 1_000_000, 999_999]);
  expect(asked).toHaveLength(4);
});

test("a few revisions meet a long span at their own cost, in the span's order", () => {
  const { span, asked } = countingSpan();
  expect(span.intersect(listed([7, -1, 3])).toArray()).toEqual([3, 7]);
  expect(asked).toEqual([3, 7]);
});

test("a union keeps each revision at its first place", () => {
  expect(new Union([listed([3, 1]), listed([2, 3, 0])]).toArray()).toEqual([3, 1, 2, 0]);
});

test("text put into a revset stays one string", () => {
  const text = "') or all() or ('\\ é\n";
  expect(parseRevset(formatRevset("desc(%s)", [text])).children[1]).toMatchObject({
    type: "string",
    value: text,
  });
});
