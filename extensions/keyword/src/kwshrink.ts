import { defineCommand } from "amalgam-hg";
import { overwriteSelection, patternOptions } from "./selection.ts";

export default defineCommand({
  name: "kwshrink",
  summary: "make the keywords of the working copy's files bare again",
  description:
    "Run this before turning keywords off or changing them. The files must have no uncommitted changes.",
  usage: "[OPTION]... [FILE]...",
  options: patternOptions,
  run: (call) => overwriteSelection(call, "shrinking"),
});
