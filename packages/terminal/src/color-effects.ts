// The control sequences that make each effect, for ANSI terminals and from the terminfo database.
import { toText } from "@amalgam/base/bytes";
import { runShell } from "@amalgam/base/platform/shell";
import type { Config } from "@amalgam/config/config";

export interface Effects {
  readonly names: readonly string[];
  /** Resets the terminal and then applies the effects. With none, it only resets. */
  sequence(effects: readonly string[]): string;
}

const COLORS = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];

export function ansiEffects(): Effects {
  const codes = new Map(Object.entries({ none: 0, bold: 1, dim: 2, italic: 3, underline: 4, inverse: 7 }));
  for (const [index, color] of COLORS.entries())
    codes.set(color, 30 + index).set(`${color}_background`, 40 + index);
  codes.set("purple_background", 45);
  return {
    names: [...codes.keys()],
    sequence: (effects) => `\x1b[${[0, ...effects.map((effect) => codes.get(effect))].join(";")}m`,
  };
}

const CAPABILITIES = {
  none: "sgr0",
  standout: "smso",
  underline: "smul",
  reverse: "rev",
  inverse: "rev",
  blink: "blink",
  dim: "dim",
  bold: "bold",
  invisible: "invis",
  italic: "sitm",
};

function itemsUnder(config: Config, prefix: string): [string, string][] {
  const items = config.items("color").filter(([name]) => name.startsWith(prefix));
  return items.map(([name, value]) => [name.slice(prefix.length), value]);
}

/** Undefined if the terminal is unknown or has no colours. `tput` reads the database for us. */
export function terminfoEffects(config: Config): Effects | undefined {
  const queries = new Map(Object.entries(CAPABILITIES));
  const custom = itemsUnder(config, "color.").map(
    ([name, value]) => [name, Number.parseInt(value, 10)] as const,
  );
  for (const [color, number] of [...COLORS.map((name, index) => [name, index] as const), ...custom]) {
    queries.set(color, `setaf ${number}`).set(`${color}_background`, `setab ${number}`);
  }
  const script = [...queries.values()].map((query) => `tput ${query} 2>/dev/null; echo`).join("; ");
  const answers = toText(runShell(script, config.surroundings.env, "/").output).split("\n");
  const sequences = new Map([...queries.keys()].map((name, index) => [name, answers[index]]));
  for (const [name, value] of itemsUnder(config, "terminfo."))
    sequences.set(name, value.replaceAll("\\E", "\x1b"));
  if (!sequences.get("red") || !sequences.get("red_background")) return undefined;
  return {
    names: [...sequences.keys()].filter((name) => sequences.get(name)),
    sequence: (effects) => ["none", ...effects].map((effect) => sequences.get(effect)).join(""),
  };
}
