// Where the selector is shown and gets its keys: the terminal, or the file that `experimental.crecordtest` names.
import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { readFile } from "@amalgam/base/platform/files";
import { resolve } from "@amalgam/base/platform/paths";
import { openScreen, type ScreenLine, type ScreenSize } from "@amalgam/base/screen";
import { isSystemError } from "@amalgam/base/system-errors";
import type { Keyboard, Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";

export interface Display {
  /** Whether the keys come from a file, which answers no questions. */
  readonly isScripted: boolean;
  /** Shows a view, at whatever size the terminal comes to have, until a key is pressed. */
  ask(view: (size: ScreenSize) => readonly ScreenLine[]): string;
  /** Puts the terminal back as it was, until the next `ask`. */
  release(): void;
}

const INTERFACES = ["text", "curses"];
const SCRIPTED_KEYS: Readonly<Record<string, string>> = {
  KEY_UP: "up",
  KEY_DOWN: "down",
  KEY_LEFT: "left",
  KEY_RIGHT: "right",
  KEY_SLEFT: "shift-left",
  KEY_PPAGE: "pageup",
  KEY_NPAGE: "pagedown",
  KEY_ENTER: "enter",
};

function wantsFullScreen(ui: Ui, config: Config): boolean {
  if (!ui.interactive || ui.plain() || ui.env.TERM === "dumb") return false;
  const [general, own] = ["interface", "interface.chunkselector"].map((name) => config.string("ui", name));
  const isInvalid = (value: string | undefined) => value !== undefined && !INTERFACES.includes(value);
  const chosen = [own, general].find((value) => INTERFACES.includes(value ?? "")) ?? "text";
  const using = ` (using ${chosen})`;
  if (isInvalid(general)) ui.warn(`invalid value for ui.interface: ${general}${own ? "" : using}\n`);
  if (isInvalid(own)) ui.warn(`invalid value for ui.interface.chunkselector: ${own}${using}\n`);
  return chosen === "curses";
}

function scriptedDisplay(path: string): Display {
  const keys = toText(readFile(path)).split(/\r?\n/);
  return {
    isScripted: true,
    ask() {
      const key = keys.shift();
      if (key === undefined) throw new HgError("abort", `${path} ends before the selection is confirmed`);
      return SCRIPTED_KEYS[key] ?? key;
    },
    release() {},
  };
}

function takeTerminal(ui: Ui, keyboard: Keyboard) {
  const allowInterrupts = ui.holdInterrupts?.();
  const screen = openScreen(ui);
  const giveBack = () => {
    try {
      screen.close();
    } catch (error) {
      // A terminal that has gone needs no tidying, and reading from it has reported that.
      if (!isSystemError(error, "EIO", "ENXIO")) throw error;
    } finally {
      keyboard.close();
      allowInterrupts?.();
    }
  };
  return { keyboard, screen, giveBack };
}

function terminalDisplay(ui: Ui): Display | undefined {
  const first = ui.openKeyboard?.();
  if (!first) return undefined;
  ui.status("starting interactive selection\n");
  let taken: ReturnType<typeof takeTerminal> | undefined = takeTerminal(ui, first);
  return {
    isScripted: false,
    ask(view) {
      const keyboard = taken?.keyboard ?? ui.openKeyboard?.();
      if (!keyboard) throw new HgError("abort", "the terminal was closed");
      taken ??= takeTerminal(ui, keyboard);
      for (;;) {
        taken.screen.draw(view(keyboard.size), keyboard.size);
        const key = keyboard.nextKey();
        if (key !== "resize") return key;
      }
    },
    release() {
      const held = taken;
      taken = undefined;
      held?.giveBack();
    },
  };
}

/** Undefined if the user has not asked for the full-screen selector, or has no terminal for it. */
export function openDisplay(ui: Ui, config: Config): Display | undefined {
  if (!wantsFullScreen(ui, config)) return undefined;
  const script = config.string("experimental", "crecordtest");
  return script ? scriptedDisplay(resolve(ui.cwd, script)) : terminalDisplay(ui);
}
