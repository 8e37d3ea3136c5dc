import { HgError } from "@amalgam/base/errors";
import { defineBuiltin } from "../definition/define.ts";
import { whitespaceFlags } from "../patches/diff-options.ts";
import { commitOptions, runCommit } from "./commit.ts";

const { interactive: _, ...sharedOptions } = commitOptions;

export default defineBuiltin({
  summary: "choose changes hunk by hunk, and commit them",
  usage: "[OPTION]... [FILE]...",
  description: `The same as "hg commit --interactive", and it can also overlook changes to white space. Answer ? to
any question for a list of the answers. What you leave out stays in the working copy.`,
  options: { ...sharedOptions, ...whitespaceFlags },
  inferRepository: true,
  run(call) {
    if (!call.ui.interactive) throw new HgError("abort", "running non-interactively, use commit instead");
    return runCommit({ ...call, options: { ...call.options, interactive: true } });
  },
});
