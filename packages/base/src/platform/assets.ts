// Files that ship with the program. The standalone executable holds them itself, under paths that start with
// its own.
import { readFile } from "./files.ts";

/** @param path What `require.resolve` gave. */
export function readAsset(path: string): Buffer {
  const inside = `${process.execPath}/`;
  if (!path.startsWith(inside)) return readFile(path);
  const { getRawAsset }: typeof import("node:sea") = require("node:sea");
  return Buffer.from(getRawAsset(path.slice(inside.length)) as ArrayBuffer);
}
