import { HgError } from "@amalgam/base/errors";
import { defineBuiltin } from "../definition/define.ts";
import { atMostOneOf } from "../definition/option-checks.ts";
import { Manual } from "./manual.ts";

export default defineBuiltin({
  summary: "show help for a command, a topic or an extension",
  usage: "[-eck] [TOPIC]",
  description: `Without an argument, lists the commands and the topics. A part of a topic has a name of its own,
such as config.hooks or revisions.ancestors.`,
  options: {
    extension: { short: "e", type: "boolean", help: "look only among the extensions" },
    command: { short: "c", type: "boolean", help: "look only among the commands" },
    keyword: { short: "k", type: "boolean", help: "list what mentions this word" },
    system: {
      short: "s",
      type: "list",
      valueName: "PLATFORM",
      advanced: true,
      help: "the platform; only unix has help",
    },
  },
  arguments: { max: 1 },
  repository: "none",
  async run({ ui, session, options, args: [name] }) {
    const other = options.system.find((platform) => !["unix", "linux", "darwin"].includes(platform));
    if (other) throw new HgError("input", `there is no help for the platform '${other}'`);
    const manual = new Manual(session);
    const only = atMostOneOf(options, "extension", "command", "keyword");
    const text = await (name === undefined ? manual.overview(only) : manual.lookUp(name, only));
    ui.page("help");
    ui.write(text);
  },
});
