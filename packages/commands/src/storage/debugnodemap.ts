import type { Ui } from "@amalgam/base/ui";
import { NodeTree } from "@amalgam/store/revlog/node-tree";
import type { Docket } from "@amalgam/store/revlog/nodemap-files";
import type { Revlog } from "@amalgam/store/revlog/revlog";
import { defineBuiltin } from "../definition/define.ts";
import { chosenRevlog, revlogOptions } from "./revlog-choice.ts";

function describe({ dataId, tipRev, tipId, dataLength, deadLength }: Docket): string {
  return `uid: ${dataId}
tip-rev: ${tipRev}
tip-node: ${tipId}
data-length: ${dataLength}
data-unused: ${deadLength}
data-unused: ${((100 * deadLength) / dataLength).toFixed(3)}%
`;
}

/** Gives whether the stored tree leads to every revision and to nothing else. */
function check(revlog: Revlog, data: Buffer, ui: Ui): boolean {
  const tree = new NodeTree(revlog.index, data, revlog.length);
  const stored = tree.candidates("");
  ui.status(`revisions in index:   ${revlog.length}\nrevisions in nodemap: ${stored.length}\n`);
  const problems = stored
    .filter((rev) => rev >= revlog.length)
    .map((rev) => `  extra revision in  nodemap: ${rev}\n`);
  for (let rev = 0; rev < revlog.length; rev++) {
    if (tree.candidate(revlog.id(rev)) !== rev) problems.push(`  revision missing from nodemap: ${rev}\n`);
  }
  for (const problem of problems) ui.warn(problem);
  return problems.length === 0;
}

export default defineBuiltin({
  summary: "inspect a persistent nodemap, by default the changelog's",
  usage: "[-c|-m|FILE]",
  options: {
    ...revlogOptions,
    dumpNew: { type: "boolean", help: "print a newly built tree, in binary" },
    dumpDisk: { type: "boolean", help: "print the stored tree, in binary" },
    check: { type: "boolean", help: "compare the stored tree with the index" },
    metadata: { type: "boolean", help: "print the docket" },
  },
  arguments: { max: 1 },
  run(call) {
    const {
      repo,
      ui,
      options,
      args: [file],
    } = call;
    const revlog = file || options.manifest || options.dir ? chosenRevlog(call, file) : repo.changelog;
    const docket = revlog.nodemap?.docket();
    const data = docket && revlog.nodemap?.data(docket);
    if (options.dumpNew) ui.write(new NodeTree(revlog.index).serializeAdded());
    else if (!docket || !data) return 0;
    else if (options.dumpDisk) ui.write(data);
    else if (options.check) return check(revlog, data, ui) ? 0 : 1;
    else if (options.metadata) ui.write(describe(docket));
    return 0;
  },
});
