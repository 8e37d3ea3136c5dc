import { expect, test } from "vitest";
import { decodeMarkers, encodeMarkers } from "./markers.ts";

const [A, B, C] = ["a", "b", "c"].map((digit) => digit.repeat(40));
const date = { time: 1337.5, offset: -7200 };
const MARKERS = [
  {
    predecessor: A,
    successors: [B, C],
    flags: 1,
    metadata: [
      ["note", "a:b"],
      ["user", "Zoë"],
    ],
    date,
  },
  { predecessor: B, successors: [], flags: 0, metadata: [], date, parents: [A, C] },
  { predecessor: C, successors: [], flags: 0, metadata: [], date, parents: [] },
];

test.each([0, 1])("format %i keeps every field", (format) => {
  expect(decodeMarkers(encodeMarkers(MARKERS, format))).toEqual(MARKERS);
});

test.each([0, 1])("format %i notices a cut anywhere inside a marker", (format) => {
  const data = encodeMarkers(MARKERS.slice(0, 1), format);
  for (let length = 2; length < data.length; length++) {
    expect(() => decodeMarkers(data.subarray(0, length))).toThrow("truncated or damaged");
  }
});

test("an unknown format and an oversized value are refused", () => {
  expect(() => decodeMarkers(Buffer.of(9))).toThrow("unknown version 9");
  const marker = { ...MARKERS[0], metadata: [["note", "x".repeat(256)]] };
  expect(() => encodeMarkers([marker], 1)).toThrow("255 bytes");
});
