import type { ErrorKind } from "./errors.ts";

const DETAILED_EXIT_CODES: Readonly<Record<ErrorKind, number>> = {
  abort: 255,
  input: 10,
  parse: 10,
  state: 20,
  config: 30,
  hook: 40,
  storage: 50,
  remote: 100,
  security: 150,
  intervention: 240,
  canceled: 250,
};

export function exitCodeOf(kind: ErrorKind, detailed: boolean): number {
  if (detailed) return DETAILED_EXIT_CODES[kind];
  return kind === "intervention" ? 1 : 255;
}
