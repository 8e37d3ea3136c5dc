// A topic merges with, and rebases onto, its own other head, or else the head of its branch outside any topic.
import { type Changeset, type DestinationRequest, HgError, type Repository } from "amalgam-hg";
import { Stack } from "./stack.ts";
import { topicOf } from "./topics.ts";

/** Says which heads are too many, as in `branch 'default' has 2 heads`. */
interface Ambiguity {
  readonly kind: "topic" | "branch";
  readonly text: string;
}

/** How a stack stands to where it would be rebased. */
export interface Lag {
  readonly count: number;
  readonly ambiguity?: string;
}

function choose(
  repo: Repository,
  stack: Stack,
  sources: readonly Changeset[],
): Changeset | Ambiguity | undefined {
  const { ui } = repo;
  const [other, further] = stack.headsBeside(sources);
  if (further)
    return { kind: "topic", text: `topic '${ui.toLocal(stack.topic)}' has ${stack.heads.length} heads` };
  if (other) return other;
  const { branch } = sources[0];
  const heads = repo.query`head() and not closed()`.filter(
    (head) => head.branch === branch && !topicOf(head),
  );
  if (heads.length <= 1) return heads[0];
  return { kind: "branch", text: `branch '${ui.toLocal(branch)}' has ${heads.length} heads` };
}

/** Undefined for changesets without a topic, to which the usual rule applies. */
export function destinationOf(
  repo: Repository,
  { action, sources }: DestinationRequest,
): Changeset | undefined {
  const [newest, ...older] = sources.toSorted((left, right) => right.rev - left.rev);
  if (!newest || !topicOf(newest)) return undefined;
  const stack = Stack.of(repo, newest);
  if (action === "merge" && !stack.heads.some(({ id }) => id === newest.id))
    throw new HgError("abort", "not at topic head, update or explicit");
  const chosen = choose(repo, stack, [newest, ...older]);
  if (!chosen) throw new HgError("abort", `nothing to ${action}`);
  if ("id" in chosen) return chosen;
  const advice = action === "merge" ? "merge with" : "rebase to";
  throw new HgError("abort", `${chosen.text} - please ${advice} an explicit rev`, {
    hint: chosen.kind === "branch" ? "run 'hg heads .' to see heads" : undefined,
  });
}

export function lagOf(repo: Repository, stack: Stack): Lag {
  const [root] = stack.roots;
  const chosen = root && stack.topic ? choose(repo, stack, [root]) : undefined;
  if (!chosen) return { count: 0 };
  return "id" in chosen
    ? { count: repo.query`only(${chosen}, ${root})`.length }
    : { count: 0, ambiguity: chosen.text };
}
