import { HgError } from "@amalgam/base/errors";
import { checkDirstate } from "@amalgam/repo/working-copy/check-dirstate";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "compare the list of tracked files with the working copy's parent",
  arguments: { max: 0 },
  run({ repo }) {
    if (checkDirstate(repo) > 0)
      throw new HgError("abort", "dirstate inconsistent with current parent's manifest");
  },
});
