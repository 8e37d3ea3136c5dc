import { formatDate, formatStoredDate, parseDate, parseDateRange } from "@amalgam/base/dates";
import { defineBuiltin } from "../definition/define.ts";

export default defineBuiltin({
  summary: "show how a date is understood, and whether it is in a range",
  usage: "[-e] DATE [RANGE]",
  options: { extended: { short: "e", type: "boolean", help: "also accept a year or a month alone" } },
  arguments: { min: 1, max: 2 },
  repository: "none",
  run({ ui, options, args: [text, range] }) {
    const date = parseDate(text, ui.env, options);
    ui.write(`internal: ${formatStoredDate(date)}\nstandard: ${formatDate(date)}\n`);
    if (range) ui.write(`match: ${parseDateRange(range, ui.env)(date.time) ? "True" : "False"}\n`);
  },
});
