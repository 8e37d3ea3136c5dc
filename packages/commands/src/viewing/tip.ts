import { printChangesets } from "@amalgam/query/log/changeset-printer";
import { defineBuiltin } from "../definition/define.ts";
import { changesetTemplateOptions } from "./log-options.ts";

export default defineBuiltin({
  summary: "show the newest changeset",
  usage: "[-p] [-g]",
  description: "The tip is the changeset that was committed or pulled last. 'hg log -r tip' shows the same.",
  options: {
    patch: { short: "p", type: "boolean", help: "show its changes" },
    git: { short: "g", type: "boolean", help: "use git's extended diff format" },
    ...changesetTemplateOptions,
  },
  arguments: { max: 0 },
  run({ repo, queries, options }) {
    printChangesets(queries, [repo.tip.rev], options);
  },
});
