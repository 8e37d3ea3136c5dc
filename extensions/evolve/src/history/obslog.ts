import { type CommandCall, type DeepRow, defineCommand, type OptionValues, toText } from "amalgam-hg";
import { firstLine } from "../shared/reports.ts";
import { backwards, forwards, reachedBy } from "../shared/versions.ts";
import { type Change, clause, fatesOf, originsOf, periodOf, summaryOf } from "./changes.ts";
import { patchOf, type VersionPatch } from "./patches.ts";

const OPTIONS = {
  graph: { short: "G", type: "boolean", default: true, help: "draw the versions as a graph" },
  rev: { short: "r", type: "list", valueName: "REV", help: "the changesets whose history is shown" },
  all: { short: "a", type: "boolean", help: "show later and rival versions too" },
  patch: { short: "p", type: "boolean", help: "show what changed from each version to the next" },
  filternonlocal: { short: "f", type: "boolean", help: "leave out versions that the repository lacks" },
  origin: {
    short: "o",
    type: "boolean",
    default: true,
    help: "say how each version came to be, rather than how it ended",
  },
  template: {
    short: "T",
    type: "string",
    valueName: "TEMPLATE",
    help: "show each version through this template",
  },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

function isShown({ repo, options }: Call): (id: string) => boolean {
  return (id) => !options.filternonlocal || repo.find(id) !== undefined;
}

function changesOf(call: Call, id: string): (Change & { readonly patch?: VersionPatch })[] {
  const { repo, options } = call;
  const fates = fatesOf(repo, id, isShown(call));
  const prunes = fates.filter(({ others }) => others.length === 0);
  const changes = options.origin ? [...originsOf(repo, id, isShown(call)), ...prunes] : fates;
  const relative = options.origin ? "predecessor" : "successor";
  return changes.map((change) =>
    options.patch ? { ...change, patch: patchOf(repo, id, change, relative) } : change,
  );
}

function patchLines(patch: VersionPatch | undefined): string {
  if (!patch) return "";
  if ("nopatchreason" in patch) return `    (No patch available, ${patch.nopatchreason})\n`;
  const diffs = [patch.descdiff, patch.patch].flatMap((diff) => (diff ? `${diff.slice(1)}\n` : []));
  return diffs.join("").replace(/^(?=.)/gm, "    ");
}

function textOf(call: Call, id: string): string {
  const { repo, ui, options } = call;
  const changeset = repo.find(id);
  const name = (each: string) => ui.label(each.slice(0, 12), "evolve.node");
  const title = changeset
    ? ` (${ui.label(`${changeset.rev}`, "evolve.rev")}) ${ui.toLocal(firstLine(changeset))}`
    : "";
  const lines = changesOf(call, id).map((change) => {
    const summary = summaryOf(repo, change);
    const [from, to] = periodOf(repo, summary, "date");
    return [
      `  ${summary.verb}${summary.effects.length > 0 ? `(${summary.effects.join(", ")})` : ""}`,
      clause(options.origin ? "from" : "as", change.others.map(name)),
      clause("using", summary.operations),
      clause("by", summary.users),
      to ? ` (between ${from} and ${to})\n` : ` (${from})\n`,
      ...summary.notes.map((note) => `    note: ${note}\n`),
      patchLines(change.patch),
    ].join("");
  });
  return `${`${name(id)}${title}`.trimEnd()}\n${lines.join("")}\n`;
}

function rowOf(call: Call, id: string): DeepRow {
  const { repo, ui, options } = call;
  const changeset = repo.find(id);
  const list = (itemName: string, items: readonly string[], separator?: string) =>
    items.length > 0 ? { itemName, items, separator } : undefined;
  const rows = changesOf(call, id).map((change) => {
    const { verb, effects, operations, users, notes, dates } = summaryOf(repo, change);
    const fields = {
      ...change.patch,
      verb,
      effects: list("effect", effects, ", "),
      operations: list("operation", operations),
      users: list("user", users),
      notes: list("note", notes),
      dates: { itemName: "date", dates },
      [options.origin ? "prednodes" : "succnodes"]: list("node", change.others),
    };
    return { fields, changeset };
  });
  return {
    changeset,
    fields: { node: id, shortdescription: changeset && ui.toLocal(firstLine(changeset)), markers: { rows } },
  };
}

function predecessorsOf(call: Call, id: string): string[] {
  return [...new Set(originsOf(call.repo, id, isShown(call)).flatMap(({ others }) => others))].sort();
}

/** Each version after all that replace it. Versions that replace each other in a circle come last. */
function graphOrder(call: Call, versions: readonly string[]): Map<string, string[]> {
  const predecessors = new Map(versions.map((id) => [id, predecessorsOf(call, id)]));
  const awaited = new Map<string, number>();
  for (const id of [...predecessors.values()].flat()) awaited.set(id, (awaited.get(id) ?? 0) + 1);
  const order = new Map<string, string[]>();
  const show = (starts: string[]) => {
    for (let id = starts.pop(); id !== undefined; id = starts.pop()) {
      if (order.has(id)) continue;
      const earlier = predecessors.get(id)?.filter((each) => !order.has(each) && each !== id) ?? [];
      order.set(id, earlier);
      for (const each of earlier) awaited.set(each, (awaited.get(each) ?? 0) - 1);
      starts.push(...earlier.filter((each) => awaited.get(each) === 0).reverse());
    }
  };
  show(
    versions
      .filter((id) => !awaited.has(id))
      .sort()
      .reverse(),
  );
  show(versions.toReversed());
  return order;
}

function listOrder(call: Call, starts: readonly string[]): string[] {
  const order = new Set<string>();
  const waiting = starts.toReversed();
  const seen = new Set(starts);
  for (let id = waiting.pop(); id !== undefined; id = waiting.pop()) {
    order.add(id);
    for (const earlier of predecessorsOf(call, id).filter((each) => !seen.has(each))) {
      seen.add(earlier);
      waiting.push(earlier);
    }
  }
  return [...order];
}

function symbolOf({ repo }: Call, id: string): string {
  if (repo.workingCopy.parentIds.includes(id)) return "@";
  const changeset = repo.find(id);
  if (!changeset || changeset.obsolete) return "x";
  return repo.render("{instabilities}", changeset) ? "*" : "o";
}

export default defineCommand({
  name: "obslog",
  summary: "show the earlier versions of changesets",
  usage: "[OPTION]... [[-r] REV]...",
  description: `Shows how each version came from the one before: what changed, by which command, who ran it and when. \
It starts from the working copy's parent by default. A version that the repository lacks is shown by its hash alone.

A template has {node}, {shortdescription} and {markers}. Each of those has {verb}, {effects}, {operations}, {users}, \
{dates}, {notes}, and {prednodes} or {succnodes}.`,
  options: OPTIONS,
  run(call) {
    const { repo, ui, options, args } = call;
    const { template } = options;
    const revsets = [...args, ...options.rev];
    const named = repo.revs(revsets.length > 0 ? revsets : ".").map(({ id }) => id);
    const way = options.all
      ? (id: string) => [...backwards(repo)(id), ...forwards(repo)(id)]
      : backwards(repo);
    const versions = [...new Set([...named, ...reachedBy(way, named)])].filter(isShown(call));
    ui.page("obslog");
    if (options.graph) {
      const entry = (id: string) =>
        template ? toText(ui.capture(() => repo.printRows([rowOf(call, id)], template))) : textOf(call, id);
      const order = [...graphOrder(call, versions)];
      repo.printGraph(
        order.map(([id, parents]) => ({ id, parents, symbol: symbolOf(call, id), text: entry(id) })),
      );
      return;
    }
    const order = options.all ? [...graphOrder(call, versions).keys()] : listOrder(call, named);
    if (template)
      repo.printRows(
        order.map((id) => rowOf(call, id)),
        template,
      );
    else for (const id of order) ui.write(textOf(call, id));
  },
});
