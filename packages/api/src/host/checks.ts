// An extension in plain JavaScript has had no type checker, so its mistakes are caught as it registers.
import type { ConfigItem } from "../interfaces/config.ts";
import type { UnfinishedState } from "../interfaces/host.ts";
import type { OptionTable } from "../interfaces/options.ts";

const OPTION_TYPES = ["boolean", "string", "integer", "list"];

export function checkName(name: unknown, what: string): void {
  if (typeof name !== "string" || !/^[^\s-]\S*$/.test(name)) {
    throw new Error(`a ${what} needs a name without spaces, not ${JSON.stringify(name)}`);
  }
}

export function checkOptions(options: OptionTable): void {
  const letters = new Map<string | undefined, string>();
  for (const [key, { type, short }] of Object.entries(options)) {
    checkName(key, "option");
    if (!OPTION_TYPES.includes(type))
      throw new Error(`option '${key}' needs a type: ${OPTION_TYPES.join(", ")}`);
    if (short !== undefined && !/^[^-]$/.test(short)) {
      throw new Error(`the short form of option '${key}' must be one character, without a dash`);
    }
    if (short && letters.has(short))
      throw new Error(`options '${letters.get(short)}' and '${key}' both use -${short}`);
    letters.set(short, key);
  }
}

export function checkCommand(command: { name: string; options?: OptionTable; run?: unknown }): void {
  checkName(command.name, "command");
  if (typeof command.run !== "function") throw new Error(`command '${command.name}' has no run() function`);
  checkOptions(command.options ?? {});
}

export function checkConfigItem({ section, name }: ConfigItem): void {
  if (typeof section !== "string" || typeof name !== "string")
    throw new Error("a setting needs a section and a name");
}

export function checkTest<Test>(test: Test): Test {
  if (typeof test !== "function")
    throw new TypeError("matcher() must give a function that tests each candidate");
  return test;
}

export function checkState({ name, file }: UnfinishedState): void {
  checkName(name, "unfinished state");
  if (
    typeof file !== "string" ||
    file.split("/").some((part) => part === "" || part === "." || part === "..")
  ) {
    throw new Error(`unfinished state '${name}' needs a file: a relative path inside .hg`);
  }
}
