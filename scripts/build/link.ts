// Joins modules and libraries into the file that packages/cli/src/chunks.ts reads. A module is loaded when a
// name from it is first used, not when it is imported, so a command pays only for the code that it runs. That
// is sound because no module of ours has side effects or changes a variable that it exports.
import { isBuiltin } from "node:module";
import { basename } from "node:path";
import { Script } from "node:vm";
import { type CompiledModule, IMPORTED, LOADING_CALL } from "./modules.ts";

export interface Parts {
  /** By file, entry points first. */
  readonly modules: ReadonlyMap<string, CompiledModule>;
  /** The CommonJS source of the libraries that become chunks. */
  readonly libraries: ReadonlyMap<string, string>;
  /** The names under `vendor/` of the other libraries. */
  readonly vendored: ReadonlyMap<string, string>;
}

function chunk(body: string): string {
  return `(function(__load,__require,__dirname){${body}})`;
}

function exportsName(parts: Parts, file: string, name: string): boolean {
  const module = parts.modules.get(file);
  if (!module || module.exports.has(name)) return true;
  return module.forwarded.some((specifier) => exportsName(parts, module.resolved.get(specifier) ?? "", name));
}

function linkModule(
  file: string,
  module: CompiledModule,
  parts: Parts,
  numbers: ReadonlyMap<string, number>,
): string {
  const fileOf = (specifier: string) => module.resolved.get(specifier) ?? specifier;
  const loading = (target: string) => {
    if (numbers.has(target)) return `__load(${numbers.get(target)})`;
    return `__require("${isBuiltin(target) ? target : `./vendor/${parts.vendored.get(target)}`}")`;
  };
  const importedValue = (local: string) => {
    const { specifier, name } = module.imports.get(local) ?? { specifier: "", name: "" };
    const isLibrary = !parts.modules.has(fileOf(specifier));
    if (name === "*" || (name === "default" && isLibrary)) return loading(fileOf(specifier));
    if (!isLibrary && !exportsName(parts, fileOf(specifier), name))
      throw new Error(`${file}: "${specifier}" does not export ${name}`);
    return `${loading(fileOf(specifier))}.${name}`;
  };
  const used = new Set<string>();
  const exports = [...module.exports].map(([name, value]) => (name === value ? name : `${name}:${value}`));
  exports.unshift(...module.forwarded.map((specifier) => `...${loading(fileOf(specifier))}`));
  const body = `${module.code}return{${exports.join(",")}}`
    .replace(LOADING_CALL, (_call, kind: string, specifier: string) => {
      if (kind === "__require.resolve") return `(__dirname+"/vendor/${basename(specifier)}")`;
      return kind === "import" ? `(async()=>${loading(fileOf(specifier))})()` : loading(fileOf(specifier));
    })
    .replace(IMPORTED, (_marker, local: string) => {
      used.add(`${local}$`);
      return `(${local}$??=${importedValue(local)})`;
    });
  const source = chunk(`"use strict";${used.size > 0 ? `var ${[...used].join(",")};` : ""}${body}`);
  try {
    new Script(source);
  } catch (cause) {
    throw new Error(`${file}: imports must be at the top, and must name something (${cause})`);
  }
  return source;
}

export function link(parts: Parts): Buffer {
  const numbers = new Map(
    [...parts.modules.keys(), ...parts.libraries.keys()].map((file, number) => [file, number]),
  );
  const sources = [
    ...[...parts.modules].map(([file, module]) => linkModule(file, module, parts, numbers)),
    ...[...parts.libraries.values()].map((code) =>
      chunk(
        `const module={exports:{}};(function(exports,require){${code}})(module.exports,__require);return module.exports`,
      ),
    ),
  ].map((source) => Buffer.from(source));
  const table = Buffer.alloc(4 * (sources.length + 2));
  table.writeUInt32LE(sources.length, 0);
  let offset = table.length;
  for (let number = 0; number <= sources.length; offset += sources[number++]?.length ?? 0) {
    table.writeUInt32LE(offset, 4 + 4 * number);
  }
  return Buffer.concat([table, ...sources]);
}
