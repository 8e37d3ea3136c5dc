import { type Changeset, defineCommand, HgError, type Repository, type Ui } from "amalgam-hg";
import { lagOf } from "../model/destination.ts";
import { currentVersion, Stack } from "../model/stack.ts";
import { activeTopic, topicNames } from "../model/topics.ts";
import { branchesOf } from "./listing.ts";

interface StackOptions {
  readonly children?: boolean;
  readonly template?: string;
}

interface Line {
  readonly changeset: Changeset;
  /** Otherwise it is shown as what the entry above it builds on. */
  readonly isEntry: boolean;
  readonly position: number | undefined;
  readonly states: readonly string[];
}

/** Top first. A parent has a line of its own wherever it is not simply the entry below. */
function linesOf(repo: Repository, stack: Stack, { children }: StackOptions): Line[] {
  const { entries } = stack;
  const holders = Object.entries({
    "content divergent": repo.query`${entries} and contentdivergent()`,
    current: repo.query`parents()`,
    "external-children": children ? repo.query`${entries} and parents(merge() - ${entries})` : [],
    orphan: repo.query`${entries} and orphan()`,
    "phase divergent": repo.query`${entries} and phasedivergent()`,
  }).map(([state, changesets]) => ({ state, ids: new Set(changesets.map(({ id }) => id)) }));
  const base = stack.base;
  const lineOf = (changeset: Changeset, isEntry: boolean, position = stack.positionOf(changeset)): Line => {
    const own = holders.filter(({ ids }) => ids.has(changeset.id)).map(({ state }) => state);
    const states = isEntry ? own : ["base", ...own];
    return { changeset, isEntry, position, states: states.length > 0 ? states : ["clean"] };
  };
  const lines = base.rev < 0 ? [] : [lineOf(base, false, 0)];
  for (const [index, entry] of entries.entries()) {
    const parents = entry.parents.map((parent) => currentVersion(repo, parent)).filter(({ rev }) => rev >= 0);
    const isPlain = parents.length === 1 && parents[0].id === entries[index - 1]?.id;
    if (!isPlain) lines.push(...parents.slice(index === 0 ? 1 : 0).map((parent) => lineOf(parent, false)));
    lines.push(lineOf(entry, true));
  }
  return lines.reverse();
}

function symbolOf({ isEntry, states }: Line): string {
  if (!isEntry) return "^";
  if (states.includes("current")) return "@";
  return states.some((state) => /orphan|divergent/.test(state)) ? "$" : ":";
}

function subjectOf(ui: Ui, { message }: Changeset): string {
  return ui.toLocal(message.split(/[\r\n]/)[0]);
}

function printLine(ui: Ui, line: Line): void {
  const { changeset, position, states } = line;
  const write = (text: string, part: string) =>
    ui.write(
      text,
      [`stack.${part}`, ...states.map((state) => `stack.${part}.${state.replace(" ", "-")}`)].join(" "),
    );
  const id = ui.debugging ? changeset.id : changeset.shortId;
  if (position === undefined) ui.write(" ".repeat(ui.verbose ? id.length + 4 : 2));
  else {
    write(`s${position}`, "index");
    if (ui.verbose) write(`(${id})`, "shortnode");
  }
  write(symbolOf(line), "state");
  ui.write(" ");
  write(subjectOf(ui, changeset), "desc");
  if (position !== undefined && states[0] !== "clean") write(` (${states.join(" ")})`, "state");
  ui.write("\n");
}

function printHeading(repo: Repository, stack: Stack): void {
  const { ui } = repo;
  const { topic, heads } = stack;
  const printHeads = () => {
    if (heads.length > 1)
      ui.write(` (${ui.label(`${heads.length} heads`, "stack.summary.headcount.multiple")})`);
  };
  if (topic) {
    const name = ui.label(ui.toLocal(topic), topic === activeTopic(repo) ? "topic.active" : "topic");
    ui.write(`### topic: ${name}`, "stack.summary.topic");
    printHeads();
    ui.write("\n");
  }
  ui.write(`### target: ${branchesOf(repo, stack)} (branch)`, "stack.summary.branches");
  if (!topic) printHeads();
  const { count, ambiguity } = lagOf(repo, stack);
  if (ambiguity)
    ui.write(`, ${ui.label(`ambiguous rebase destination - ${ambiguity}`, "stack.summary.behinderror")}`);
  if (count > 0) ui.write(`, ${ui.label(`${count} behind`, "stack.summary.behindcount")}`);
  ui.write(stack.entries.length > 0 ? "\n" : "\n(stack is empty)\n");
}

export function showStack(repo: Repository, typed: string | undefined, options: StackOptions): void {
  const { ui } = repo;
  if (typed && !topicNames(repo).includes(ui.fromLocal(typed)))
    throw new HgError("abort", `cannot resolve "${typed}": no such topic found`);
  const stack = typed ? Stack.ofTopic(repo, ui.fromLocal(typed)) : Stack.current(repo);
  const lines = linesOf(repo, stack, options);
  ui.page("stack");
  if (!options.template) {
    printHeading(repo, stack);
    for (const line of lines) printLine(ui, line);
    return;
  }
  const rows = lines.map((line) => ({
    changeset: line.changeset,
    fields: {
      desc: subjectOf(ui, line.changeset),
      isentry: line.isEntry,
      node: line.changeset.id,
      ...(line.position === undefined ? {} : { stack_index: line.position }),
      state: { itemName: "stack.state", items: line.states },
      symbol: symbolOf(line),
    },
  }));
  repo.printRows(rows, options.template);
}

export default defineCommand({
  name: "stack",
  summary: "list the changesets of a topic, numbered from its base",
  usage: "[TOPIC]",
  description: `Shows the active topic by default, or without one the branch's unpublished changesets that have no \
topic. They stand in the order that they will have once evolved. @ marks the working copy's parent, $ an unstable \
changeset, and ^ what the line above builds on. --verbose adds the hashes.

A template can use {stack_index}, {symbol}, {state} and {isentry} beside the changeset's keywords.`,
  options: {
    children: { short: "c", type: "boolean", help: "mark the changesets that are merged outside the stack" },
    template: { short: "T", type: "string", valueName: "TEMPLATE", help: "format each line with a template" },
  },
  arguments: { max: 1 },
  run: ({ repo, options, args }) => showStack(repo, args[0], options),
});
