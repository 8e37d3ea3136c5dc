import { NULL_REV } from "@amalgam/base/node-id";
import type { Ui } from "@amalgam/base/ui";
import type { Revlog } from "@amalgam/store/revlog/revlog";
import { RevlogStatistics, type Tally } from "@amalgam/store/revlog/statistics";
import { defineBuiltin } from "../definition/define.ts";
import { chosenRevlog, revlogOptions, tableRow } from "./revlog-choice.ts";

function dump(revlog: Revlog, ui: Ui): void {
  const { index, chains } = revlog;
  const widths = [5, 5, 5, 5, 5, 10, 4, 4, 4, 7, 9, 11, 5, 8];
  const heads = new Set<number>();
  let totalSize = 0;
  ui.write(
    "# rev p1rev p2rev start   end deltastart base   p1   p2 rawsize totalsize compression heads chainlen\n",
  );
  for (let rev = 0; rev < revlog.length; rev++) {
    const parents = [revlog.parent1(rev), revlog.parent2(rev)];
    for (const parent of parents) heads.delete(parent);
    heads.add(rev);
    totalSize += revlog.rawLength(rev);
    const [chain, end] = [chains.cost(rev), index.dataLength(rev + 1)];
    const base = revlog.deltaBase(rev) === NULL_REV ? rev : revlog.deltaBase(rev);
    const starts = [base, chain.root, ...parents].map((other) => index.offset(other));
    const sizes = [revlog.rawLength(rev), totalSize, end === 0 ? 0 : Math.floor(totalSize / end)];
    ui.write(
      tableRow(
        [rev, ...parents, index.offset(rev), end, ...starts, ...sizes, heads.size, chain.length],
        widths,
      ),
    );
  }
}

/** Shows numbers as wide as `largest`, alone or with their share of a total. */
function aligned(largest: number, extra = 0) {
  const number = (value: number) => String(value).padStart(String(largest).length);
  const share = (value: number, total: number) =>
    `${number(value)} ${" ".repeat(extra)}(${(total ? (100 * value) / total : 100).toFixed(2).padStart(5)}%)`;
  return { number, share };
}

function revisionLines(statistics: RevlogStatistics): string[] {
  const { texts, merges, emptyTexts, emptyDeltas, snapshots, deltas, intermediateSnapshots } = statistics;
  const snapshotSize = snapshots[0].total + intermediateSnapshots.total;
  const [count, size, empty] = [texts.count, snapshotSize + deltas.total, emptyTexts + emptyDeltas];
  const { number, share } = aligned(size);
  const levels = (value: (level: Tally) => number, total: number) =>
    snapshots.map(
      (level, depth) => `      lvl-${String(depth).padEnd(3)} :       ${share(value(level), total)}`,
    );
  return [
    `revisions     : ${number(count)}`,
    `    merges    : ${share(merges, count)}`,
    `    normal    : ${share(count - merges, count)}`,
    `revisions     : ${number(count)}`,
    `    empty     : ${share(empty, count)}`,
    `                   text  : ${share(emptyTexts, empty)}`,
    `                   delta : ${share(emptyDeltas, empty)}`,
    `    snapshot  : ${share(snapshots[0].count + intermediateSnapshots.count, count)}`,
    ...levels((level) => level.count, count),
    `    deltas    : ${share(deltas.count, count)}`,
    `revision size : ${number(size)}`,
    `    snapshot  : ${share(snapshotSize, size)}`,
    ...levels((level) => level.total, size),
    `    deltas    : ${share(deltas.total, size)}`,
  ];
}

function chunkLabel(type: number): string {
  if (type < 0) return "empty";
  const letter = String.fromCharCode(type);
  return `0x${type.toString(16).padStart(2, "0")}${/[a-z]/i.test(letter) ? ` (${letter})` : ""}`;
}

