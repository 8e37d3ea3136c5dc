import { defineBuiltin } from "../definition/define.ts";
import { copyOptions, runCopy } from "./copying.ts";

export default defineBuiltin({
  summary: "move files, and record where they came from",
  description: `A rename is a copy whose source is removed. Several sources need a directory as their destination.

--after records renames that were made by other means. --forget drops the record for the named files, and
does not bring their sources back.

Exits with 1 if any file could not be moved.`,
  usage: "[OPTION]... SOURCE... DEST",
  options: copyOptions("rename"),
  run: (call) => runCopy(call, "rename"),
});
