import { defineBuiltin } from "../definition/define.ts";
import { dryRunOptions } from "../definition/option-groups.ts";
import { handleOperation } from "./operation.ts";

export default defineBuiltin({
  summary: "give up the operation that is waiting",
  description: `Ends an interrupted merge, graft, unshelve, rebase or histedit, or an extension's operation, and
puts things back as they were before it began.`,
  options: dryRunOptions,
  arguments: { max: 0 },
  run: ({ session, options }) => handleOperation(session, "abort", options.dryRun),
});
