// A map file has hgrc's syntax. Each entry is a quoted template, or the name of a file that holds one.

import { HgError } from "@amalgam/base/errors";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { readFile, statIfExists } from "@amalgam/base/platform/files";
import { dirname, isAbsolute, join, resolve } from "@amalgam/base/platform/paths";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import type { Ui } from "@amalgam/base/ui";
import { decodeUserFile } from "@amalgam/base/user-files";
import { parseHgrc } from "@amalgam/config/grammar";
import { availableStyles, builtInStyle } from "./styles/built-in.ts";
import type { TemplateSet } from "./templater.ts";

interface Entry {
  readonly value: string;
  /** `file:line`, or nothing for a built-in entry, which needs no quotes. */
  readonly location?: string;
}

export function readTemplateFile(ui: Ui, path: string): string {
  try {
    return decodeUserFile(readFile(resolve(ui.cwd, path)), path);
  } catch (error) {
    throw isSystemError(error)
      ? new HgError("abort", `${reasonOf(error)}: '${path}'`, { cause: error })
      : error;
  }
}

function beside(file: string, name: string): string {
  return isAbsolute(name) ? name : join(dirname(file), name);
}

class MapReader {
  readonly entries = new Map<string, Entry>();
  readonly aliases = new Map<string, string>();

  constructor(private readonly ui: Ui) {}

  read(path: string, readers: readonly string[]): void {
    const absolute = resolve(this.ui.cwd, path);
    if (readers.includes(absolute)) throw new HgError("abort", `style '${path}' includes itself`);
    for (const statement of parseHgrc(readTemplateFile(this.ui, path), path)) {
      if (statement.kind === "include") this.include(path, statement.path, [...readers, absolute]);
      else if (statement.kind === "section") continue;
      else if (statement.section === "templatealias") {
        if (statement.kind === "set") this.aliases.set(statement.name, statement.value);
        else this.aliases.delete(statement.name);
      } else if (statement.section === "" || statement.section === "templates") {
        if (statement.kind === "unset") this.entries.delete(statement.name);
        else
          this.entries.set(statement.name, {
            value: statement.value,
            location: `${path}:${statement.lastLine}`,
          });
      }
    }
  }

  private include(from: string, written: string, readers: readonly string[]): void {
    const name = expandPath(written, this.ui.env);
    if (statIfExists(resolve(this.ui.cwd, beside(from, name)))?.isFile())
      this.read(beside(from, name), readers);
    else if (name.startsWith("map-")) {
      const { entries = {}, aliases = {} } = builtInStyle(name) ?? {};
      for (const [key, value] of Object.entries(entries)) this.entries.set(key, { value });
      for (const [key, value] of Object.entries(aliases)) this.aliases.set(key, value);
    }
  }
}

function templateOf(ui: Ui, path: string, { value, location }: Entry): string | (() => string) {
  if (location === undefined) return value;
  if (value === "") throw new HgError("parse", "missing value", { location });
  if (!/^['"]/.test(value)) return () => readTemplateFile(ui, beside(path, value));
  if (value.length < 2 || !value.endsWith(value[0]))
    throw new HgError("parse", "unmatched quotes", { location });
  return value.slice(1, -1);
}

/** Reads a built-in style, or else a map file together with the one that its `__base__` names. */
export function readStyle(ui: Ui, path: string, readers: readonly string[] = []): TemplateSet {
  const builtIn = builtInStyle(path);
  if (builtIn)
    return {
      templates: new Map(Object.entries(builtIn.entries)),
      aliases: Object.entries(builtIn.aliases ?? {}),
    };
  const absolute = resolve(ui.cwd, path);
  if (!statIfExists(absolute))
    throw new HgError("abort", `style '${path}' not found`, { hint: availableStyles() });
  const reader = new MapReader(ui);
  reader.read(path, readers);

  const baseName = reader.entries.get("__base__")?.value;
  reader.entries.delete("__base__");
  const basePath = baseName && resolve(dirname(absolute), baseName);
  const isBuiltInBase = basePath && !statIfExists(basePath) && builtInStyle(baseName);
  const base = basePath
    ? readStyle(ui, isBuiltInBase ? baseName : basePath, [...readers, absolute])
    : undefined;
  const own = [...reader.entries].map(([name, entry]) => [name, templateOf(ui, path, entry)] as const);
  return {
    templates: new Map([...(base?.templates ?? []), ...own]),
    aliases: [...(base?.aliases ?? []), ...reader.aliases],
  };
}
