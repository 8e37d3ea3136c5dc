import { FloatField } from "@amalgam/query/data/fields";
import { createFormatter } from "@amalgam/query/formatter";
import type { Revlog } from "@amalgam/store/revlog/revlog";
import { contiguousReads } from "@amalgam/store/revlog/revlog-files";
import { deltaKind } from "@amalgam/store/revlog/statistics";
import { defineBuiltin } from "../definition/define.ts";
import { templateOptions } from "../definition/option-groups.ts";
import { chosenRevlog, revisionIn, revlogOptions, tableRow } from "./revlog-choice.ts";

const CHAIN_COLUMNS = [
  ["rev", "rev", 7],
  ["p1", "p1", 7],
  ["p2", "p2", 7],
  ["chainid", "chain#", 7],
  ["chainlen", "chainlen", 8],
  ["prevrev", "prev", 8],
  ["deltatype", "delta", 7],
] as const;

const SIZE_COLUMNS = [
  ["compsize", "size", 10],
  ["uncompsize", "rawsize", 10],
  ["chainsize", "chainsize", 10],
  ["chainratio", "ratio", 9],
] as const;

const DISTANCE_COLUMNS = [
  ["lindist", "lindist", 9],
  ["extradist", "extradist", 9],
  ["extraratio", "extraratio", 10],
] as const;

const READ_COLUMNS = [
  ["readsize", "readsize", 10],
  ["largestblock", "largestblk", 10],
  ["readdensity", "rddensity", 9],
  ["srchunks", "srchunks", 8],
] as const;

function describeChain(revlog: Revlog, rev: number, chainIds: Map<number, number>) {
  const { index, chains } = revlog;
  const { root, size, length } = chains.cost(rev);
  const chainid = chainIds.get(root) ?? chainIds.size + 1;
  chainIds.set(root, chainid);
  const lindist = index.dataLength(rev + 1) - index.offset(root);
  const reads = contiguousReads(index, chains.chain(rev), false).map(({ start, end }) => end - start);
  const readsize = reads.reduce((total, read) => total + read, 0);
  return {
    rev,
    p1: index.parent1(rev),
    p2: index.parent2(rev),
    chainid,
    chainlen: length + 1,
    prevrev: index.deltaBase(rev),
    deltatype: deltaKind(revlog, rev),
    compsize: index.storedLength(rev),
    uncompsize: index.rawLength(rev),
    chainsize: size,
    chainratio: new FloatField(size / (index.rawLength(rev) || 1)),
    lindist,
    extradist: lindist - size,
    extraratio: new FloatField((lindist - size) / (size || 1)),
    readsize,
    largestblock: Math.max(...reads),
    readdensity: new FloatField(readsize === 0 ? 1 : size / readsize),
    srchunks: reads.length,
  };
}

export default defineBuiltin({
  summary: "show how each revision of a revlog is built from deltas",
  description: `Templates can use these fields:

- rev, p1, p2: the revision and its parents
- chainid, chainlen, chainsize: which whole text its chain starts from, and the chain's chunks and bytes
- prevrev, deltatype: the delta's base, and what that is (base, snap, p1, p2, skip1, skip2, prev or other)
- compsize, uncompsize: the bytes of its chunk and of its text
- chainratio: chainsize / uncompsize
- lindist, extradist: the bytes from the chain's start to its end, and those of them that are not its own
- extraratio: extradist / chainsize
- readsize, largestblock, readdensity, srchunks: in sparse revlogs, the bytes that are read, the largest
  read, the share of them that is used, and the number of reads`,
  usage: "-c|-m|FILE",
  options: {
    rev: { short: "r", type: "list", valueName: "REV", help: "show only this revision" },
    allInfo: { type: "boolean", help: "show every column" },
    sizeInfo: { type: "boolean", help: "show the sizes of chunks, texts and chains" },
    distInfo: { type: "boolean", help: "show how far each chain reaches" },
    sparseInfo: { type: "boolean", help: "show what a sparse read takes" },
    ...revlogOptions,
    ...templateOptions,
  },
  arguments: { max: 1 },
  repository: "optional",
  run(call) {
    const { repo, ui, config, args, options } = call;
    const revlog = chosenRevlog(call, args[0]);
    const showsReads =
      repo?.requirements.has("sparserevlog") || config.boolean("experimental", "sparse-read");
    const formatter = createFormatter(call, "debugdeltachain", options.template);
    const chosen = <Column extends readonly [string, string, number]>(
      group: readonly Column[],
      flag?: boolean,
    ) => group.filter(([name]) => (flag ?? options.allInfo) || formatter.wants(name));
    const columns = [
      ...CHAIN_COLUMNS,
      ...chosen(SIZE_COLUMNS, options.sizeInfo),
      ...chosen(DISTANCE_COLUMNS, options.distInfo),
      ...(showsReads ? chosen(READ_COLUMNS, options.sparseInfo) : []),
    ];
    const widths = columns.map(([, , width]) => width);
    const named = new Set(options.rev.map((symbol) => revisionIn(revlog, symbol)));
    const chainIds = new Map<number, number>();
    if (formatter.isPlain)
      ui.write(
        tableRow(
          columns.map(([, heading]) => heading),
          widths,
        ),
      );
    for (let rev = 0; rev < revlog.length; rev++) {
      if (named.size > 0 && !named.has(rev)) continue;
      const chain = describeChain(revlog, rev, chainIds);
      const fields = columns.map(([name]) => [name, chain[name]] as const);
      const cells = fields.map(([, value]) => (value instanceof FloatField ? value.value.toFixed(5) : value));
      formatter.item(Object.fromEntries(fields), { plain: tableRow(cells, widths) });
    }
    formatter.end();
  },
});
