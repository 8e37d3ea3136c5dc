// Topics in lookups, revsets and templates.
import {
  type Changeset,
  HgError,
  type Host,
  isHgError,
  type Namespace,
  type Repository,
  type RevsetArguments,
} from "amalgam-hg";
import { Stack } from "./model/stack.ts";
import { activeTopic, byTopic, NAME, topicNames, topicOf } from "./model/topics.ts";

type Range = readonly [first: number, last: number];

const EVERY: Range = [-Infinity, Infinity];

function entryAt(repo: Repository, name: string, position: number): Changeset {
  const stack = Stack.current(repo);
  const entry = position === 0 ? stack.base : stack.entries[position - 1];
  if (entry) return entry;
  const [count, local] = [stack.entries.length, repo.ui.toLocal];
  const reason = stack.topic
    ? `topic "${local(stack.topic)}" has only ${count} changesets`
    : `branch "${local(repo.workingCopy.branch)}" has only ${count} non-public changesets`;
  throw new HgError("abort", `cannot resolve "${name}": ${reason}`);
}

function listOf(topic: string): string[] {
  return topic ? [topic] : [];
}

export function topicNamespace(repo: Repository): Namespace {
  return {
    name: "topics",
    itemName: NAME,
    list: () => topicNames(repo),
    namesOf: (changeset) => listOf(topicOf(changeset)),
    find(name) {
      if (/^[st]\d+$/.test(name)) return [entryAt(repo, name, Number(name.slice(1)))];
      const all = byTopic(repo).get(name) ?? [];
      const current = all.filter(({ obsolete }) => !obsolete);
      return current.length > 0 ? current : all;
    },
  };
}

function attempt<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (isHgError(error)) return undefined;
    throw error;
  }
}

/** Text is a topic or a pattern if it can be, and otherwise a revision. A topic that has faded selects nothing. */
function topicTest(repo: Repository, args: RevsetArguments): (topic: string) => boolean {
  if (args.length > 1) throw new HgError("parse", "topic takes one or no arguments");
  if (args.length === 0) return () => true;
  const text = attempt(() => args.string(0));
  if (text !== undefined) {
    const matches = repo.namePattern(repo.ui.toLocal(text));
    if (text.startsWith("re:") || topicNames(repo).some(matches)) return matches;
    if (text.startsWith("literal:"))
      throw new HgError("abort", `topic '${repo.ui.toLocal(text.slice("literal:".length))}' does not exist`);
  }
  const named = text === undefined ? args.changesets(0) : attempt(() => args.changesets(0));
  const topics = new Set(named?.map(topicOf));
  return (topic) => topics.has(topic);
}

function bareTips(repo: Repository, args: RevsetArguments): Set<string> {
  if (args.length !== 1) throw new HgError("parse", "ngtip takes one argument");
  const name = attempt(() => args.string(0));
  const branch = name === "." ? repo.workingCopy.parent.branch : name;
  const branches = branch === undefined ? args.changesets(0).map((each) => each.branch) : [branch];
  const heads = repo.query`head() and not closed()`.filter((head) => !topicOf(head));
  return new Set(branches.flatMap((each) => heads.findLast((head) => head.branch === each)?.id ?? []));
}

/** Positions count from the base, which is 0, or if negative from the top. */
function stackSlice(stack: Stack, [first, last]: Range): Changeset[] {
  const { entries } = stack;
  if (entries.length === 0) return [];
  const position = (bound: number) => (bound < 0 ? entries.length + 1 + bound : bound);
  const [from, to] = [position(first), position(last)];
  const base = first === 0 && to >= 0 && stack.base.rev >= 0 ? [stack.base] : [];
  return [...base, ...entries.filter((_, index) => index + 1 >= from && index + 1 <= to)];
}

function inStacks(repo: Repository, changesets: readonly Changeset[], range = EVERY): Changeset[] {
  const oneOfEach = new Map(changesets.map((each) => [topicOf(each) || `:${each.branch}`, each]));
  return [...oneOfEach.values()].flatMap((each) => stackSlice(Stack.of(repo, each), range));
}

/** Those of the same topic that are so many generations above, or if negative below. */
function inTopics(repo: Repository, changesets: readonly Changeset[], range = EVERY): Changeset[] {
  const subscript = range.map((bound) => (Number.isFinite(bound) ? bound : "")).join(":");
  return changesets
    .filter(topicOf)
    .flatMap((start) =>
      repo
        .revs(`start#generations[${subscript}]`, { symbols: { start: [start] } })
        .filter((each) => topicOf(each) === topicOf(start)),
    );
}

export function addRevsets({ revsets }: Host): void {
  revsets.add({
    name: "topic",
    help: "topic([name or set]): The changesets of a topic, of those that match re:PATTERN, or of those that a set is in. By default, of any.",
    matcher(repo, args) {
      const matches = topicTest(repo, args);
      return (changeset) => listOf(topicOf(changeset)).some(matches);
    },
  });
  revsets.add({
    name: "stack",
    help: "stack(): The changesets that 'hg stack' numbers, from s1 upward.",
    matcher(repo, args) {
      if (args.length > 0) throw new HgError("parse", "stack takes no arguments, it works on current topic");
      const stack = Stack.current(repo);
      return (changeset) => stack.positionOf(changeset) !== undefined;
    },
    sort(repo, matches) {
      const ids = new Set(matches.map(({ id }) => id));
      return Stack.current(repo).entries.filter(({ id }) => ids.has(id));
    },
  });
  revsets.add({
    name: "ngtip",
    help: "ngtip(branch): The newest head of a branch that has no topic.",
    matcher(repo, args) {
      const tips = bareTips(repo, args);
      return ({ id }) => tips.has(id);
    },
  });
  for (const name of ["stack", "s"]) revsets.addRelation?.({ name, select: inStacks });
  for (const name of ["topic", "t"]) revsets.addRelation?.({ name, select: inTopics });
}

/** Stacks are kept for the length of a log, which asks about each of their changesets. */
export class Positions {
  private readonly stacks = new Map<string, Stack>();
  private size = 0;

  constructor(private readonly repo: Repository) {}

  of(changeset: Changeset): number | undefined {
    const topic = topicOf(changeset);
    if (!topic) return undefined;
    if (this.size !== this.repo.size) this.stacks.clear();
    this.size = this.repo.size;
    const stack = this.stacks.get(topic) ?? Stack.ofTopic(this.repo, topic);
    this.stacks.set(topic, stack);
    return stack.positionOf(changeset);
  }
}

export function addKeywords({ templates }: Host, positionsIn: (repo: Repository) => Positions): void {
  templates.addKeyword({
    name: "topic",
    help: "Its topic, if it has one.",
    value: topicOf,
    workingValue: activeTopic,
  });
  templates.addKeyword({
    name: "topics",
    help: "Its topic as a list, which may be empty.",
    value: (changeset) => listOf(topicOf(changeset)),
    workingValue: (repo) => listOf(activeTopic(repo)),
  });
  templates.addKeyword({
    name: "topicidx",
    help: "Its position in its topic: the N of sN.",
    value: (changeset, repo) => positionsIn(repo).of(changeset),
  });
}
