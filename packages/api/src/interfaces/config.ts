/** The settings in force: every hgrc file, with `--config` on top. A value of the wrong type is an error. */
export interface Config {
  has(section: string, name: string): boolean;
  /** Even an empty one counts. Always there, except in settings that you make. */
  hasSection?(section: string): boolean;
  string(section: string, name: string): string | undefined;
  /** False when the item is unset and has no default. */
  boolean(section: string, name: string): boolean;
  integer(section: string, name: string): number | undefined;
  /** A size such as `2MB`, in bytes. Always there, except in settings that you make. */
  bytes?(section: string, name: string): number;
  /** With `~` and variables expanded. A relative one starts from the file that sets it. There when `bytes` is. */
  path?(section: string, name: string): string | undefined;
  list(section: string, name: string): string[];
  /** A section's names and values, in the order in which they were set. */
  items(section: string): [name: string, value: string][];
  /** Runs `action` with some items changed, given as `{ "section.name": "value" }`. */
  withOverrides<Result>(overrides: Readonly<Record<string, string>>, action: () => Result): Result;
}

interface ConfigItemOf<Type, Value> {
  readonly section: string;
  /** `*` stands for every name in the section. */
  readonly name: string;
  readonly type: Type;
  readonly default?: Value;
  /** What it is for, as `hg help config.SECTION` and `hg help -e EXTENSION` show it. */
  readonly help?: string;
}

/** A setting that an extension reads. Declaring it gives its default, and makes it known to `config --check`. */
export type ConfigItem =
  | ConfigItemOf<"string", string>
  | ConfigItemOf<"boolean", boolean>
  | ConfigItemOf<"integer", number>
  | ConfigItemOf<"list", readonly string[]>;
