interface OptionBase {
  /** One letter, used after a single dash. */
  readonly short?: string;
  readonly help: string;
  /** Leaves the option out of help unless `--verbose` is given. */
  readonly advanced?: boolean;
}

interface ValueOption extends OptionBase {
  /** What help calls the value, such as `REV`. */
  readonly valueName?: string;
}

/** A flag, which `--no-name` turns off. Without a default it is undefined when neither form is given. */
export interface BooleanOption extends OptionBase {
  readonly type: "boolean";
  readonly default?: boolean;
}

export interface StringOption extends ValueOption {
  readonly type: "string";
  readonly default?: string;
}

export interface IntegerOption extends ValueOption {
  readonly type: "integer";
  readonly default?: number;
}

/** An option that may be repeated. Its value lists what was given, in order. */
export interface ListOption extends ValueOption {
  readonly type: "list";
}

export type OptionDefinition = BooleanOption | StringOption | IntegerOption | ListOption;

/** Options by name. The key `dryRun` is typed as `--dry-run`. */
export type OptionTable = Readonly<Record<string, OptionDefinition>>;

interface ValueTypes {
  boolean: boolean;
  string: string;
  integer: number;
  list: string[];
}

export type OptionValue<Option extends OptionDefinition> = Option extends
  | { type: "list" }
  | { default: unknown }
  ? ValueTypes[Option["type"]]
  : ValueTypes[Option["type"]] | undefined;

export type OptionValues<Options extends OptionTable> = {
  readonly [Name in keyof Options]: OptionValue<Options[Name]>;
};
