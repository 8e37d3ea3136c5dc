import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { expandPath } from "@amalgam/base/platform/expand-path";
import { dirname, isAbsolute, resolve } from "@amalgam/base/platform/paths";
import { splitOnce } from "@amalgam/base/strings";
import { FORMER_NAMES } from "./items/patterns.ts";
import { KnownItems } from "./known-items.ts";
import { isDroppedWhenPlain } from "./plain.ts";
import type { FileStatement, Surroundings } from "./read-file.ts";
import { type Setting, Settings } from "./settings.ts";
import { parseBoolean, parseByteCount, parseInteger, parseList, parseNumber } from "./values.ts";

export type ConfigValue = string | boolean | number;

/** Changes by `section.name`. Undefined unsets an item. */
export type Overrides = Readonly<Record<string, ConfigValue | undefined>>;

/** Outranks every file. */
const OVERRIDE_LEVEL = Number.MAX_SAFE_INTEGER;

function asText(value: ConfigValue): string {
  if (typeof value === "boolean") return value ? "True" : "False";
  return String(value);
}

/**
 * The settings in force. An item that is not set takes the getter's `fallback` if there is one, and
 * otherwise Mercurial's default. `new Config()` has only defaults; load.ts reads the files.
 */
export class Config {
  /** The files that were looked for, in order. */
  readonly files: string[] = [];
  /** Grows with every change, so that what is derived from the settings can be kept until then. */
  version = 0;
  private level = 0;

  constructor(
    readonly surroundings: Surroundings = { env: {}, cwd: "/" },
    readonly known = new KnownItems(),
    private readonly trusted = new Settings(),
    private readonly everything = new Settings(),
    private readonly overrides = new Settings(),
  ) {}

  /** An independent copy, such as for one repository or one request. */
  copy(surroundings = this.surroundings): Config {
    const layers = [this.trusted.copy(), this.everything.copy(), this.overrides.copy()] as const;
    const copy = new Config(surroundings, this.known.copy(), ...layers);
    copy.files.push(...this.files);
    copy.level = this.level;
    return copy;
  }

  /** A view that also has what untrusted files say. Only for items that cannot run or reveal anything. */
  get untrusted(): Config {
    return new Config(this.surroundings, this.known, this.everything, this.everything, this.overrides);
  }

  /** Whether the item is set, as opposed to having a default. */
  has(section: string, name: string): boolean {
    return this.setting(section, name) !== undefined;
  }

  /** Unlike `hasSection`, a heading with nothing under it counts. */
  hasHeading(section: string): boolean {
    return this.trusted.sections.has(section);
  }

  hasSection(section: string): boolean {
    return Boolean(this.trusted.sections.get(section)?.size);
  }

  string(section: string, name: string): string | undefined;
  string(section: string, name: string, fallback: string): string;
  string(section: string, name: string, fallback?: string): string | undefined;
  string(section: string, name: string, fallback?: string): string | undefined {
    const value = this.setting(section, name)?.value ?? fallback ?? this.known.find(section, name)?.default;
    if (value === undefined) return undefined;
    return typeof value === "object" ? value.join(" ") : asText(value);
  }

  /** False when the item is unset and has no default. */
  boolean(section: string, name: string, fallback?: boolean): boolean {
    return this.parsed(section, name, fallback, parseBoolean, "boolean") ?? false;
  }

  /** Undefined when the item is unset and has no default. */
  optionalBoolean(section: string, name: string): boolean | undefined {
    return this.parsed(section, name, undefined, parseBoolean, "boolean");
  }

  integer(section: string, name: string): number | undefined;
  integer(section: string, name: string, fallback: number): number;
  integer(section: string, name: string, fallback?: number): number | undefined {
    return this.parsed(section, name, fallback, parseInteger, "valid integer");
  }

  number(section: string, name: string): number | undefined;
  number(section: string, name: string, fallback: number): number;
  number(section: string, name: string, fallback?: number): number | undefined {
    return this.parsed(section, name, fallback, parseNumber, "valid float");
  }

  /** A size such as `10MB`, in bytes. 0 when the item is unset and has no default. */
  bytes(section: string, name: string, fallback?: number): number {
    return this.parsed(section, name, fallback, parseByteCount, "byte quantity") ?? 0;
  }

  list(section: string, name: string, fallback?: readonly string[]): string[] {
    if (fallback && !this.has(section, name)) return [...fallback];
    return parseList(this.string(section, name) ?? "");
  }

  /** A path with `~` and variables expanded. A relative one starts from the file that sets it. */
  path(section: string, name: string, fallback?: string): string | undefined {
    const value = this.string(section, name, fallback);
    if (!value) return value;
    const path = expandPath(value, this.surroundings.env);
    if (isAbsolute(path) || path.includes("://")) return path;
    return resolve(this.folderOfFile(section, name) ?? this.surroundings.cwd, path);
  }

  /** A section's names and values, in the order in which they were set. Sub-options (`name:sub`) included. */
  items(section: string): [name: string, value: string][] {
    return [...(this.trusted.sections.get(section) ?? [])].map(([name, { value }]) => [name, value]);
  }

