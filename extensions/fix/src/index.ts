import { defineExtension } from "amalgam-hg";

export default defineExtension({
  name: "fix",
  summary: "run formatters over changesets and the working copy",
  description: `A tool is a shell command that reads a file on its input and writes the fixed file. It runs in the root of the
working copy, several at a time:

  [fix]
  format:command = clang-format --assume-filename={rootpath}
  format:linerange = --lines={first}:{last}
  format:pattern = set:**.cpp or **.hpp

TOOL:command is a template with {rootpath} and {basename}. A file's name stays one word, inside quotes or not.

TOOL:pattern chooses the files, from the root. Both are required.

TOOL:linerange is added to the command for each run of changed lines, counted from 1. Such a tool is not run for a file
that has none, unless TOOL:skipclean is false.

TOOL:priority orders the tools of one file, the highest first. TOOL:enabled = false turns one off.

With TOOL:metadata, the output starts with a JSON value and a zero byte. The hook postfixfile gets those values for each
fixed file in HG_METADATA, with HG_REV and HG_PATH. The hook postfix gets all of them at the end, with HG_REPLACEMENTS and
HG_WDIRWRITTEN. If either hook fails, nothing is fixed.`,
  setup(host) {
    const section = "fix";
    host.configItems.add(
      {
        section,
        name: "maxfilesize",
        type: "string",
        default: "2MB",
        help: "Larger files are left alone, with a warning.",
      },
      {
        section,
        name: "failure",
        type: "string",
        default: "continue",
        help: "With 'abort', nothing is changed if any tool fails.",
      },
      {
        section,
        name: "extra-bin-paths",
        type: "list",
        help: "Folders that come before PATH, relative to the root.",
      },
      { section, name: "*", type: "string", help: "TOOL:command and the other settings of a tool." },
    );
    host.commands.addLazy({ name: "fix", load: () => import("./command.ts") });
  },
});
