// The steps of mq, each with what it asks for.
import type { Command, Trait } from "../command.ts";
import { type Changeset, marksOfPatches, messageMarks } from "../state.ts";
import { change, goTo, revOf, tidy } from "./everyday.ts";
import type { Move, StepKind } from "./move.ts";

const queueOf = ({ state, trial }: Move) => state.queueAt(trial.place);
const appliedIn = (move: Move): Changeset[] =>
  queueOf(move).applied.flatMap(({ id }) => move.state.get(id) ?? []);
const unappliedIn = (move: Move) => queueOf(move).series.slice(queueOf(move).applied.length);
const newName = ({ step }: Move, suffix = "") => `patch${step.number}${suffix}`;

async function goToTop(move: Move): Promise<void> {
  if (move.dice.chance("to top", 0.9)) await goTo(move, appliedIn(move).at(-1));
}

function describing(move: Move): Pick<Command, "args" | "edits"> {
  const wantsEditor = /editor|saved/.test(move.step.trouble ?? "");
  const way = wantsEditor ? "edit" : move.dice.weighted("message", { none: 4, given: 4, edit: 1 });
  return {
    args: way === "given" ? ["-m", move.mark("said")] : way === "edit" ? ["--edit"] : [],
    edits: true,
  };
}

function someFile(move: Move): string[] {
  const path = move.dice.chance("one file", 0.2) && move.dice.pick("file", move.ownFiles);
  return path ? [path] : [];
}

async function qnew(move: Move) {
  await goToTop(move);
  if (move.dice.chance("with changes", 0.9)) await change(move);
  if (move.dice.chance("second change", 0.3)) await change(move, "second");
  const { args, edits } = describing(move);
  const traits: Trait[] = ["keeps-files", "copies", "records-patch"];
  await move.main({ args: ["qnew", ...args, newName(move), ...someFile(move)], edits, traits });
}

/** So that a step has something to work on. */
async function havePatch(move: Move, suffix = "first"): Promise<void> {
  await goToTop(move);
  if (suffix === "first" && appliedIn(move).length > 0) return;
  await change(move, suffix);
  const args = ["qnew", "-m", move.mark("said"), newName(move, suffix)];
  await move.trial.run({ args, traits: ["keeps-files", "copies", "records-patch"] });
}

async function haveUnapplied(move: Move): Promise<void> {
  if (unappliedIn(move).length > 0) return goToTop(move);
  await havePatch(move, "spare");
  await move.trial.run(popping(move, []));
}

/** The words of the top patch's message, which `-m` replaces. */
function replacedBy(move: Move, args: readonly string[], others: readonly string[] = []): string[] {
  const { applied, patches } = queueOf(move);
  const texts = [applied.at(-1)?.name ?? "", ...others].map((name) => patches[name] ?? "");
  return args.includes("-m") ? [...texts, appliedIn(move).at(-1)?.message ?? ""].flatMap(messageMarks) : [];
}

async function qrefresh(move: Move) {
  await havePatch(move);
  if (move.dice.chance("with changes", 0.8)) await change(move);
  const { args, edits } = describing(move);
  const files = [...move.dice.flags({ "--short": 0.1 }), ...someFile(move)];
  await move.main({
    args: ["qrefresh", ...args, ...files],
    edits,
    touches: appliedIn(move).slice(-1),
    drops: replacedBy(move, args),
    traits: ["keeps-files", "records-patch", ...(files.length > 0 ? (["uncommits"] as const) : [])],
  });
}

function popping(move: Move, flags: readonly string[]): Command {
  const touches = appliedIn(move);
  const brings = touches.flatMap((each) => move.state.parentsOf(each));
  return { args: ["qpop", ...flags], touches, brings, traits: ["uncommits"] };
}

async function localChangeFlags(move: Move): Promise<string[]> {
  const flag = move.dice.weighted("local changes", { "": 7, "--force": 1, "--keep-changes": 1.5 });
  if (flag) await change(move, "local");
  else await tidy(move);
  return flag ? [flag] : [];
}

async function qpop(move: Move) {
  await havePatch(move);
  const flags = await localChangeFlags(move);
  await move.main(popping(move, [...flags, ...move.dice.flags({ "--all": 0.4 })]));
}

