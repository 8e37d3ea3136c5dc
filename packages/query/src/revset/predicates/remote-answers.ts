// Revsets are evaluated synchronously, so `outgoing()` and `remote()` are answered beforehand.
import { HgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import type { History } from "@amalgam/repo/history/history";
import type { Remotes } from "../../context/registry.ts";
import { type Expression, itemsOf, parseError, textOf } from "../../syntax/tree.ts";

interface Question {
  readonly name: string;
  readonly argument: Expression;
}

/** Finds the calls in any text, such as a template that holds a revset. */
export const REMOTE_CALLS = /\b(?:outgoing|remote)\s*\([^()]*\)/g;

function argumentsOf({ name, argument }: Question): string[] {
  const args = itemsOf(argument);
  if (name === "outgoing") {
    if (args.length > 1) throw parseError("outgoing takes one or no arguments");
    return args.map((path) => textOf(path, "outgoing requires a repository path"));
  }
  if (args.length > 2) throw parseError("remote takes zero, one, or two arguments");
  return args.map((node, index) =>
    textOf(node, `remote requires a ${index === 0 ? "string id" : "repository path"}`),
  );
}

function questionsIn(node: Expression): Question[] {
  const [callee, argument] = node.children;
  const isRemote = node.type === "func" && (callee.value === "outgoing" || callee.value === "remote");
  return isRemote ? [{ name: callee.value, argument }] : node.children.flatMap(questionsIn);
}

export class RemoteAnswers {
  /** A failure is kept, and counts only if the predicate comes to be evaluated. */
  private readonly answers = new Map<string, () => readonly NodeId[]>();

  constructor(private readonly repo: History) {}

  to(question: Question): readonly NodeId[] {
    argumentsOf(question);
    const answer = this.answers.get(keyOf(question));
    if (answer) return answer();
    throw new HgError("abort", `${question.name}() cannot be used here`, {
      hint: "it works in revsets and templates that are given on the command line",
    });
  }

  async prepare(trees: readonly Expression[], remotes: () => Promise<Remotes>): Promise<void> {
    this.answers.clear();
    for (const question of trees.flatMap(questionsIn)) {
      if (this.answers.has(keyOf(question))) continue;
      const answer = await this.ask(question, remotes).then(
        (ids) => () => ids,
        (error: unknown) => () => {
          throw error;
        },
      );
      this.answers.set(keyOf(question), answer);
    }
  }

  private async ask(question: Question, loadRemotes: () => Promise<Remotes>): Promise<NodeId[]> {
    const [first, second = ""] = argumentsOf(question);
    const remotes = await loadRemotes();
    if (question.name === "outgoing") return [...(await remotes.outgoing(first ?? ""))];
    const { ui, workingCopy } = this.repo;
    const symbol = (first ?? ".") === "." ? ui.encoding.toLocal(workingCopy.parents[0].branch) : first;
    return [await remotes.lookup(symbol, second)];
  }
}

function keyOf({ name, argument }: Question): string {
  return JSON.stringify([name, ...itemsOf(argument).map((node) => node.value)]);
}
