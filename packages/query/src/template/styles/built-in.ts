import { changelogStyle } from "./changelog.ts";
import { compactStyle } from "./compact.ts";
import { headedStyle } from "./headed.ts";
import type { Style } from "./style.ts";
import { xmlStyle } from "./xml.ts";

const STYLES = new Map<string, () => Style>([
  ["bisect", () => headedStyle("bisect")],
  ["changelog", () => changelogStyle()],
  ["compact", () => compactStyle()],
  ["default", () => headedStyle()],
  ["phases", () => headedStyle("phases")],
  ["show", () => headedStyle()],
  ["status", () => headedStyle("status")],
  ["xml", () => xmlStyle()],
]);

/** A style by its name, or by that of the map file in which Mercurial keeps it. */
export function builtInStyle(name: string): Style | undefined {
  return STYLES.get(name.replace(/^map-cmdline\./, ""))?.();
}

export function availableStyles(): string {
  return `available styles: ${[...STYLES.keys()].join(", ")}`;
}
