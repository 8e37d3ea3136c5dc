// The commands of the evolve extension.
import { type Changeset, messageMarks } from "../state.ts";
import { change, goTo, revOf, tidy } from "./everyday.ts";
import type { Move, StepKind } from "./move.ts";

const DIVERGING = ["--config", "experimental.evolution.allowdivergence=yes"];

const drafts = ({ state }: Move) =>
  state.live.filter(({ phase, parents }) => phase > 0 && parents.length > 0);
const messagesOf = (changesets: readonly Changeset[]) =>
  changesets.flatMap(({ message }) => messageMarks(message));

/** Amends any draft, which leaves orphans, and now and then amends it a second time. */
async function unsettle(move: Move) {
  await tidy(move);
  const target = move.pick("target", drafts(move));
  if (!target) return;
  for (const question of move.dice.chance("rival", 0.3) ? ["first", "second"] : ["first"]) {
    await move.trial.run({ args: ["update", "--hidden", revOf(target)] });
    await change(move, question);
    const { parent } = move.trial;
    await move.trial.run({
      args: ["amend", ...DIVERGING],
      touches: parent ? [parent] : [],
      traits: ["keeps-files"],
    });
  }
}

async function evolve(move: Move) {
  if (move.dice.chance("unsettle first", 0.7)) await unsettle(move);
  await tidy(move);
  // From an obsolete parent, evolve would first update, whatever came of the rest.
  if (move.trial.parent?.obsolete) await goTo(move, move.pick("elsewhere", move.state.live));
  if (move.trial.parent?.obsolete) return;
  const kind = move.dice.weighted("kind", {
    "--orphan": 6,
    "--content-divergent": 3,
    "--phase-divergent": 1,
  });
  const touches = drafts(move);
  await move.main({
    args: ["evolve", kind, "--any", ...move.dice.flags({ "--update": 0.3 })],
    edits: true,
    touches,
    brings: move.state.live,
    // Where only one side has reworded, its message wins.
    drops: kind === "--orphan" ? [] : messagesOf(touches),
  });
}

async function fold(move: Move) {
  const isFoldable = ({ parents }: Changeset) =>
    parents.length === 1 && drafts(move).some(({ id }) => id === parents[0]);
  const top = move.pick("top", drafts(move).filter(isFoldable));
  if (!top) return;
  const touches = [...move.state.parentsOf(top), top];
  await move.main({ args: ["fold", "--exact", ...touches.map(revOf)], edits: true, touches });
}

async function pick(move: Move) {
  await tidy(move);
  await goTo(move, move.pick("destination", move.state.live));
  const source = move.pick(
    "source",
    drafts(move).filter(({ parents }) => parents.length === 1),
  );
  if (source) await move.main({ args: ["pick", revOf(source)], touches: [source], brings: [source] });
}

export const EVOLVING: Record<string, StepKind> = {
  evolve,
  fold,
  pick,
  async metaedit(move) {
    const target = move.pick("target", drafts(move));
    if (target)
      await move.main({
        args: ["metaedit", revOf(target)],
        edits: true,
        touches: [target],
        traits: ["keeps-files"],
      });
  },
  async prune(move) {
    await tidy(move);
    const target = move.pick("target", drafts(move));
    if (target)
      await move.main({
        args: ["prune", revOf(target)],
        touches: [target],
        drops: move.state.workOf(target),
      });
  },
};
