import { atMostOneOf, defineCommand, HgError, type Repository } from "amalgam-hg";
import { type Resolution, removeResolution, storedKeys, usableResolution } from "./store.ts";

const TEMPLATE = "{id|short}  {date|isodate}  {path}\n";

interface Entry {
  readonly key: string;
  /** Undefined if it cannot be read. */
  readonly resolution: Resolution | undefined;
}

/** Each name is the start of an id, or else a pattern of files. */
function select(repo: Repository, names: readonly string[]): Entry[] {
  const all = storedKeys(repo).map((key) => ({ key, resolution: usableResolution(repo, key) }));
  if (names.length === 0) return all;
  const named = names.flatMap((name) => {
    const matches = repo.matcher({ patterns: [name] }, { typed: true });
    const byId = name.length < 6 ? [] : all.filter(({ key }) => key.startsWith(name));
    const found =
      byId.length > 0 ? byId : all.filter(({ resolution }) => resolution && matches(resolution.path));
    if (found.length === 0) throw new HgError("input", `no recorded resolution for '${name}'`);
    return found;
  });
  return [...new Set(named)];
}

function list(repo: Repository, entries: readonly Entry[], template: string): void {
  const rows = entries
    .flatMap(({ key, resolution }) => (resolution ? { ...resolution, id: key } : []))
    .sort((left, right) => right.time - left.time)
    .map(({ id, path, time }) => ({ fields: { id, path, date: repo.ui.parseDate(`${time} 0`) } }));
  repo.printRows(rows, template);
}

export default defineCommand({
  name: "rerere",
  summary: "list or forget recorded resolutions of conflicts",
  usage: "[--forget] [ID | FILE]...",
  examples: { "hg rerere --forget parser.c": "have that file's conflicts come up again" },
  description: `Lists the recorded resolutions, newest first: all of them, or those with these ids or for these files. \
In a template, each has an id, a path and a date.

--forget leaves the working copy as it is. To resolve a file of the merge in progress afresh, go on with \
'hg resolve --unmark FILE' and 'hg resolve FILE'.`,
  options: {
    list: { short: "l", type: "boolean", help: "list resolutions, which is the default" },
    forget: { short: "f", type: "boolean", help: "forget the named resolutions" },
    all: { short: "a", type: "boolean", help: "with --forget, forget every one" },
    template: { short: "T", type: "string", valueName: "TEMPLATE", help: "format the list with a template" },
  },
  run({ repo, ui, options, args }) {
    for (const other of ["list", "template"] as const) atMostOneOf(options, "forget", other);
    if (options.all && args.length > 0) throw new HgError("input", "cannot specify both --all and names");
    if (!options.forget) return list(repo, select(repo, args), options.template ?? TEMPLATE);
    if (!options.all && args.length === 0)
      throw new HgError("input", "no resolutions specified", { hint: "name ids or files, or use --all" });
    for (const { key, resolution } of select(repo, args)) {
      removeResolution(repo, key);
      ui.status(`forgot resolution ${key.slice(0, 12)}${resolution ? ` for ${resolution.path}` : ""}\n`);
    }
  },
});
