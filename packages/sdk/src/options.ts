import type { BooleanOption, OptionTable, StringOption } from "@amalgam/api/interfaces/options";
import { atMostOneOf as checked } from "@amalgam/commands/definition/option-checks";
import {
  authorshipOptions,
  currentAuthorshipOptions,
  messageOptions,
} from "@amalgam/commands/definition/option-groups";
import { flagName } from "@amalgam/dispatch/options/flag-name";

/** The options that `repo.parseCommitFlags` reads. Spread them into a command's own, or pick some. */
export const COMMIT_FLAGS: Readonly<
  Record<"message" | "logfile" | "date" | "user", StringOption> &
    Record<"currentdate" | "currentuser", BooleanOption>
> = { ...messageOptions, ...authorshipOptions, ...currentAuthorshipOptions };

/** Gives the one of these options that is in use, if any. Two together are refused in Mercurial's words. */
export function atMostOneOf<Values, Name extends keyof Values & string>(
  options: Values,
  ...names: Name[]
): Name | undefined {
  return checked(options, ...names);
}

/** Spells the table's options as they would be typed, to pass them on with `runCommand`. */
export function optionWords(table: OptionTable, values: Readonly<Record<string, unknown>>): string[] {
  return Object.keys(table).flatMap((key) => {
    const value = values[key];
    const flag = flagName(key);
    if (value === true) return `--${flag}`;
    if (value === false) return flag.startsWith("no-") ? `--${flag.slice("no-".length)}` : `--no-${flag}`;
    return [value ?? []].flat().map((each) => `--${flag}=${each}`);
  });
}
