import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "ask a question, and show the answer",
  usage: "[-p TEXT]",
  options: { prompt: { short: "p", type: "string", valueName: "TEXT", help: "the question" } },
  repository: "none",
  arguments: { max: 0 },
  run({ ui, options }) {
    const answer = ui.prompt(options.prompt ?? "", "y");
    ui.write(`response: ${answer}\n`);
  },
});
