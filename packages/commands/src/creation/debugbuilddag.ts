import { toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { NULL_REV } from "@amalgam/base/node-id";
import { writeChangeset } from "@amalgam/repo/commit/write";
import type { Changeset } from "@amalgam/repo/history/changeset";
import type { FileChange } from "@amalgam/repo/history/new-changeset";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { parseDag } from "./dag-text.ts";

const options = {
  mergeableFile: { short: "m", type: "boolean", help: "change one line of the file mf in each changeset" },
  overwrittenFile: { short: "o", type: "boolean", help: "replace the file of in each changeset" },
  newFile: { short: "n", type: "boolean", help: "add a file in each changeset" },
  fromExisting: { type: "boolean", help: "allow a repository that has changesets already" },
} as const;

type Call = BuiltinCall<typeof options>;

/** Every other line belongs to one changeset, which marks it. A merge has the marks of both sides. */
function mergeableText(parents: readonly Changeset[], position: number, total: number): string {
  const versions = parents
    .filter((parent) => parent.has("mf"))
    .map((parent) => toText(parent.read("mf")).split("\n"));
  const lines = Array.from(
    { length: 2 * total },
    (_, index) => versions.map((version) => version[index]).find((line) => line?.includes(" ")) ?? `${index}`,
  );
  lines[2 * position] += ` r${position}`;
  return `${lines.join("\n")}\n`;
}

function filesFor(
  { options }: Call,
  parents: readonly Changeset[],
  position: number,
  total: number,
): Map<string, FileChange> {
  const files = new Map<string, FileChange>();
  const set = (path: string, contents: Buffer | string) =>
    files.set(path, { flag: "", read: () => toBytes(contents) });
  if (options.mergeableFile) set("mf", mergeableText(parents, position, total));
  if (options.overwrittenFile) set("of", `r${position}\n`);
  if (!options.newFile) return files;
  set(`nf${position}`, `r${position}\n`);
  for (const path of parents[1]?.manifest.paths() ?? [])
    if (path.startsWith("nf")) set(path, parents[1].read(path));
  return files;
}

export default defineBuiltin({
  summary: "fill an empty repository with a history of a given shape",
  usage: "[OPTION]... [TEXT]",
  description: `The shape is TEXT, or else standard input, and is a series of these:

  +N      N changesets in a line, on top of the current one
  .       the same as +1
  $       makes the next changeset a root
  *P      a changeset whose parent is P
  *P/Q    a merge of P and Q
  /Q      a merge of the current changeset and Q
  <P      makes P the current changeset
  :NAME   gives the current changeset a local tag
  @NAME   puts what follows on this branch
  #TEXT   a comment, to the end of the line

P and Q are tags, or numbers that count back from the next changeset.`,
  options,
  arguments: { max: 1 },
  run(call) {
    const { repo, ui, options, args } = call;
    if (args.length === 0) ui.status("reading DAG from stdin\n");
    const { nodes, labels } = parseDag(args[0] ?? toText(ui.readInput()));
    if (repo.changelog.length > 0 && !options.fromExisting)
      throw new HgError("abort", "repository is not empty");
    const built: Changeset[] = [];
    const at = (position: number) => built[position] ?? repo.changeset(NULL_REV);
    const build = () => {
      for (const [position, node] of nodes.entries()) {
        const parents = node.parents.slice(0, 2).map(at);
        const metadata = {
          user: "debugbuilddag",
          date: { time: position, offset: 0 },
          message: `r${position}`,
          extra: { branch: node.branch },
        };
        built.push(
          writeChangeset(repo, {
            parents,
            files: filesFor(call, parents, position, nodes.length),
            ...metadata,
          }),
        );
      }
      if (labels.length > 0)
        repo.metadata.write(
          "localtags",
          labels.map(([name, position]) => `${at(position).id} ${name}\n`).join(""),
        );
    };
    repo.withLocks(() => repo.transaction("builddag", build));
  },
});
