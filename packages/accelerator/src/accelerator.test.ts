import { createHash } from "node:crypto";
import { constants, deflateSync } from "node:zlib";
import { Compression } from "@amalgam/base/compression/compression";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadAccelerator } from "./accelerator.ts";

const accelerator = loadAccelerator("accelerated");
const library = new Compression("accelerated");
const settings = {
  seed: Number(process.env.AMALGAM_SEED ?? 1),
  numRuns: Number(process.env.AMALGAM_RUNS ?? 150),
};

/** Phrases drawn from a vocabulary, which decides how well the text compresses and by which means. */
const texts = fc
  .record({
    seed: fc.integer({ min: 1, max: 2 ** 30 }),
    length: fc.constantFrom(1, 90, 300, 2000, 20_000, 300_000),
    alphabet: fc.constantFrom(1, 2, 26, 120, 256),
    phrases: fc.constantFrom(1, 5, 300, 20_000),
    longestPhrase: fc.constantFrom(1, 6, 40, 400),
  })
  .map(({ seed, length, alphabet, phrases, longestPhrase }) => {
    let state = seed;
    const below = (limit) => {
      state = (state * 48271) % 2147483647;
      return Math.floor((state / 2147483647) ** 2 * limit);
    };
    const vocabulary = Buffer.alloc(phrases + longestPhrase).map(() => below(alphabet));
    const text = Buffer.alloc(length);
    for (let at = 0; at < length; ) {
      const start = below(phrases);
      at += vocabulary.copy(text, at, start, start + 1 + below(longestPhrase));
    }
    return text;
  });

const compressors = fc.oneof(
  fc.constantFrom(-5, 1, 3, 7, 16).map((level) => (text) => library.zstdCompress(text, level)),
  fc
    .record({
      level: fc.constantFrom(0, 1, 6, 9),
      strategy: fc.constantFrom(constants.Z_DEFAULT_STRATEGY, constants.Z_FIXED, constants.Z_HUFFMAN_ONLY),
    })
    .map((options) => (text) => deflateSync(text, options)),
);

test("it decodes what libzstd and zlib write", () => {
  fc.assert(
    fc.property(texts, compressors, (text, compress) => accelerator.decodeChunk(compress(text)).equals(text)),
    settings,
  );
});

test("damaged chunks never hang it or spoil the next call, and those cut short are refused", () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.integer({ min: 1, max: 255 })), {
    minLength: 1,
    maxLength: 8,
  });
  fc.assert(
    fc.property(texts, compressors, damage, (text, compress, changes) => {
      const chunk = compress(text);
      for (const [position, bits] of changes) {
        const damaged = Buffer.from(chunk);
        damaged[position % Math.min(chunk.length, 200)] ^= bits;
        accelerator.decodeChunk(damaged);
        expect(
          accelerator.decodeChunk(chunk.subarray(0, 1 + (position % (chunk.length - 1)))),
        ).toBeUndefined();
      }
      return accelerator.decodeChunk(chunk).equals(text);
    }),
    settings,
  );
});

test("a chunk that outgrows its memory is left to the libraries", () => {
  const zeros = Buffer.alloc(40 << 20);
  expect(accelerator.decodeChunk(library.zstdCompress(zeros, 1))).toBeUndefined();
  expect(accelerator.decodeChunk(deflateSync(zeros, { level: 1 }))).toBeUndefined();
});

test("its SHA-1 is node:crypto's at every length around a block", () => {
  const bytes = Buffer.alloc(200).map((_, index) => index * 37);
  for (let length = 0; length <= bytes.length; length++) {
    const expected = createHash("sha1").update(bytes.subarray(0, length)).digest("hex");
    expect(accelerator.sha1([bytes.subarray(0, length >> 1), bytes.subarray(length >> 1, length)])).toBe(
      expected,
    );
  }
});

test("the pure policy has none", () => {
  expect(loadAccelerator("pure")).toBeUndefined();
});
