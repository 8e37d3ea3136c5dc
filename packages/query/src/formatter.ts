import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import type { Fields } from "./fields.ts";
import type { Queries } from "./queries.ts";

/** A command's call has this shape. */
export interface FormatterContext {
  readonly ui: Ui;
  readonly config: Config;
  readonly queries?: Queries;
}

export interface ItemOptions {
  /** What is shown without `-T`: text, or a function that writes it. */
  readonly plain?: string | (() => void);
  /** The revision that template keywords such as `{desc}` speak of. With a `path` field, `{size}` works too. */
  readonly rev?: number;
}

/** Shows a command's results plainly, as JSON or CBOR, or through a template. */
export interface Formatter {
  /** Whether there is no `-T`. Other output shows full hashes and every field, whatever the verbosity. */
  readonly isPlain: boolean;
  /** Whether the template names this field, for those that are left out unless asked for. */
  wants(field: string): boolean;
  item(fields: Fields, options?: ItemOptions): void;
  /** Closes the list. It must be called, even if there were no items. */
  end(): void;
}

/**
 * @param topic The entry to use from a style, usually the command's name.
 * @param template The value of `-T`.
 * @param write Where output other than `plain` goes, if not to the user.
 */
export function createFormatter(
  { ui }: FormatterContext,
  _topic: string,
  _template: string | undefined,
  _write?: (text: string) => void,
): Formatter {
  return {
    isPlain: true,
    wants: () => false,
    item: (_fields, { plain } = {}) => (typeof plain === "string" ? ui.write(plain) : plain?.()),
    end() {},
  };
}
