import { defineBuiltin } from "../definition/define.ts";
import { copyOptions, runCopy } from "./copying.ts";

export default defineBuiltin({
  summary: "copy files, and record where the copies came from",
  description: `Several sources need a directory as their destination. The next commit records the copies, so that
history and merges can follow them.

--after records copies that were made by other means. --forget drops the record for the named files, which
stay tracked.

Exits with 1 if any file could not be copied.`,
  usage: "[OPTION]... (SOURCE... DEST | --forget DEST...)",
  options: copyOptions("copy"),
  run: (call) => runCopy(call, "copy"),
});
