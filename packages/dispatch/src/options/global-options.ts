import type { OptionTable, OptionValues } from "@amalgam/api/interfaces/options";

/** The options that every command takes, before or after its name. */
export const GLOBAL_OPTIONS = {
  repository: {
    short: "R",
    type: "string",
    valueName: "REPO",
    help: "the repository or bundle file to work in",
  },
  cwd: { type: "string", valueName: "DIR", help: "run as if started in this folder" },
  noninteractive: { short: "y", type: "boolean", help: "ask nothing, and take every default answer" },
  quiet: { short: "q", type: "boolean", help: "print less" },
  verbose: { short: "v", type: "boolean", help: "print more" },
  color: { type: "string", valueName: "TYPE", help: "when to use color: always, auto, never or debug" },
  config: { type: "list", valueName: "CONFIG", help: "a setting for this run, as section.name=value" },
  configFile: { type: "list", valueName: "HGRC", help: "a file of settings for this run" },
  debug: { type: "boolean", help: "print details that help to find a fault" },
  debugger: { type: "boolean", advanced: true, help: "refused: use NODE_OPTIONS=--inspect-brk" },
  encoding: { type: "string", valueName: "ENCODE", help: "the encoding of what you type and read" },
  encodingmode: {
    type: "string",
    valueName: "MODE",
    help: "on undecodable input: strict, replace or ignore",
  },
  traceback: { type: "boolean", help: "show where an error was thrown" },
  time: { type: "boolean", help: "report how long the command took" },
  profile: { type: "boolean", help: "report the functions in which the time went" },
  version: { type: "boolean", help: "print the version and stop" },
  help: { short: "h", type: "boolean", help: "print help and stop" },
  hidden: { type: "boolean", help: "include hidden changesets" },
  pager: { type: "string", valueName: "TYPE", help: "when to use the pager: always, auto or never" },
} as const satisfies OptionTable;

export type GlobalOptions = OptionValues<typeof GLOBAL_OPTIONS>;
