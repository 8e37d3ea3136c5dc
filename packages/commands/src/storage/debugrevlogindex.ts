import { HgError } from "@amalgam/base/errors";
import { shortId } from "@amalgam/base/node-id";
import type { Ui } from "@amalgam/base/ui";
import type { RevlogIndex } from "@amalgam/store/revlog/revlog-index";
import { defineBuiltin } from "../definition/define.ts";
import { chosenRevlog, revlogOptions, tableRow } from "./revlog-choice.ts";

type Column = readonly [name: string, width: number, value: (rev: number) => string | number];

function columnsOf(index: RevlogIndex, format: number, ui: Ui): Column[] {
  const id = (rev: number) => (ui.debugging ? index.id(rev) : shortId(index.id(rev)));
  const idWidth = ui.debugging ? 40 : 12;
  const position = (offsetWidth: number, lengthWidth: number): Column[] => [
    ["offset", offsetWidth, (rev) => index.offset(rev)],
    ["length", lengthWidth, (rev) => index.storedLength(rev)],
  ];
  if (format === 0) {
    return [
      ["rev", 6, (rev) => rev],
      ...(ui.verbose ? position(9, 7) : []),
      ["linkrev", 7, (rev) => index.linkRev(rev)],
      ["nodeid", -idWidth, id],
      ["p1", -idWidth, (rev) => id(index.parent1(rev))],
      ["p2", -idWidth, (rev) => id(index.parent2(rev))],
    ];
  }
  if (format !== 1) throw new HgError("abort", `unknown format ${format}`);
  return [
    ["rev", 6, (rev) => rev],
    ["flag", 4, (rev) => index.flags(rev).toString(16).padStart(4, "0")],
    ...(ui.verbose ? position(8, 8) : []),
    ["size", 8, (rev) => index.rawLength(rev)],
    ["link", 6, (rev) => index.linkRev(rev)],
    ["p1", 6, (rev) => index.parent1(rev)],
    ["p2", 6, (rev) => index.parent2(rev)],
    ["nodeid", idWidth, id],
  ];
}

export default defineBuiltin({
  summary: "list the entries of a revlog's index, in an older layout",
  usage: "[-f FORMAT] -c|-m|FILE",
  options: {
    ...revlogOptions,
    format: { short: "f", type: "integer", default: 0, valueName: "FORMAT", help: "the layout: 0 or 1" },
  },
  arguments: { max: 1 },
  repository: "optional",
  run(call) {
    const { ui, args, options } = call;
    const { index } = chosenRevlog(call, args[0]);
    const columns = columnsOf(index, options.format, ui);
    const widths = columns.map(([, width]) => width);
    ui.write(
      tableRow(
        columns.map(([name]) => name),
        widths,
      ),
    );
    for (let rev = 0; rev < index.length; rev++)
      ui.write(
        tableRow(
          columns.map(([, , value]) => value(rev)),
          widths,
        ),
      );
  },
});
