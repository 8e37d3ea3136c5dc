// The steps for an operation that has stopped, or a merge that is not yet committed.
import { isAboutInner, isBackup, lineMarks } from "../state.ts";
import { change, commitInside } from "./everyday.ts";
import type { Move, StepKind } from "./move.ts";
import { planFor } from "./rewriting.ts";

/** Keeps the lines of both sides. */
const united = (text: string) => [...new Set(lineMarks(text))].map((line) => `${line}\n`).join("");

async function resolve(move: Move): Promise<void> {
  const { trial, dice } = move;
  const { unresolved, files, tracked, stopped } = move.checkout;
  if (stopped?.command === "transplant") {
    const path = dice.pick(
      "by hand",
      tracked.filter((each) => each in files && !isBackup(each) && !isAboutInner(each)),
    );
    const rejects = Object.keys(files).filter((each) => each.endsWith(".rej"));
    const edit = path && dice.chance("applied", 0.8) ? { [path]: move.edited("by hand", files[path]) } : {};
    return trial.byHand({ ...edit, ...Object.fromEntries(rejects.map((each) => [each, undefined])) });
  }
  if (unresolved.length === 0) return;
  const way = dice.weighted("resolution", { both: 7, ":local": 1, ":other": 1 });
  if (way !== "both") return trial.byHand({}, ["resolve", "--all", "-t", way]);
  const texts = unresolved.filter((path) => path in files).map((path) => [path, united(files[path])]);
  return trial.byHand(Object.fromEntries(texts), ["resolve", "--mark", "--all"]);
}

async function carryOn(move: Move) {
  const { stopped } = move.checkout;
  if (stopped) return move.main({ args: [stopped.command, "--continue"], edits: true });
  if (!move.state.isMerging(move.trial.place) && move.isClean) return;
  return move.main({ args: ["commit", "-m", move.mark("said")], traits: ["keeps-files", "copies"] });
}

async function end(move: Move, flag: "--abort" | "--stop") {
  const name = move.checkout.stopped?.command;
  if (!name) {
    if (!move.state.isMerging(move.trial.place)) return;
    const args = move.checkout.parents.length > 1 ? ["merge", "--abort"] : ["update", "--clean", "."];
    return move.main({ args, traits: ["discards"] });
  }
  const possible =
    name === "transplant" ? "--stop" : ["rebase", "graft", "evolve"].includes(name) ? flag : "--abort";
  return move.main({ args: [name, possible] });
}

export const FINISHING: Record<string, StepKind> = {
  async continue(move) {
    const isAtEdit = move.checkout.stopped?.command === "histedit" && move.checkout.unresolved.length === 0;
    await resolve(move);
    if (move.dice.chance("commit inside", 0.85)) await commitInside(move);
    if (isAtEdit && move.dice.chance("edit", 0.6)) await change(move);
    return carryOn(move);
  },
  /** Too early, and sometimes with the files put back by hand but not marked. */
  async "continue unresolved"(move) {
    const { unresolved, files } = move.checkout;
    const original = move.trial.parent?.files ?? {};
    if (move.dice.chance("put back", 0.5)) {
      await move.trial.byHand(
        Object.fromEntries(
          unresolved
            .filter((path) => path in original && path in files)
            .map((path) => [path, original[path]]),
        ),
      );
    }
    return carryOn(move);
  },
  abort: (move) => end(move, "--abort"),
  stop: (move) => end(move, "--stop"),
  async "edit plan"(move) {
    const { stopped } = move.checkout;
    if (stopped?.command !== "histedit") return;
    const ids = stopped.contents.match(/(?<=^[a-z_]+\n)[0-9a-f]{40}$/gm) ?? [];
    const remaining = move.trial.unfinished?.start.changesets.filter(({ id }) => ids.includes(id)) ?? [];
    const inPlan = remaining.filter(({ id }) => !stopped.contents.includes(`base\n${id}`));
    return move.main({ args: ["histedit", "--edit-plan"], ...planFor(move, inPlan) });
  },
};
