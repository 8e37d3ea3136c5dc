import { HgError } from "@amalgam/base/errors";
import { similarNames, suggestionOf } from "@amalgam/base/similar-names";
import { checkDirstate } from "@amalgam/repo/working-copy/check-dirstate";
import { defineBuiltin } from "../definition/define.ts";

const DIRSTATE_CHECK = "working-copy.dirstate";

export default defineBuiltin({
  summary: "run single checks of the repository",
  description: `The one check is ${DIRSTATE_CHECK}, also named by its group, working-copy. It compares the list of
tracked files with the working copy's parent, and takes no options.

Exits with 1 if it finds an error.`,
  options: {
    check: { short: "c", type: "list", valueName: "CHECK", help: "a check or a group of checks to run" },
    option: {
      short: "o",
      type: "list",
      valueName: "OPTION",
      help: "CHECK:NAME=VALUE, for a check that has options",
    },
  },
  arguments: { max: 0 },
  run({ repo, ui, options }) {
    if (options.check.length === 0) throw new HgError("input", "`checks` required");
    const unknown = options.check.find((name) => name !== DIRSTATE_CHECK && name !== "working-copy");
    if (unknown !== undefined) {
      const hint = suggestionOf(similarNames(unknown, [DIRSTATE_CHECK]));
      throw new HgError("input", `unknown check ${unknown}`, { hint });
    }
    if (options.option.length > 0) {
      throw new HgError("input", `invalid option '${options.option[0]}'`, {
        hint: `${DIRSTATE_CHECK} has no options`,
      });
    }
    ui.status(`running 1 checks\nrunning ${DIRSTATE_CHECK}\n`);
    const errors = checkDirstate(repo);
    if (errors > 0) ui.warn(`found ${errors} errors\n`);
    return errors > 0 ? 1 : 0;
  },
});
