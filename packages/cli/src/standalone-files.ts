// The standalone executable's `require` has only Node's own modules, and the rest of the program is among its
// assets, under the names that they have in `dist`.
import { getRawAsset } from "node:sea";
import { compileFunction } from "node:vm";
import type { ProgramFiles } from "./chunks.ts";

const program = Buffer.from(getRawAsset("program.dat") as ArrayBuffer);
const libraries = new Map<string, unknown>();

function loadLibrary(name: string): unknown {
  const module = { exports: {} };
  const source = Buffer.from(getRawAsset(name) as ArrayBuffer).toString();
  compileFunction(source, ["exports", "require", "module", "__filename", "__dirname"], { filename: name })(
    module.exports,
    require,
    module,
    process.execPath,
    process.execPath,
  );
  return module.exports;
}

function requireInside(specifier: string): unknown {
  if (!specifier.startsWith("./")) return require(specifier);
  if (!libraries.has(specifier)) libraries.set(specifier, loadLibrary(specifier.slice("./".length)));
  return libraries.get(specifier);
}

export const standaloneFiles: ProgramFiles = {
  folder: process.execPath,
  require: requireInside,
  read: (position, length) => program.subarray(position, position + length),
};
