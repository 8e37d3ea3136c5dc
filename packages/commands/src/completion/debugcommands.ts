import { flagName } from "@amalgam/dispatch/options/flag-name";
import { defineBuiltin } from "../definition/define.ts";
import { commandCatalog } from "../help/command-catalog.ts";

export default defineBuiltin({
  summary: "list every command with its options",
  repository: "none",
  arguments: { max: 0 },
  async run({ ui, session }) {
    for (const { name, options } of await commandCatalog(session.plugins)) {
      ui.write(`${name}: ${Object.keys(options).map(flagName).join(", ")}\n`);
    }
  },
});
