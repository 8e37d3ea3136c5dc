import { sortedText } from "@amalgam/base/bytes";
import { formatDate, localDate } from "@amalgam/base/dates";
import { HgError } from "@amalgam/base/errors";
import { umask } from "@amalgam/base/platform/machine";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { parseDocket } from "@amalgam/store/dirstate/docket";
import { UNRECORDED } from "@amalgam/store/dirstate/entry";
import { v1Fields } from "@amalgam/store/dirstate/v1";
import { defineBuiltin } from "../definition/define.ts";

function describeMode(mode: number): string {
  if (mode & 0o20000) return "lnk";
  return (mode & 0o777 & ~umask()).toString(8).padStart(3);
}

function describeDocket({ requirements, metadata }: WorkingRepository): string {
  if (!requirements.has("dirstate-v2")) throw new HgError("abort", "dirstate v1 does not have a docket");
  const contents = metadata.readIfExists("dirstate");
  if (!contents?.length) throw new HgError("abort", "the dirstate has not been written yet");
  const docket = parseDocket(contents);
  return `size of dirstate data: ${docket.dataSize}
data file uuid: ${docket.dataId}
start offset of root nodes: ${docket.rootsStart}
number of root nodes: ${docket.rootCount}
nodes with entries: ${docket.entryCount}
nodes with copies: ${docket.copyCount}
number of unused bytes: ${docket.unusedBytes}
ignore pattern hash: ${docket.ignoreHash}
`;
}

export default defineBuiltin({
  summary: "show what the dirstate records of each file",
  usage: "[OPTION]...",
  options: {
    nodates: { type: "boolean", advanced: true, help: "the same as --no-dates" },
    dates: { type: "boolean", default: true, help: "show the recorded times" },
    datesort: { type: "boolean", help: "sort by the recorded times" },
    docket: { type: "boolean", help: "show the docket of a dirstate-v2 instead" },
    large: { type: "boolean", advanced: true, help: "show the dirstate of the large files instead" },
    all: { type: "boolean", help: "include the directories whose times a dirstate-v2 records" },
  },
  arguments: { max: 0 },
  run({ repo, ui, options }) {
    const dirstate = options.large ? repo.workingCopy.standIns?.records.read() : repo.workingCopy.dirstate;
    if (!dirstate) throw new HgError("input", "--large needs the largefiles extension");
    if (options.docket) {
      ui.write(describeDocket(repo));
      return;
    }
    const times = dirstate.list().searched?.times;
    const rows = sortedText([...dirstate.entries.keys(), ...(options.all ? (times?.keys() ?? []) : [])]).map(
      (path) => {
        const entry = dirstate.get(path);
        if (entry) return { path, ...v1Fields(entry) };
        return {
          path,
          state: " ",
          mode: 0,
          size: UNRECORDED,
          time: times?.get(path)?.seconds ?? UNRECORDED,
        };
      },
    );
    if (options.datesort) rows.sort((left, right) => left.time - right.time);
    const describeTime = (time: number) => {
      if (time === UNRECORDED) return "unset";
      return options.dates && !options.nodates
        ? formatDate(localDate(time, ui.env), "%Y-%m-%d %H:%M:%S")
        : "set";
    };
    for (const { path, state, mode, size, time } of rows) {
      ui.write(
        `${state} ${describeMode(mode)} ${String(size).padStart(10)} ${describeTime(time).padEnd(19)} ${path}\n`,
      );
    }
    for (const path of sortedText(dirstate.copies.keys()))
      ui.write(`copy: ${dirstate.copies.get(path)} -> ${path}\n`);
  },
});
