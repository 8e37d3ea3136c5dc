import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ChunkLoader, installedFiles } from "../../packages/cli/src/chunks.ts";
import { link } from "./link.ts";
import { ModuleGraph } from "./modules.ts";

/** Builds the modules, and gives a loader whose chunk 0 is `main.ts`. */
async function build(sources) {
  const folder = mkdtempSync(join(tmpdir(), "amalgam-link-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, source] of Object.entries(sources)) writeFileSync(join(folder, name), source);
  const graph = new ModuleGraph(folder, {});
  await graph.add(join(folder, "main.ts"));
  const program = link({ modules: graph.modules, libraries: new Map(), vendored: new Map() });
  const read = (position, length) => program.subarray(position, position + length);
  return new ChunkLoader({ folder, require, read });
}

test("a module loads when a name from it is first used, and local names shadow imported ones", async () => {
  const loader = await build({
    "main.ts": `// A comment.
import { basename } from "node:path";
import { Box, type Size, unit as one } from "./box.ts";
export const shadowed = (one: number) => ({ one });
export const packed = () => ({ one, size: new Box(2 as Size).size, name: basename("a/b") });
export const later = () => import("./forward.ts");`,
    "box.ts":
      "export type Size = number; export const unit = 1; export class Box { constructor(readonly size: Size) {} }",
    "forward.ts": 'export * from "./box.ts";\nexport { unit as single } from "./box.ts";',
  });
  const main = loader.load(0);
  expect(main.shadowed(7)).toEqual({ one: 7 });
  expect(loader.sourcesRead.size).toBe(1);
  expect(main.packed()).toEqual({ one: 1, size: 2, name: "b" });
  expect(await main.later()).toMatchObject({ unit: 1, single: 1 });
});

test.each([
  ['import { absent } from "./other.ts";\nexport const value = () => absent;', "does not export absent"],
  ['import { value } from "./absent.ts";\nexport const copy = value;', 'could not resolve "./absent.ts"'],
  ['import "./other.ts";', "imports must be at the top, and must name something"],
])("what cannot be linked fails the build", async (source, message) => {
  await expect(build({ "main.ts": source, "other.ts": "export const present = 1;" })).rejects.toThrow(
    message,
  );
});

test("every chunk of the built program loads, with all of its exports defined", () => {
  const files = installedFiles(resolve(import.meta.dirname, "../../dist"));
  const loader = new ChunkLoader(files);
  for (let chunk = 0; chunk < files.read(0, 4).readUInt32LE(); chunk++) {
    expect(Object.entries(loader.load(chunk)).filter(([, value]) => value === undefined)).toEqual([]);
  }
});
