import type { OptionTable } from "@amalgam/api/interfaces/options";
import { sortedText } from "@amalgam/base/bytes";
import { invocables } from "@amalgam/dispatch/calls/aliases";
import { factsOf } from "@amalgam/dispatch/help/command-help";
import { flagName } from "@amalgam/dispatch/options/flag-name";
import { GLOBAL_OPTIONS } from "@amalgam/dispatch/options/global-options";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "list the commands that start with a prefix, or a command's options",
  usage: "[-o] CMD",
  options: { options: { short: "o", type: "boolean", help: "list the command's options" } },
  repository: "none",
  arguments: { max: 1 },
  async run({ ui, session: { plugins }, options, args: [typed = ""] }) {
    const table = invocables(plugins);
    if (options.options) {
      const own = typed ? (await factsOf(table.find(typed), plugins)).options : {};
      const all: OptionTable = { ...GLOBAL_OPTIONS, ...own };
      for (const [key, { short, advanced }] of Object.entries(all)) {
        if (!advanced || key in GLOBAL_OPTIONS) ui.write(`${short ? `-${short}\n` : ""}--${flagName(key)}\n`);
      }
      return;
    }
    const lines = [...table.matching(typed)].map(([name, entry]) =>
      ui.verbose ? [entry.name, ...entry.aliases].join(" ") : name,
    );
    ui.write(`${sortedText(lines).join("\n")}\n`);
  },
});