function chunkLines({ chunks, texts }: RevlogStatistics, size: number): string[] {
  const { number, share } = aligned(size);
  const types = [...chunks].sort(([left], [right]) => (left >>> 0) - (right >>> 0));
  const lines = (value: (tally: Tally) => number, total: number) =>
    types.map(([type, tally]) => `    ${chunkLabel(type).padEnd(10)}: ${share(value(tally), total)}`);
  return [
    `chunks        : ${number(texts.count)}`,
    ...lines((tally) => tally.count, texts.count),
    `chunks size   : ${number(size)}`,
    ...lines((tally) => tally.total, size),
  ];
}

function chainLines({ chainLengths, chainSpans, texts }: RevlogStatistics, size: number): string[] {
  const ratio = size === 0 ? 1 : Math.floor(texts.total / size);
  const { number } = aligned(Math.max(chainLengths.greatest, chainSpans.greatest, ratio));
  return [
    `avg chain length  : ${number(chainLengths.average)}`,
    `max chain length  : ${number(chainLengths.greatest)}`,
    `max chain reach   : ${number(chainSpans.greatest)}`,
    `compression ratio : ${number(ratio)}`,
  ];
}

function sizeLines({ texts, snapshots, intermediateSnapshots, deltas }: RevlogStatistics): string[] {
  const range = (tally: Tally) => `${tally.least} / ${tally.greatest} / ${tally.average}`;
  return [
    `uncompressed data size (min/max/avg) : ${range(texts)}`,
    `full revision size (min/max/avg)     : ${range(snapshots[0])}`,
    `inter-snapshot size (min/max/avg)    : ${range(intermediateSnapshots)}`,
    ...snapshots
      .slice(1)
      .map((level, at) => `    level-${String(at + 1).padEnd(3)} (min/max/avg)          : ${range(level)}`),
    `delta size (min/max/avg)             : ${range(deltas)}`,
  ];
}

function baseLines(
  { bases: { previous, earlier }, deltas }: RevlogStatistics,
  generalDelta: boolean,
): string[] {
  const [{ share }, inner] = [aligned(deltas.count), aligned(deltas.count, 4)];
  const againstPrevious = previous.p1 + previous.p2 + previous.ancestor + previous.other;
  const previousLines = [
    `    where prev = p1  : ${inner.share(previous.p1, againstPrevious)}`,
    `    where prev = p2  : ${inner.share(previous.p2, againstPrevious)}`,
    `    other-ancestor   : ${inner.share(previous.ancestor, againstPrevious)}`,
    `    unrelated        : ${inner.share(previous.other, againstPrevious)}`,
  ];
  const earlierLines = [
    `deltas against p1    : ${share(earlier.p1, deltas.count)}`,
    `deltas against p2    : ${share(earlier.p2, deltas.count)}`,
    `deltas against ancs  : ${share(earlier.ancestor, deltas.count)}`,
    `deltas against other : ${share(earlier.other, deltas.count)}`,
  ];
  return [
    `deltas against prev  : ${share(againstPrevious, deltas.count)}`,
    ...(againstPrevious > 0 ? previousLines : []),
    ...(generalDelta ? earlierLines : []),
  ];
}

function summary(revlog: Revlog): string {
  const { index } = revlog;
  const statistics = new RevlogStatistics(revlog);
  const features = [index.isInline && "inline", index.hasGeneralDelta && "generaldelta"].filter(Boolean);
  const sections = [
    ["format : 1", `flags  : ${features.join(", ") || "(none)"}`],
    revisionLines(statistics),
    chunkLines(statistics, index.dataLength()),
    [`\ntotal-stored-content: ${statistics.texts.total.toLocaleString("en").replaceAll(",", " ")} bytes`],
    chainLines(statistics, index.dataLength()),
    sizeLines(statistics),
    ...(statistics.deltas.count > 0 ? [baseLines(statistics, index.hasGeneralDelta)] : []),
  ];
  return `${sections.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

export default defineBuiltin({
  summary: "show statistics about how a revlog is stored",
  usage: "-c|-m|FILE",
  options: { ...revlogOptions, dump: { short: "d", type: "boolean", help: "list each revision instead" } },
  arguments: { max: 1 },
  repository: "optional",
  run(call) {
    const revlog = chosenRevlog(call, call.args[0]);
    if (call.options.dump) dump(revlog, call.ui);
    else call.ui.write(summary(revlog));
  },
});
