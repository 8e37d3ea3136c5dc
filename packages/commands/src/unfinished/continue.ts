import { defineBuiltin } from "../definition/define.ts";
import { dryRunOptions } from "../definition/option-groups.ts";
import { handleOperation } from "./operation.ts";

export default defineBuiltin({
  summary: "go on with the operation that is waiting",
  description: `Resumes an interrupted graft, unshelve, rebase, histedit or transplant, or an extension's
operation, once you have dealt with what stopped it.`,
  options: dryRunOptions,
  arguments: { max: 0 },
  run: ({ session, options }) => handleOperation(session, "continue", options.dryRun),
});
