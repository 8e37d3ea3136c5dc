import { endShare } from "@amalgam/repo/share";
import { defineBuiltin } from "../define.ts";

export default defineBuiltin({
  summary: "give a share its own copy of the history",
  description: "This is 'hg unshare', without the extension that gives it that name.",
  arguments: { max: 0 },
  run: ({ repo }) => endShare(repo),
});
