// Where a step may end otherwise than with Mercurial. docs/topics.md lists them.
import type { Outcome } from "./team.ts";

interface Difference {
  readonly args: readonly string[];
  /** The user's repository before the step, as an outcome's state has it. */
  readonly before: string;
  readonly theirs: Outcome;
  readonly ours: Outcome;
}

const CHECKOUT = /^at \S.* in \[.*\]$/m;
const ACTIVE_TOPIC = / in \[.*\]$/m;

function withoutTopics(state: string): string {
  return state
    .replace(/\[\w*\]/g, "")
    .split("\n")
    .sort()
    .join("\n");
}

/** The message and topic of each changeset that is not obsolete. */
function topicsByMessage(state: string): string[] {
  return Array.from(
    state.matchAll(/^(\w+)\/.* draft (\[\w*\]) (?!obsolete)/gm),
    ([, message, topic]) => message + topic,
  );
}

function serverOf({ state }: Outcome): string {
  return state.split("server:\n")[1] ?? "";
}

function publicKeys(state: string): string[] {
  return state.match(/^\S.*(?= on .* public )/gm) ?? [];
}

function publicHeads(state: string): number {
  const lines = [...state.matchAll(/^(.+) on (.*) public /gm)];
  return lines.filter(([, key]) => !lines.some(([, , parents]) => parents.includes(key))).length;
}

export const DELIBERATE: Readonly<Record<string, (difference: Difference) => boolean>> = {
  "Mercurial crashes": ({ theirs, ours }) =>
    theirs.output.includes("Traceback") && !/\*\* |\n +at /.test(ours.output),
  "Mercurial cannot resolve its own conflict": ({ theirs, ours }) =>
    theirs.output.includes("abort: filtered revision") && ours.exitCode === 0,
  "Mercurial updates to an obsolete changeset": ({ args, theirs, ours }) =>
    ["update", "pull"].includes(args[0]) &&
    theirs.output.includes("working directory parent is obsolete") &&
    theirs.state.replace(CHECKOUT, "") === ours.state.replace(CHECKOUT, ""),
  "Mercurial sees a new head in publishing a rewritten topic": ({ args, theirs, ours }) =>
    args.includes("--publish") &&
    theirs.output.includes("abort: push creates new remote head") &&
    publicHeads(serverOf(ours)) === 1,
  "a push tells us of more that is public at the server": ({ args, theirs, ours }) => {
    const [known, learnt] = [theirs, ours].map(({ state }) => publicKeys(state.split("server:")[0]));
    return (
      args[0] === "push" &&
      theirs.exitCode === ours.exitCode &&
      serverOf(theirs) === serverOf(ours) &&
      learnt.length > known.length &&
      learnt.every((key) => [...known, ...publicKeys(serverOf(ours))].includes(key))
    );
  },
  "Mercurial gives a successor another topic": ({ args, before, theirs, ours }) =>
    ["evolve", "split"].includes(args[0]) &&
    withoutTopics(theirs.state) === withoutTopics(ours.state) &&
    topicsByMessage(ours.state).every((pair) => topicsByMessage(before).includes(pair)),
  "Mercurial moves changesets that each belong on top of the other": ({ ours }) =>
    ours.output.includes("descends from it"),
  "Mercurial changes the active topic of a checkout that stays": ({ args, before, theirs, ours }) =>
    !["update", "topics", "pull"].includes(args[0]) &&
    CHECKOUT.exec(before)?.[0] === CHECKOUT.exec(ours.state)?.[0] &&
    theirs.state.replace(ACTIVE_TOPIC, "") === ours.state.replace(ACTIVE_TOPIC, ""),
  "Mercurial skips a divergent changeset whose parent was split": ({ theirs, ours }) =>
    theirs.output.includes("ambiguous orphan resolution parent") && ours.exitCode === 0,
};

/** By seed and step, those that no rule tells from a fault of ours. */
export const DELIBERATE_STEPS: Readonly<Record<string, string>> = {
  "71-16": "Mercurial commits the checkout's files in settling a phase divergence",
  "279-10": "Mercurial settles a phase divergence, and then aborts over changes of its own making",
};
