// The order of the patches. The `series` file has a line for each, such as `fix.patch #+stable #-old`, and may have
// blank lines and comments, which every edit here keeps.
import { abort } from "./status.ts";

const GUARD = /\s?#([-+][^-+#\s][^#\s]*)/g;

const nameIn = (line: string) => line.split("#", 1)[0].trim();

export class Series {
  private listed: string[] | undefined;

  constructor(private text: readonly string[]) {}

  get lines(): readonly string[] {
    return this.text;
  }

  get names(): readonly string[] {
    this.listed ??= this.text.map(nameIn).filter((name) => name !== "");
    return this.listed;
  }

  has(name: string): boolean {
    return this.names.includes(name);
  }

  /** Each with its sign. */
  guardsOf(name: string): string[] {
    return Array.from((this.text[this.lineOf(name)] ?? "").matchAll(GUARD), ([, guard]) => guard);
  }

  setGuards(name: string, guards: readonly string[]): void {
    for (const guard of guards) {
      if (guard.length < 2) abort(`guard '${guard}' too short`);
      if (!/^[-+]/.test(guard)) abort(`guard '${guard}' starts with invalid char`);
      checkGuard(guard.slice(1));
    }
    this.edit(name, (line) => [line.replace(GUARD, "") + guards.map((guard) => ` #${guard}`).join("")]);
  }

  /** Puts it first if there is no `previous`, and last if that is not listed. */
  insertAfter(previous: string | undefined, name: string): void {
    const index = previous === undefined ? 0 : this.lineOf(previous) + 1 || this.text.length;
    this.replaceWith(this.text.toSpliced(index, 0, name));
  }

  moveBefore(name: string, next: string): void {
    const [from, to] = [this.lineOf(name), this.lineOf(next)];
    this.replaceWith(this.text.toSpliced(from, 1).toSpliced(to, 0, this.text[from]));
  }

  rename(name: string, newName: string): void {
    this.edit(name, (line) => [line.replace(name, () => newName)]);
  }

  remove(name: string): void {
    this.edit(name, () => []);
  }

  replaceWith(lines: readonly string[]): void {
    this.text = lines;
    this.listed = undefined;
  }

  private lineOf(name: string): number {
    return this.text.findIndex((line) => line.includes(name) && nameIn(line) === name);
  }

  private edit(name: string, change: (line: string) => string[]): void {
    const index = this.lineOf(name);
    if (index >= 0) this.replaceWith(this.text.toSpliced(index, 1, ...change(this.text[index])));
  }
}

/** The guard has no sign. */
export function checkGuard(guard: string): void {
  if (guard === "") abort("guard cannot be an empty string");
  if (/^[-+]/.test(guard)) abort(`guard '${guard}' starts with invalid character: '${guard[0]}'`);
  const [invalid] = /[#\s]/.exec(guard) ?? [];
  if (invalid) abort(`invalid character in guard '${guard}': '${invalid}'`);
}
