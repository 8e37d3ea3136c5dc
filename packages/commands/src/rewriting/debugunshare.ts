import { endShare } from "@amalgam/repo/repository/share";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "give a share its own copy of the history",
  description: "The phases, the obsolescence markers, and any shared bookmarks and settings are copied too.",
  arguments: { max: 0 },
  run: ({ repo }) => endShare(repo),
});
