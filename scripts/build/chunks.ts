// Turns esbuild's ES module chunks into the file that packages/cli/src/chunks.ts reads. Node's own module
// loader is asynchronous, has no code cache, and costs more for each file than running most chunks does.
import { basename } from "node:path";

export interface ModuleChunk {
  readonly path: string;
  readonly code: string;
  /** The files that it was made from. */
  readonly sources: readonly string[];
  /** What esbuild says that it imports. */
  readonly imports: readonly { readonly kind: string }[];
}

const STATIC_IMPORT =
  /\bimport(?:\{([^}]*)\}from|(?: |\*as )([\w$]+) from)?"(\.\/[\w.-]+\.js|node:[\w/]+)";/g;
const DYNAMIC_IMPORT = /\bimport\("(\.\/[\w.-]+\.js|node:[\w/]+)"\)/g;
const EXPORTS = /export\{([^}]*)\};\s*$/;

/** The pairs of `a as b, c`. */
function renamings(list: string): [string, string][] {
  return list
    .split(",")
    .filter((item) => item !== "")
    .map((item) => {
      const [from, to = from] = item.split(" as ");
      return [from, to];
    });
}

function properties(pairs: readonly (readonly [string, string])[]): string {
  return `{${pairs.map(([key, value]) => (key === value ? key : `${key}:${value}`)).join(",")}}`;
}

/** Imports become constants, which is sound because no module changes a variable that it exports. */
function asFunction(chunk: ModuleChunk, numbers: ReadonlyMap<string, number>): string {
  const { code } = chunk;
  const loading = (path: string) =>
    path.startsWith("node:") ? `require("${path}")` : `__load(${numbers.get(path)})`;
  const imports: string[] = [];
  let rewritten = 0;
  const exported = renamings(EXPORTS.exec(code)?.[1] ?? "").map(([local, key]) => [key, local] as const);
  const body = code
    .replace(EXPORTS, "")
    .replace(STATIC_IMPORT, (_whole, names: string | undefined, whole: string | undefined, path: string) => {
      const target = names === undefined ? whole : properties(renamings(names));
      // An import of nothing only fixes the order of side effects, which our modules do not have.
      if (target) imports.push(`const ${target}=${loading(path)};`);
      rewritten++;
      return "";
    })
    .replace(DYNAMIC_IMPORT, (_whole, path: string) => {
      rewritten++;
      return `(async()=>${loading(path)})()`;
    });
  const expected = chunk.imports.filter(
    ({ kind }) => kind === "import-statement" || kind === "dynamic-import",
  );
  if (rewritten !== expected.length) {
    throw new Error(`cannot link ${chunk.sources.join(", ")}: import Node's modules as "node:name"`);
  }
  return `(function(__load,require,__dirname){"use strict";${imports.join("")}${body}\nreturn${properties(exported)}})`;
}

/** Numbers the chunks in the order given. */
export function linkChunks(chunks: readonly ModuleChunk[]): Buffer {
  const numbers = new Map(chunks.map((chunk, number) => [`./${basename(chunk.path)}`, number]));
  const sources = chunks.map((chunk) => Buffer.from(asFunction(chunk, numbers)));
  const table = Buffer.alloc(4 * (sources.length + 2));
  table.writeUInt32LE(sources.length, 0);
  let offset = table.length;
  for (let number = 0; number <= sources.length; offset += sources[number++]?.length ?? 0) {
    table.writeUInt32LE(offset, 4 + 4 * number);
  }
  return Buffer.concat([table, ...sources]);
}
