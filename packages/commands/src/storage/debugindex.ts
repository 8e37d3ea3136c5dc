import { shortId } from "@amalgam/base/node-id";
import { createFormatter } from "@amalgam/query/formatter";
import type { RevlogIndex } from "@amalgam/store/revlog/revlog-index";
import { defineBuiltin } from "../definition/define.ts";
import { templateOptions } from "../definition/option-groups.ts";
import { chosenRevlog, revlogOptions, tableRow } from "./revlog-choice.ts";

type Column = readonly [name: string, width: number, value: (rev: number) => string | number];

const ALWAYS_SHOWN = ["rev", "linkrev", "nodeid", "p1-nodeid", "p2-nodeid"];

/** Those with a fixed value belong to later revlog versions. */
function columnsOf(index: RevlogIndex, fullIds: boolean): Column[] {
  const id = (rev: number) => (fullIds ? index.id(rev) : shortId(index.id(rev)));
  const idWidth = fullIds ? 40 : 12;
  return [
    ["rev", 6, (rev) => rev],
    ["rank", 6, () => -1],
    ["linkrev", 7, (rev) => index.linkRev(rev)],
    ["nodeid", idWidth, id],
    ["p1-rev", 6, (rev) => index.parent1(rev)],
    ["p1-nodeid", idWidth, (rev) => id(index.parent1(rev))],
    ["p2-rev", 6, (rev) => index.parent2(rev)],
    ["p2-nodeid", idWidth, (rev) => id(index.parent2(rev))],
    ["full-size", 20, (rev) => index.rawLength(rev)],
    ["delta-base", 10, (rev) => index.base(rev)],
    ["flags", 5, (rev) => index.flags(rev)],
    ["comp-mode", 9, () => 2],
    ["data-offset", 20, (rev) => index.offset(rev)],
    ["chunk-size", 10, (rev) => index.storedLength(rev)],
    ["sd-comp-mode", 12, () => "inline"],
    ["sidedata-offset", 20, () => 0],
    ["sd-chunk-size", 13, () => 0],
  ];
}

export default defineBuiltin({
  summary: "list the entries of a revlog's index",
  usage: "-c|-m|FILE",
  options: { ...revlogOptions, ...templateOptions },
  arguments: { max: 1 },
  repository: "optional",
  run(call) {
    const { ui, args, options } = call;
    const { index } = chosenRevlog(call, args[0]);
    const columns = columnsOf(index, ui.debugging).filter(
      ([name]) => ui.verbose || ALWAYS_SHOWN.includes(name),
    );
    const widths = columns.map(([, width]) => width);
    const formatter = createFormatter(call, "debugindex", options.template);
    if (formatter.isPlain)
      ui.write(
        tableRow(
          columns.map(([name]) => name),
          widths,
        ),
      );
    for (let rev = 0; rev < index.length; rev++) {
      const values = columns.map(([, , value]) => String(value(rev)));
      const fields = Object.fromEntries(columns.map(([name], column) => [name, values[column]]));
      formatter.item(fields, { plain: tableRow(values, widths) });
    }
    formatter.end();
  },
});
