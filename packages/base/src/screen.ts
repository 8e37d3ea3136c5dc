// Draws full-screen views.
import { truncateToColumns } from "./columns.ts";
import type { Encoding } from "./encoding.ts";
import type { Ui } from "./ui.ts";

/** Local text, with the SGR parameters that it is drawn in. */
export type ScreenLine = readonly [text: string, style?: string];

export interface ScreenSize {
  readonly columns: number;
  readonly rows: number;
}

export interface FullScreen {
  /** Paints the lines from the top, cut to the size, and clears the rest. */
  draw(lines: readonly ScreenLine[], size: ScreenSize): void;
  /** Brings back what the terminal showed before. */
  close(): void;
}

const ENTER = "\x1b[?1049h\x1b[?25l";
const LEAVE = "\x1b[?25h\x1b[?1049l";
const TAB = "    ";
/** Controls, marks that reorder text, and bytes that spell no character. */
const UNPRINTABLE = /[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\udc80-\udcff]/gu;

function spellOut(character: string): string {
  const code = character.charCodeAt(0);
  if (character === "\t") return TAB;
  if (code < 0x80) return `^${String.fromCharCode(code ^ 0x40)}`;
  return code >= 0xdc80 ? `\\x${(code & 0xff).toString(16)}` : `<U+${code.toString(16).padStart(4, "0")}>`;
}

/** The characters to show for local text. A message or a file must not be able to drive the terminal. */
export function printableCharacters(local: string, encoding: Encoding): string {
  return encoding.decode(local).replace(UNPRINTABLE, spellOut);
}

export function openScreen(ui: Pick<Ui, "write" | "flush" | "encoding">): FullScreen {
  const { encoding } = ui;
  ui.write(ENTER);
  return {
    draw(lines, { columns, rows }) {
      const painted = Array.from({ length: rows }, (_, row) => {
        const [text, style = ""] = lines[row] ?? [""];
        const printable = encoding.encode(printableCharacters(text, encoding));
        const shown = truncateToColumns(printable, columns, encoding, { ellipsis: "..." });
        return `\x1b[${row + 1};1H\x1b[2K\x1b[${style}m${shown}\x1b[m`;
      });
      ui.write(painted.join(""));
      ui.flush();
    },
    close() {
      ui.write(LEAVE);
      ui.flush();
    },
  };
}
