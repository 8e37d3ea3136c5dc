import { NULL_REV } from "@amalgam/base/node-id";
import { defineBuiltin } from "../definition/define.ts";
import { chosenRevlog, revlogOptions } from "./revlog-choice.ts";

export default defineBuiltin({
  summary: "print a revlog's graph for Graphviz",
  usage: "-c|-m|FILE",
  options: revlogOptions,
  arguments: { max: 1 },
  repository: "optional",
  run(call) {
    const { ui, args } = call;
    const revlog = chosenRevlog(call, args[0]);
    ui.write("digraph G {\n");
    for (let rev = 0; rev < revlog.length; rev++) {
      ui.write(`\t${revlog.parent1(rev)} -> ${rev}\n`);
      if (revlog.parent2(rev) !== NULL_REV) ui.write(`\t${revlog.parent2(rev)} -> ${rev}\n`);
    }
    ui.write("}\n");
  },
});
