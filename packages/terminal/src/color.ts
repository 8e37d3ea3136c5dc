import { ANSI_MODES } from "@amalgam/base/platform/settings";
import { splitWords } from "@amalgam/base/strings";
import type { Config } from "@amalgam/config/config";
import { parseBoolean, parseList } from "@amalgam/config/values";
import { ansiEffects, type Effects, terminfoEffects } from "./color-effects.ts";
import { DEFAULT_STYLES } from "./color-styles.ts";

export interface Painter {
  readonly mode: string;
  paint(text: string, label: string): string;
}

/** Shows the labels themselves, for people who are choosing their colours. */
const LABEL_PAINTER: Painter = {
  mode: "debug",
  paint: (text, label) => (text.endsWith("\n") ? `[${label}|${text.slice(0, -1)}]\n` : `[${label}|${text}]`),
};

export class EffectPainter implements Painter {
  readonly styles = new Map(
    Object.entries(DEFAULT_STYLES).map(([label, style]) => [label, splitWords(style)]),
  );
  private readonly starts = new Map<string, string>();
  private readonly stop: string;

  constructor(
    readonly mode: string,
    readonly effects: Effects,
    config: Config,
    warn: (message: string) => void,
  ) {
    this.stop = effects.sequence([]);
    for (const { name, default: style } of config.known.declaredIn("color")) {
      if (typeof style === "string") this.styles.set(name, splitWords(style));
    }
    for (const [label, value] of config.items("color")) {
      if (!label.includes(".") || /^(color|terminfo)\./.test(label) || value === "") continue;
      const named = parseList(value);
      for (const effect of named.filter((name) => !effects.names.includes(name))) {
        warn(`ignoring unknown color/effect '${effect}' (configured in color.${label})\n`);
      }
      this.styles.set(label, named);
    }
  }

  paint(text: string, label: string): string {
    const start = this.startOf(label);
    if (start === "") return text;
    // Each line stands alone, for pagers. Text that is already painted in part gets our effects back after it.
    const paintLine = (line: string) => {
      const parts = line.split(this.stop).filter((part) => part !== "");
      return parts.map((part) => start + part + this.stop).join("");
    };
    return text.split("\n").map(paintLine).join("\n");
  }

  private startOf(label: string): string {
    let start = this.starts.get(label);
    if (start === undefined) {
      const effects = splitWords(label)
        .flatMap((word) => this.styles.get(word) ?? [word])
        .filter((effect) => this.effects.names.includes(effect));
      start = effects.length > 0 ? this.effects.sequence(effects) : "";
      this.starts.set(label, start);
    }
    return start;
  }
}

export interface ColorSituation {
  readonly formatted: boolean;
  readonly paged: boolean;
  warn(message: string): void;
}

/** How labels are shown under these settings. Undefined means that they have no effect. */
export function choosePainter(
  config: Config,
  { formatted, paged, warn }: ColorSituation,
): Painter | undefined {
  const choice = config.string("ui", "color", "auto");
  if (choice === "debug") return LABEL_PAINTER;
  if (choice !== "auto" && !parseBoolean(choice)) return undefined;
  const always = choice === "always" || (choice !== "auto" && config.source("ui", "color") === "--color");
  if (!always && (!formatted || config.surroundings.env.TERM === "dumb")) return undefined;
  const mode = (paged && config.string("color", "pagermode")) || config.string("color", "mode");
  if (ANSI_MODES.includes(mode ?? "")) return new EffectPainter("ansi", ansiEffects(), config, warn);
  if (mode === "debug") return LABEL_PAINTER;
  const effects = mode === "terminfo" ? terminfoEffects(config) : undefined;
  if (effects) return new EffectPainter("terminfo", effects, config, warn);
  if (parseBoolean(mode ?? "") !== false) warn(`warning: failed to set color mode to ${mode}\n`);
  return mode === "terminfo" ? new EffectPainter("ansi", ansiEffects(), config, warn) : undefined;
}
