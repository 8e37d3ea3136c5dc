// Options that several commands share. Spread them into a command's own: `{ ...patternOptions, rev: … }`.
import type { OptionTable } from "@amalgam/api/interfaces/options";

export const patternOptions = {
  include: { short: "I", type: "list", valueName: "PATTERN", help: "act only on files that match" },
  exclude: { short: "X", type: "list", valueName: "PATTERN", help: "leave out files that match" },
} as const satisfies OptionTable;

export const messageOptions = {
  message: { short: "m", type: "string", valueName: "TEXT", help: "the commit message" },
  logfile: { short: "l", type: "string", valueName: "FILE", help: "take the commit message from this file" },
} as const satisfies OptionTable;

export const authorshipOptions = {
  date: { short: "d", type: "string", valueName: "DATE", help: "the date to record" },
  user: { short: "u", type: "string", valueName: "USER", help: "the committer to record" },
} as const satisfies OptionTable;

export const currentAuthorshipOptions = {
  currentdate: { short: "D", type: "boolean", help: "record the present time as the date" },
  currentuser: { short: "U", type: "boolean", help: "record yourself as the committer" },
} as const satisfies OptionTable;

export const templateOptions = {
  template: { short: "T", type: "string", valueName: "TEMPLATE", help: "format the output with a template" },
} as const satisfies OptionTable;

export const dryRunOptions = {
  dryRun: { short: "n", type: "boolean", help: "say what would happen, and change nothing" },
} as const satisfies OptionTable;

export const mergeToolOptions = {
  tool: {
    short: "t",
    type: "string",
    valueName: "TOOL",
    help: "the merge tool for files that both sides changed",
  },
} as const satisfies OptionTable;

export const subrepositoryOptions = {
  subrepos: {
    short: "S",
    type: "boolean",
    advanced: true,
    help: "include subrepositories",
  },
} as const satisfies OptionTable;
