import { type CommandCall, type Config, defineCommand, type OptionValues, platform } from "amalgam-hg";
import { compare } from "./compare.ts";
import { sidesFor } from "./sides.ts";
import { configuredProgram, configuredTool, type Tool } from "./tool.ts";

const sharedOptions = {
  option: { short: "o", type: "list", valueName: "OPT", help: "an argument for the program" },
  rev: { short: "r", type: "list", valueName: "REV", advanced: true, help: "one or both sides" },
  from: { type: "string", valueName: "REV1", help: "the old side" },
  to: { type: "string", valueName: "REV2", help: "the new side" },
  change: { short: "c", type: "string", valueName: "REV", help: "compare this changeset with its parent" },
  perFile: { type: "boolean", help: "run the program once for each file" },
  confirm: { type: "boolean", help: "with --per-file, ask before each" },
  patch: { type: "boolean", help: "compare the patches of the two changesets" },
  include: { short: "I", type: "list", valueName: "PATTERN", help: "act only on files that match" },
  exclude: { short: "X", type: "list", valueName: "PATTERN", help: "leave out files that match" },
  subrepos: { short: "S", type: "boolean", help: "include subrepositories" },
} as const;

const COMMON_HELP = `The sides are chosen as for "hg diff". The program gets two folders with copies of the files
that differ, or the two files if only one does. Changes that it makes to copies of working files are carried back.

Exits with 1 if anything differs.`;

function runTool(
  call: CommandCall<OptionValues<typeof sharedOptions>>,
  tool: Tool,
  extraArguments: readonly string[],
) {
  const { repo, options, args } = call;
  const sides = sidesFor(repo, options);
  const commandLine = [tool.commandLine, ...extraArguments.map(platform.shell.quote)].join(" ");
  return compare(call, { ...tool, commandLine }, sides, { ...options, patterns: args });
}

/** The command for an item of `[extdiff]`. */
export function toolCommand(name: string, settings: Config) {
  return defineCommand({
    name,
    summary: `compare revisions with '${configuredProgram(name, settings) || name}'`,
    usage: "[OPTION]... [FILE]...",
    description: COMMON_HELP,
    options: sharedOptions,
    run: (call) => runTool(call, configuredTool(name, call.config, call.ui), call.options.option),
  });
}

export default defineCommand({
  name: "extdiff",
  summary: "compare revisions with another program",
  usage: "[OPT]... [FILE]...",
  description: `Runs the --program, or "diff -Npru" without one. ${COMMON_HELP}`,
  options: {
    program: { short: "p", type: "string", valueName: "CMD", help: "the program to run" },
    ...sharedOptions,
  },
  run(call) {
    const { program, option } = call.options;
    const tool = { commandLine: platform.shell.quote(program || "diff"), isGraphical: false };
    return runTool(call, tool, program || option.length > 0 ? option : ["-Npru"]);
  },
});
