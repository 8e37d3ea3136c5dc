// What a queue holds.
import { type CommandCall, defineCommand } from "amalgam-hg";
import { isFolder, lookUp } from "../queue/names.ts";
import { QUEUE_FILES, Queue } from "../queue/queue.ts";
import { abort } from "../queue/status.ts";
import { nextIndex } from "../stack/push.ts";

const SUMMARY = {
  summary: { short: "s", type: "boolean", help: "show the first line of each message" },
} as const;

type Call = CommandCall<{ readonly summary: boolean | undefined }>;
type State = "applied" | "unapplied" | "guarded" | "missing";

export function stateOf(queue: Queue, name: string): State {
  return queue.isApplied(name) ? "applied" : queue.obstacleTo(name) ? "guarded" : "unapplied";
}

function showPatch({ ui, options }: Call, queue: Queue, prefix: string, name: string, state: State): void {
  ui.write(prefix);
  ui.write(name, `qseries.${state}`);
  if (options.summary) {
    const [line] = (queue.read(name)?.message ?? "").split("\n", 1);
    const room = ui.columns - ui.width(`${prefix}${name}: `);
    ui.write(": ");
    ui.write(
      !ui.formatted ? line : room > 0 ? ui.truncate(line, room, "...") : "",
      `qseries.message.${state}`,
    );
  }
  ui.write("\n");
}

/** With `--verbose` it shows the whole range, and not `only` some of it. */
function showRange(call: Call, queue: Queue, start: number, end: number, only?: State): void {
  const { verbose } = call.ui;
  const { names } = queue.series;
  for (let index = Math.max(start, 0); index < end; index++) {
    const state = stateOf(queue, names[index]);
    const prefix = verbose
      ? `${String(index).padStart(String(end - 1).length)} ${state[0].toUpperCase()} `
      : "";
    if (verbose || !only || state === only) showPatch(call, queue, prefix, names[index], state);
  }
}

function nothing({ ui }: Pick<Call, "ui">, reason: string): number {
  ui.write(`${reason}\n`);
  return 1;
}

/** The index that follows the named patch, or else the top one. */
function boundary(queue: Queue, name: string | undefined): number {
  if (name === undefined) return queue.end;
  return queue.series.names.indexOf(name) + 1 || abort(`patch ${name} is not in series file`);
}

export function filesIn(queue: Queue, folder = ""): string[] {
  return queue.repo.metadata
    .list(folder ? queue.nameOf(folder) : queue.folder)
    .map((name) => (folder ? `${folder}/${name}` : name))
    .flatMap((name) => (isFolder(queue, name) ? filesIn(queue, name) : name));
}

export const qseries = defineCommand({
  name: "qseries",
  summary: "list all patches",
  usage: "[-ms]",
  description: "With --verbose, each has its index, and A, U or G for applied, unapplied or guarded.",
  options: {
    missing: { short: "m", type: "boolean", help: "list the files that the series lacks" },
    ...SUMMARY,
  },
  arguments: { max: 0 },
  run(call) {
    const queue = new Queue(call.repo);
    if (!call.options.missing) return showRange(call, queue, 0, queue.series.names.length);
    const isKnown = (name: string) =>
      name.startsWith(".") || QUEUE_FILES.includes(name) || queue.series.has(name);
    for (const name of filesIn(queue).sort())
      if (!isKnown(name)) showPatch(call, queue, call.ui.verbose ? "D " : "", name, "missing");
  },
});

export const qapplied = defineCommand({
  name: "qapplied",
  summary: "list the applied patches",
  usage: "[-1] [-s] [PATCH]",
  options: { last: { short: "1", type: "boolean", help: "show only the one under the top" }, ...SUMMARY },
  arguments: { max: 1 },
  run(call) {
    const queue = new Queue(call.repo);
    const end = boundary(queue, call.args[0]);
    if (!call.options.last) return showRange(call, queue, 0, end, "applied");
    if (end < 2) return nothing(call, end === 0 ? "no patches applied" : "only one patch applied");
    return showRange(call, queue, end - 2, end - 1, "applied");
  },
});

export const qunapplied = defineCommand({
  name: "qunapplied",
  summary: "list the patches that are still to be applied",
  usage: "[-1] [-s] [PATCH]",
  options: { first: { short: "1", type: "boolean", help: "show only the first" }, ...SUMMARY },
  arguments: { max: 1 },
  run(call) {
    const queue = new Queue(call.repo);
    const start = boundary(queue, call.args[0]);
    const { length } = queue.series.names;
    if (call.options.first && start === length) return nothing(call, "all patches applied");
    return showRange(call, queue, start, call.options.first ? start + 1 : length, "unapplied");
  },
});

function onePatch(name: string, summary: string, indexIn: (queue: Queue) => number | string) {
  return defineCommand({
    name,
    summary,
    usage: "[-s]",
    options: SUMMARY,
    arguments: { max: 0 },
    run(call) {
      const queue = new Queue(call.repo);
      const index = indexIn(queue);
      return typeof index === "string" ? nothing(call, index) : showRange(call, queue, index, index + 1);
    },
  });
}

export const qtop = onePatch("qtop", "name the top patch", ({ end }) =>
  end > 0 ? end - 1 : "no patches applied",
);

export const qnext = onePatch("qnext", "name the patch that qpush would apply", (queue) => {
  const index = nextIndex(queue);
  return index < queue.series.names.length ? index : "all patches applied";
});

export const qprev = onePatch("qprev", "name the patch under the top one", ({ applied, series }) => {
  if (applied.length < 2) return applied.length === 0 ? "no patches applied" : "only one patch applied";
  return series.names.indexOf(applied[applied.length - 2].name);
});

export const qheader = defineCommand({
  name: "qheader",
  summary: "show the message of a patch, by default the top one",
  usage: "[PATCH]",
  arguments: { max: 1 },
  run(call) {
    const queue = new Queue(call.repo);
    const name = call.args.length > 0 ? lookUp(queue, call.args[0]) : queue.top?.name;
    if (name === undefined) return nothing(call, "no patches applied");
    return call.ui.write(`${(queue.read(name) ?? abort(`unable to read ${name}`)).message}\n`);
  },
});