async function qpush(move: Move) {
  await haveUnapplied(move);
  const flags = await localChangeFlags(move);
  const last = unappliedIn(move).slice(-1);
  const which = move.dice.weighted("which", { next: 4, all: 5, move: 2 });
  const chosen = { next: [], all: ["--all"], move: ["--move", ...last] }[which];
  await move.main({ args: ["qpush", ...flags, ...chosen], traits: ["copies"] });
}

/** One that applies, or that fails in one of the ways in which a patch can. */
function foreignPatch(move: Move): string {
  const existing = move.dice.pick("patched", move.ownFiles) ?? "a";
  const creating = (path: string) => `--- /dev/null\n+++ b/${path}\n@@ -0,0 +1,1 @@\n+${move.mark("line")}\n`;
  const changing = (path: string, range: string) =>
    `--- a/${path}\n+++ b/${path}\n@@ ${range} @@\n-absent\n+${move.mark("line")}\n`;
  const failing = {
    none: () => "",
    rejected: () => changing(existing, "-1,1 +1,1"),
    missing: () => changing("missing", "-1,1 +1,1"),
    malformed: () => changing(existing, "-1,7 +1,9"),
    exists: () => creating(existing),
    copy: () => "diff --git a/missing b/copied\ncopy from missing\ncopy to copied\n",
  };
  const failure = move.dice.pick("failure", ["none", ...Object.keys(failing)]) as keyof typeof failing;
  return `${failing[failure]()}${creating(newName(move, "file"))}`;
}

async function qimport(move: Move) {
  const { trial, dice } = move;
  if (dice.chance("changeset", 0.3)) {
    const below = move.state.get(appliedIn(move)[0]?.parents[0]) ?? trial.parent;
    return below && move.main({ args: ["qimport", "-r", revOf(below)], traits: ["keeps-files"] });
  }
  await tidy(move);
  await goToTop(move);
  const text = `${move.mark("said")}\n\n${foreignPatch(move)}`;
  const name =
    (dice.chance("over another", 0.15) && dice.pick("name", queueOf(move).series)) || newName(move);
  trial.workspace.write(`../${name}`, text);
  trial.undo.noteBrought(marksOfPatches({ text }));
  const args = ["qimport", "--force", ...dice.flags({ "--push": 0.7 }), `../${name}`];
  const replaced = appliedIn(move).filter((_, at) => queueOf(move).applied[at].name === name);
  // The changeset of a patch that was overwritten goes with the next pop.
  trial.noteDeleted(replaced.flatMap((each) => move.state.workOf(each)));
  return move.main({ args, traits: ["copies", "two-parts"] });
}

async function qfold(move: Move) {
  await havePatch(move);
  await haveUnapplied(move);
  await tidy(move);
  const names = unappliedIn(move).slice(0, 1 + move.dice.below("count", 2));
  const { args, edits } = describing(move);
  await move.main({
    args: ["qfold", ...args, ...move.dice.flags({ "--keep": 0.1 }), ...names],
    edits,
    touches: appliedIn(move).slice(-1),
    drops: replacedBy(move, args, names),
    traits: ["records-patch"],
  });
}

export const QUEUE: Record<string, StepKind> = {
  qnew,
  qrefresh,
  qpop,
  qpush,
  qimport,
  qfold,
  async qfinish(move) {
    await havePatch(move);
    await move.main({
      args: ["qfinish", move.dice.chance("all", 0.6) ? "-a" : "qbase"],
      traits: ["keeps-files"],
    });
  },
  async qdelete(move) {
    await haveUnapplied(move);
    const name = move.dice.pick(
      "name",
      move.dice.chance("any", 0.1) ? queueOf(move).series : unappliedIn(move),
    );
    if (!name) return;
    const drops = marksOfPatches({ [name]: queueOf(move).patches[name] ?? "" });
    await move.main({ args: ["qdelete", name], drops, traits: ["keeps-files"] });
  },
  /** The patches meet another base. */
  async "new base"(move) {
    await havePatch(move);
    await tidy(move);
    await move.trial.run(popping(move, ["--all"]));
    await change(move, "base");
    await tidy(move, "leave the base");
    await move.main({ args: ["qpush", "--all"], traits: ["copies"] });
  },
  async "edit patch"(move) {
    const { series, patches } = queueOf(move);
    const name = move.dice.pick("name", series);
    if (!name || !(name in patches)) return;
    await move.trial.byHand({ [`.hg/patches/${name}`]: patches[name] + foreignPatch(move) });
    move.trial.undo.forget();
  },
};
