export const FILE_OPTIONS = {
  include: { short: "I", type: "list", valueName: "PATTERN", help: "take only files that match" },
  exclude: { short: "X", type: "list", valueName: "PATTERN", help: "leave out files that match" },
} as const;

export const MESSAGE_OPTIONS = {
  edit: { short: "e", type: "boolean", help: "edit the message first" },
  message: { short: "m", type: "string", valueName: "TEXT", help: "the message" },
  logfile: { short: "l", type: "string", valueName: "FILE", help: "read the message from a file" },
} as const;

export const AUTHOR_OPTIONS = {
  user: { short: "u", type: "string", valueName: "USER", help: "record this author" },
  date: { short: "d", type: "string", valueName: "DATE", help: "record this date" },
} as const;

export const GIT_OPTION = {
  git: { short: "g", type: "boolean", help: "use the git format of diffs" },
} as const;

export const WHITESPACE_OPTIONS = {
  ignoreAllSpace: { short: "w", type: "boolean", help: "ignore all white space" },
  ignoreSpaceChange: { short: "b", type: "boolean", help: "ignore the amount of white space" },
  ignoreBlankLines: { short: "B", type: "boolean", help: "ignore changes to blank lines" },
  ignoreSpaceAtEol: { short: "Z", type: "boolean", help: "ignore white space at the ends of lines" },
} as const;