  /** The names of the sections that have items, sorted. */
  sections(): string[] {
    return sortedText(this.trusted.sections.keys()).filter((section) => this.hasSection(section));
  }

  /** The items `name:sub`, by `sub`. */
  subOptions(section: string, name: string): Map<string, string> {
    const prefix = `${name}:`;
    const items = this.items(section).filter(([key]) => key.startsWith(prefix));
    return new Map(items.map(([key, value]) => [key.slice(prefix.length), value]));
  }

  /** Where an item was set, such as `/home/alice/.hgrc:3` or `--config`. Empty if that is unknown. */
  source(section: string, name: string): string {
    return this.setting(section, name)?.source ?? "";
  }

  /** The items that `--config` has set, by `section.name`. */
  fromCommandLine(): Record<string, string> {
    const itemsOf = (section: string) =>
      this.items(section)
        .filter(([name]) => this.source(section, name) === "--config")
        .map(([name, value]) => [`${section}.${name}`, value]);
    return Object.fromEntries(this.sections().flatMap(itemsOf));
  }

  /** The absolute folder of the file that sets an item, if a file does. */
  folderOfFile(section: string, name: string): string | undefined {
    const file = /^(.*):\d+$/s.exec(this.source(section, name))?.[1];
    return file === undefined ? undefined : dirname(resolve(this.surroundings.cwd, file));
  }

  /** Where a relative location in `[paths]` starts: the repository for its own hgrc, home for other files. */
  baseFolder(section: string, name: string): string {
    return this.setting(section, name)?.baseFolder ?? this.surroundings.cwd;
  }

  /** Sets an item above every file, those read later included. Undefined unsets it. */
  set(section: string, name: string, value: ConfigValue | undefined, source = ""): void {
    const origin = { source, level: OVERRIDE_LEVEL, baseFolder: this.surroundings.cwd };
    const setting = value === undefined ? undefined : { ...origin, value: asText(value) };
    for (const layer of this.layers()) layer.set(section, name, setting);
    this.version++;
  }

  setAll(overrides: Overrides, source = ""): void {
    for (const [key, value] of Object.entries(overrides)) {
      const [section, name = ""] = splitOnce(key, ".");
      this.set(section, name, value, source);
    }
  }

  /** Runs `action` with some items changed. If it gives a promise, they stay changed until that settles. */
  withOverrides<Result>(overrides: Overrides, action: () => Result, source = ""): Result {
    const undoSteps = Object.entries(overrides).flatMap(([key, value]) => {
      const [section, name = ""] = splitOnce(key, ".");
      const steps = this.layers().map((layer) => {
        const before = layer.get(section, name);
        return () => layer.set(section, name, before);
      });
      this.set(section, name, value, source);
      return steps;
    });
    const restore = () => {
      for (const undo of undoSteps) undo();
      this.version++;
    };
    let pending = false;
    try {
      const result = action();
      if (!(result instanceof Promise)) return result;
      pending = true;
      return result.finally(restore) as Result;
    } finally {
      if (!pending) restore();
    }
  }

  /** Sets an item as a file would: a file that is read later replaces it. */
  addSetting(section: string, name: string, value: string, source: string): void {
    const setting = { value, source, level: this.level, baseFolder: this.surroundings.cwd };
    for (const layer of [this.trusted, this.everything]) layer.set(section, name, setting);
    this.version++;
  }

  /** Applies what a file says, beneath the items given to `set`. */
  addFile(statements: readonly FileStatement[], baseFolder = this.surroundings.cwd, trusted = true): void {
    const layers = trusted ? [this.trusted, this.everything] : [this.everything];
    let file: string | undefined;
    this.version++;
    for (const statement of statements) {
      if (statement.file !== file) this.level++;
      file = statement.file;
      if (statement.kind === "section" && trusted) this.trusted.open(statement.section);
      if (statement.kind !== "set" && statement.kind !== "unset") continue;
      const { section, name } = statement;
      if (isDroppedWhenPlain(this.surroundings.env, section, name)) continue;
      const setting =
        statement.kind === "set"
          ? { value: statement.value, source: `${file}:${statement.lastLine}`, level: this.level, baseFolder }
          : undefined;
      for (const layer of layers) layer.set(section, name, setting);
    }
    for (const [section, name, setting] of this.overrides) {
      for (const layer of layers) layer.set(section, name, setting);
    }
  }

  private layers(): Settings[] {
    return [this.trusted, this.everything, this.overrides];
  }

  private setting(section: string, name: string): Setting | undefined {
    const current = this.trusted.get(section, name);
    const formerName = FORMER_NAMES[`${section}.${name}`];
    const former = formerName && this.trusted.get(...formerName);
    return former && (!current || former.level > current.level) ? former : current;
  }

  private parsed<Value>(
    section: string,
    name: string,
    fallback: Value | undefined,
    parse: (text: string) => Value | undefined,
    typeName: string,
  ): Value | undefined {
    if (fallback !== undefined && !this.has(section, name)) return fallback;
    const text = this.string(section, name);
    if (text === undefined) return undefined;
    const value = parse(text);
    if (value !== undefined) return value;
    throw new HgError("config", `${section}.${name} is not a ${typeName} ('${text}')`);
  }
}
