// The options of commands that show diffs. Their values can be handed to `diffOptionsFor` as they are.
import type { OptionTable } from "@amalgam/api/interfaces/options";

export const diffFormatOptions = {
  text: { short: "a", type: "boolean", help: "compare binary files as if they were text" },
  git: {
    short: "g",
    type: "boolean",
    help: "use git's format, which carries copies, modes and binary files",
  },
  binary: { type: "boolean", help: "include binary contents in git's format (the default)" },
  nodates: { type: "boolean", help: "leave the dates out of file headers" },
} as const satisfies OptionTable;

export const whitespaceFlags = {
  ignoreAllSpace: { short: "w", type: "boolean", help: "compare lines without their white space" },
  ignoreSpaceChange: {
    short: "b",
    type: "boolean",
    help: "treat any run of white space as equal to any other",
  },
  ignoreBlankLines: { short: "B", type: "boolean", help: "overlook blank lines that were added or removed" },
  ignoreSpaceAtEol: { short: "Z", type: "boolean", help: "overlook white space at the ends of lines" },
} as const satisfies OptionTable;

export const diffDisplayOptions = {
  noprefix: { type: "boolean", help: "write paths without a/ and b/" },
  showFunction: { short: "p", type: "boolean", help: "name the function around each hunk" },
  reverse: { type: "boolean", help: "swap the two sides" },
  ...whitespaceFlags,
  unified: {
    short: "U",
    type: "string",
    valueName: "NUM",
    help: "how many unchanged lines surround a change",
  },
  stat: { type: "boolean", help: "count the changed lines of each file instead" },
  root: { type: "string", valueName: "DIR", help: "show only this folder, with paths relative to it" },
} as const satisfies OptionTable;
