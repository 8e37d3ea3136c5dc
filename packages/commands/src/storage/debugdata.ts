import { HgError } from "@amalgam/base/errors";
import { defineBuiltin } from "../definition/define.ts";
import { chosenRevlog, revisionIn, revlogOptions } from "./revlog-choice.ts";

export default defineBuiltin({
  summary: "print a revision's text as it is stored",
  usage: "-c|-m|FILE REV",
  options: revlogOptions,
  arguments: { min: 1, max: 2 },
  repository: "optional",
  run(call) {
    const { ui, args, options } = call;
    const namesFile = !options.changelog && !options.manifest && !options.dir;
    if (namesFile && args.length < 2) throw new HgError("input", "no revision given");
    const revlog = chosenRevlog(call, args.length === 2 ? args[0] : undefined);
    ui.write(revlog.rawText(revisionIn(revlog, args[args.length - 1])));
  },
});
