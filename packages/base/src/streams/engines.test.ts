import { createCipheriv } from "node:crypto";
import { expect, test } from "vitest";
import { collect, regroup } from "./chunks.ts";
import { decompress, loadCompressor } from "./engines.ts";
import { ByteReader } from "./reader.ts";

const noise = createCipheriv("aes-128-ctr", Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(150_000));
const mixed = Buffer.concat([noise, Buffer.alloc(100_000, "aaaab"), Buffer.alloc(200_000)]);

test.each(["zlib", "bzip2", "zstd"] as const)("%s round-trips in pieces of any size", async (engine) => {
  const { compress } = await loadCompressor(engine, 1);
  for (const data of [Buffer.alloc(0), Buffer.from("x"), mixed]) {
    const compressed = collect(compress(regroup([data], 7001)));
    expect(collect(decompress(engine, regroup([compressed], 997))).equals(data)).toBe(true);
  }
});

test.each(["zlib", "bzip2", "zstd"] as const)("%s refuses a cut or foreign stream", async (engine) => {
  const compressed = collect((await loadCompressor(engine)).compress([noise.subarray(0, 5000)]));
  expect(() => collect(decompress(engine, [compressed.subarray(0, -20)]))).toThrow("ended unexpectedly");
  expect(() => collect(decompress(engine, [noise]))).toThrow("damaged");
});

test.each(["zlib", "zstd"] as const)("%s expands a bomb a little at a time", async (engine) => {
  const compressed = collect((await loadCompressor(engine, 1)).compress([Buffer.alloc(4 << 20)]));
  const [first] = decompress(engine, [compressed]);
  expect(first.length).toBeLessThanOrEqual(128 * 1024);
});

test("a zstd frame cannot ask for unbounded memory", () => {
  const header = Buffer.from("28b52ffd00f8", "hex");
  expect(() => collect(decompress("zstd", [header]))).toThrow("too much memory");
});

test("a declared size that the stream falls short of is an error", () => {
  expect(() => new ByteReader([Buffer.from("abc")]).read(2 ** 31)).toThrow(
    "got 3 bytes, expected 2147483648",
  );
});
