// This machine's code pages. They are looked up only when some text is not ASCII.
import { decodePage, encodePage, isPlainText } from "./code-page.ts";
import { chosenPage } from "./process-wide.ts";
import { queryRegistry } from "./registry.ts";

const PAGES_KEY = "HKLM\\SYSTEM\\CurrentControlSet\\Control\\Nls\\CodePage";
const WESTERN_PAGES = { ACP: 1252, OEMCP: 437 };

/** A page cannot change before Windows restarts, so the process keeps the answer. */
function pageNamed(name: keyof typeof WESTERN_PAGES): number {
  const key = Symbol.for(`amalgam-hg.${name}`);
  if (!Reflect.has(process, key))
    Reflect.set(process, key, Number(queryRegistry(PAGES_KEY, name)) || WESTERN_PAGES[name]);
  return Reflect.get(process, key);
}

export function systemPage(): number {
  return chosenPage() ?? pageNamed("ACP");
}

export function toCharacters(text: string): string {
  return isPlainText(text) ? text : decodePage(text, systemPage());
}

export function fromCharacters(characters: string): string {
  return isPlainText(characters) ? characters : encodePage(characters, systemPage());
}

/** What was typed at a console, or printed by one of Windows' own programs, as our text. */
export function fromConsoleText(text: string): string {
  return isPlainText(text) ? text : fromCharacters(decodePage(text, pageNamed("OEMCP")));
}

/** Makes a function of characters work on our text, where the second byte of a character may look like `\`. */
export function onCharacters<Texts extends string[]>(change: (...texts: Texts) => string) {
  return (...texts: Texts): string => fromCharacters(change(...(texts.map(toCharacters) as Texts)));
}
