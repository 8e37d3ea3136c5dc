// What one of the two users does next.
import type { Random } from "../../support/random-edits.ts";
import type { Node, State } from "./state.ts";

export interface Step {
  /** Files to write first. A number stands for that line of a file that all share. */
  readonly edits?: readonly (string | number)[];
  readonly args: readonly string[];
}

export const SHARED_LINES = 12;
const TOPICS = ["red", "green", "blue"];

const WEIGHTS = {
  commit: 2,
  startTopic: 1,
  update: 2,
  amend: 5,
  split: 1,
  fold: 1,
  prune: 1,
  rebase: 2,
  retopic: 1,
  merge: 1,
  push: 4,
  pull: 8,
  publish: 0,
  evolve: 12,
};

type Kind = keyof typeof WEIGHTS;
type Turn = readonly [user: "alice" | "bob", kind?: Kind];

/** Chance alone seldom leads to divergence, so some seeds begin with a race. */
export const OPENINGS: readonly (readonly Turn[])[] = [
  [],
  [
    ["alice", "amend"],
    ["bob", "amend"],
    ["alice", "push"],
    ["bob", "pull"],
  ],
  [
    ["alice", "update"],
    ["alice", "amend"],
    ["bob", "rebase"],
    ["alice", "push"],
    ["bob", "pull"],
  ],
  [
    ["alice", "amend"],
    ["bob", "retopic"],
    ["alice", "push"],
    ["bob", "pull"],
  ],
  [
    ["bob", "update"],
    ["bob", "amend"],
    ["alice", "update"],
    ["alice", "publish"],
    ["bob", "pull"],
  ],
];

/** Whether one repository shows a changeset that the other does not, or not in that phase. */
function hasNews(source: State, destination: State): boolean {
  const known = new Set(destination.nodes.map(({ id, isPublic }) => `${id} ${isPublic}`));
  return source.nodes.some(({ id, isPublic }) => !known.has(`${id} ${isPublic}`));
}

export class Steps {
  private serial = 0;
  private readonly pulled = new Set<string>();

  constructor(private readonly random: Random) {}

  next(state: State, server: State, wanted?: Kind): Step {
    const kinds = Object.entries(WEIGHTS).flatMap(([kind, weight]) => Array(weight).fill(kind));
    for (let kind: Kind = wanted ?? this.random.pick(kinds); ; kind = this.random.pick(kinds)) {
      const step = this[kind](state, server);
      if (step) return step;
    }
  }

  /** Two new files, so that it can be split. */
  commit(): Step {
    const name = `c${++this.serial}`;
    return { edits: [`${name}a`, `${name}b`, ...this.sharedLine()], args: ["commit", "-A", "-m", name] };
  }

  startTopic(): Step {
    return { args: ["topics", this.random.below(5) === 0 ? "--clear" : this.random.pick(TOPICS)] };
  }

  update({ nodes }: State): Step {
    const current = nodes.filter(({ isObsolete }) => !isObsolete).slice(-6);
    return { args: ["update", ...(this.random.below(4) === 0 ? [] : [this.random.pick(current).id])] };
  }

  amend({ parent }: State): Step | undefined {
    if (!parent || parent.isPublic || parent.isObsolete) return undefined;
    return { edits: [`a${++this.serial}`, ...this.sharedLine()], args: ["amend", "-A"] };
  }

  split(state: State): Step | undefined {
    const whole = this.draft(state, ({ files, parents }) => files.length > 1 && parents.length === 1);
    return whole && { args: ["split", "--no-interactive", "-r", whole.id, whole.files[0]] };
  }

  fold(state: State): Step | undefined {
    const isFoldable = (id: string) =>
      state.nodes.some((node) => node.id === id && !node.isPublic && !node.isObsolete);
    const top = this.draft(state, ({ parents }) => parents.length === 1 && isFoldable(parents[0]));
    return top && { args: ["fold", "--exact", top.parents[0], top.id, "-m", `f${++this.serial}`] };
  }

  prune(state: State): Step | undefined {
    const doomed = this.draft(state);
    return doomed && { args: ["prune", "-r", doomed.id] };
  }

  rebase(state: State): Step | undefined {
    const source = this.draft(state);
    if (!source) return undefined;
    if (this.random.below(2) === 0) return { args: ["rebase", "-b", source.id] };
    const destination = this.random.pick(state.nodes.filter(({ isObsolete }) => !isObsolete));
    return { args: ["rebase", this.random.pick(["-s", "-r"]), source.id, "-d", destination.id] };
  }

  retopic(state: State): Step | undefined {
    const changeset = this.draft(state);
    return changeset && { args: ["topics", "-r", changeset.id, this.random.pick([...TOPICS, "--clear"])] };
  }

  merge({ parent }: State): Step | undefined {
    return parent?.topic && this.random.below(2) === 0 ? { args: ["merge"] } : undefined;
  }

  push(state: State, server: State): Step | undefined {
    if (!hasNews(state, server) && this.random.below(8) > 0) return undefined;
    const flags = this.random.pick(["", "", "-r .", "-r .", "-f", "-f", "-f", "-f", "-r . --publish"]);
    return { args: `push ${flags}`.trim().split(" ") };
  }

  publish(): Step {
    return { args: ["push", "-r", ".", "--publish"] };
  }

  /** What a user has replaced looks like news, so each state of the server is pulled only once. */
  pull(state: State, server: State): Step | undefined {
    const offer = `${state.root} ${server.text}`;
    if (this.pulled.has(offer) || !hasNews(server, state)) return undefined;
    this.pulled.add(offer);
    return { args: ["pull", ...(this.random.below(4) === 0 ? ["-u"] : [])] };
  }

  evolve({ nodes }: State): Step | undefined {
    const kinds = nodes.flatMap(({ instabilities }) => instabilities.split(" ").filter(Boolean));
    if (kinds.length === 0) return undefined;
    return {
      args: [
        "evolve",
        `--${this.random.pick([...new Set(kinds)])}`,
        ...(this.random.below(4) === 0 ? [] : ["--any"]),
      ],
    };
  }

  private sharedLine(): number[] {
    return this.random.below(3) === 0 ? [this.random.below(SHARED_LINES)] : [];
  }

  private draft({ nodes }: State, fits = (_: Node) => true): Node | undefined {
    const drafts = nodes.filter((node) => !node.isPublic && !node.isObsolete && fits(node));
    return drafts.length > 0 ? this.random.pick(drafts) : undefined;
  }
}
