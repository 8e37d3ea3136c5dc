import { defineCommand } from "amalgam-hg";
import { overwriteSelection, patternOptions } from "./selection.ts";

export default defineCommand({
  name: "kwexpand",
  summary: "fill in the keywords of the working copy's files",
  description:
    "Run this after turning keywords on or changing them. The files must have no uncommitted changes.",
  usage: "[OPTION]... [FILE]...",
  options: patternOptions,
  run: (call) => overwriteSelection(call, "expanding"),
});
