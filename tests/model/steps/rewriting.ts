// The steps that start a rewrite, each with what it asks for.
import type { Command, Trait } from "../command.ts";
import { type Changeset, isAboutInner, lineMarks, marksIn, messageMarks } from "../state.ts";
import { change, goTo, heads, revOf, tidy } from "./everyday.ts";
import type { Move, StepKind } from "./move.ts";

const isMutable = ({ phase }: Changeset) => phase > 0;
const messagesOf = (changesets: readonly Changeset[]) =>
  changesets.flatMap(({ message }) => messageMarks(message));
const workOf = (move: Move, changesets: readonly Changeset[]) =>
  changesets.flatMap((each) => move.state.workOf(each));
const parentOnly = ({ trial }: Move) => (trial.parent ? [trial.parent] : []);

/** An editor is asked for more often when there is to be trouble in it. */
const wantsEditor = ({ step }: Move) => /editor|saved/.test(step.trouble ?? "");
const editFlag = (move: Move, probability: number) =>
  move.dice.flags({ "--edit": wantsEditor(move) ? 1 : probability });

/** Mostly to a head that can be rewritten, since most commands refuse anything else. */
async function goToHead(move: Move): Promise<void> {
  const wanted = heads(move).filter(isMutable);
  if (wanted.some(({ id }) => id === move.trial.parent?.id) || move.dice.chance("stay", 0.2)) return;
  await goTo(move, move.pick("head", wanted));
}

/** The changesets up to this one that are mutable and no merges, oldest first. */
function stackOf(move: Move, top: Changeset | undefined): Changeset[] {
  if (!top || !isMutable(top) || top.parents.length > 1) return [];
  return [...stackOf(move, move.state.get(top.parents[0])), top];
}

async function amend(move: Move, words: string[], traits: Trait[]) {
  if (move.dice.chance("with changes", 0.85)) await change(move);
  const message = move.dice.chance("new message", 0.25) ? ["-m", move.mark("said")] : [];
  const parent = parentOnly(move);
  await move.main({
    args: [...words, ...message, ...editFlag(move, 0.3)],
    edits: true,
    touches: traits.includes("two-parts") ? move.state.descendants(parent) : parent,
    drops: message.length > 0 ? messagesOf(parent) : [],
    traits,
  });
}

async function rebase(move: Move) {
  await tidy(move);
  const { dice, state } = move;
  const mutable = move.choices.filter((each) => isMutable(each) && each.parents.length > 0);
  const source = move.pick("source", mutable);
  if (!source) return;
  const following = state.descendants([source]);
  const elsewhere = move.choices.filter(
    (each) => !following.includes(each) && !source.parents.includes(each.id),
  );
  const aside = elsewhere.filter((each) => !state.ancestors([source]).includes(each));
  const likely = aside.length > 0 && dice.chance("aside", 0.7) ? aside : elsewhere;
  const destination = move.pick("destination", likely.length > 0 ? likely : move.choices) as Changeset;
  const way = dice.weighted("way", { "-s": 6, "-b": 2, "-r": 2 });
  const common = state.ancestors([destination]);
  const line = state.descendants(state.ancestors([source]).filter((each) => !common.includes(each)));
  const moved = { "-s": following, "-b": line, "-r": following.slice(0, 1 + dice.below("count", 3)) }[way];
  const tool = dice.weighted("tool", { "": 16, ":union": 2, ":local": 1, ":other": 1 });
  const flags = dice.flags({ "--collapse": 0.15, "--keep": 0.1, "--keepbranches": 0.2, "--dry-run": 0.03 });
  const collapses = flags.includes("--collapse");
  const message = collapses && dice.chance("message", 0.3) ? ["-m", move.mark("said")] : [];
  const sources = (
    way === "-r" ? moved.filter((each) => !each.obsolete || each === source) : [source]
  ).flatMap((each) => [way, revOf(each)]);
  await move.main({
    args: [
      "rebase",
      ...sources,
      "-d",
      revOf(destination),
      ...flags,
      ...message,
      ...editFlag(move, 0.15),
      ...(tool ? ["-t", tool] : []),
    ],
    edits: true,
    touches: flags.includes("--keep") ? [] : moved,
    drops:
      tool === ":local" || tool === ":other"
        ? workOf(move, moved)
        : message.length > 0
          ? messagesOf(moved)
          : [],
    brings: [destination, ...moved],
    traits: [
      ...(flags.includes("--keepbranches") && !collapses ? (["keeps-branches"] as const) : []),
      ...(flags.includes("--dry-run") ? (["changes-nothing"] as const) : []),
    ],
  });
}

/** A random plan for these changesets, with what it drops by name. */
export function planFor(move: Move, stack: readonly Changeset[]): { plan: string; drops: string[] } {
  const { dice } = move;
  const order = dice.chance("reorder", 0.4) ? move.shuffled("order", stack) : stack;
  const drops: string[] = [];
  const lines = order.flatMap((changeset, at) => {
    const name = /said\w+/.exec(changeset.message);
    const joining = at === 0 ? 0.1 : 1;
    const verb = dice.weighted(`verb ${name}`, {
      pick: 5,
      mess: wantsEditor(move) ? 12 : 3,
      edit: 1.5,
      drop: 1.5,
      fold: 3 * joining,
      roll: 1.5 * joining,
    });
    if (verb === "drop") drops.push(...move.state.workOf(changeset));
    if (verb === "roll") drops.push(...messageMarks(changeset.message));
    const base =
      dice.chance(`base ${name}`, 0.04) &&
      move.pick(
        "base",
        move.state.live.filter((each) => !stack.includes(each)),
      );
    const line = `${verb} ${changeset.id.slice(0, 12)}`;
    if (dice.chance(`mistake ${name}`, 0.01)) return dice.chance("left out", 0.5) ? [] : [`${line}\n${line}`];
    return base ? [`base ${base.id.slice(0, 12)}`, line] : [line];
  });
  return { plan: lines.join("\n") || "# nothing", drops };
}

async function histedit(move: Move) {
  await tidy(move);
  const { dice } = move;
  const length = (head: Changeset) => stackOf(move, head).length;
  if (!move.trial.parent || length(move.trial.parent) < 2) {
    await goTo(move, heads(move).sort((left, right) => length(right) - length(left))[0]);
  } else await goToHead(move);
  if (stackOf(move, move.trial.parent).length < 3 && dice.chance("one more", 0.7)) {
    await change(move, "one more");
    await tidy(move, "leave it");
  }
  const whole = stackOf(move, move.trial.parent);
  const hasFork = (each: Changeset) =>
    move.state.descendants([each]).some((other) => !other.obsolete && !whole.includes(other));
  const unforked = dice.chance("fork too", 0.1) ? whole : whole.filter((each) => !hasFork(each));
  const stack = unforked.slice(-2 - dice.below("length", 4));
  if (stack.length === 0) return;
  const { plan, drops } = planFor(move, stack);
  const typed = dice.chance("typed plan", 0.5);
  const keep = dice.flags({ "--keep": 0.05 });
  await move.main({
    args: ["histedit", "-r", revOf(stack[0]), ...keep, ...(typed ? [] : ["--commands", "-"])],
    ...(typed ? { plan } : { input: `${plan}\n` }),
    edits: true,
    touches: keep.length > 0 ? [] : stack,
    drops,
    brings: move.state.live,
  });
}

async function copy(move: Move, name: string, flags: Record<string, number>) {
  await tidy(move);
  const own = move.state.ancestors(parentOnly(move));
  const others = move.choices.filter((each) => !own.includes(each) && each.parents.length < 2);
  const chosen = move.shuffled("sources", others).slice(0, 1 + move.dice.below("count", 3));
  if (chosen.length === 0) return;
  const sources = chosen.sort((left, right) => left.rev - right.rev).map(revOf);
  const args = [name, ...move.dice.flags(flags), ...editFlag(move, 0.25), ...sources];
  await move.main({ args, edits: true, brings: chosen, traits: ["copies", "applies-first", "reverses"] });
}

async function absorb(move: Move) {
  await goToHead(move);
  for (const question of ["first", "second"]) {
    const files = move.state.trackedFiles(move.trial.place);
    const path = move.dice.pick(question, move.ownFiles);
    if (path) await move.trial.byHand({ [path]: move.edited(question, files[path]) });
  }
  const touches = stackOf(move, move.trial.parent);
  await move.main({
    args: ["absorb", "--apply-changes"],
    touches,
    traits: ["keeps-files", "keeps-branches"],
  });
}

async function split(move: Move) {
  await tidy(move);
  const { state, dice } = move;
  const mutable = move.choices.filter(isMutable);
  const changedFiles = (each: Changeset) =>
    Object.keys(each.files).filter((path) => each.files[path] !== state.get(each.parents[0])?.files[path]);
  const target =
    move.pick(
      "target",
      mutable.filter((each) => changedFiles(each).length > 1),
    ) ?? move.pick("target", mutable);
  if (!target) return;
  const input = `${dice.weighted("answers", { "f d a": 6, "s f d a": 2, "y y d a": 2, "f d q": 1, a: 1 }).replaceAll(" ", "\n")}\n`;
  const args = [
    "split",
    "-r",
    revOf(target),
    "--config",
    "ui.interactive=yes",
    ...dice.flags({ "--no-rebase": 0.1 }),
  ];
  await move.main({ args, input, edits: true, touches: state.descendants([target]), traits: ["two-parts"] });
}

async function uncommit(move: Move) {
  await tidy(move);
  await goToHead(move);
  const touches = parentOnly(move);
  const path =
    move.dice.chance("one file", 0.5) &&
    move.dice.pick(
      "file",
      move.checkout.tracked.filter((each) => !isAboutInner(each)),
    );
  const args = [
    "uncommit",
    ...move.dice.flags({ "--keep": 0.2, "--allow-dirty-working-copy": 0.3 }),
    ...(path ? [path] : []),
  ];
  await move.main({
    args,
    touches,
    drops: args.includes("--keep") ? [] : messagesOf(touches),
    traits: ["uncommits", "keeps-files"],
  });
}

async function unamend(move: Move) {
  if (move.trial.makesMarkers && move.dice.chance("amend first", 0.8)) {
    await goToHead(move);
    await change(move);
    await move.trial.run({ args: ["amend"], touches: parentOnly(move), traits: ["keeps-files"] });
  }
  const touches = parentOnly(move);
  await move.main({
    args: ["unamend"],
    touches,
    drops: messagesOf(touches),
    traits: ["uncommits", "keeps-files", "reverses"],
  });
}

async function strip(move: Move) {
  const target = move.pick(
    "target",
    move.choices.slice(-4).filter(({ parents }) => parents.length > 0),
  );
  if (!target) return;
  const flags = move.dice.flags({ "--keep": 0.25, "--no-backup": 0.15, "--force": 0.1 });
  const touches = move.state.descendants([target]);
  const traits = {
    "--keep": ["keeps-files", "reverses"],
    "--no-backup": ["no-backup"],
    "--force": ["discards"],
  } as Record<string, Trait[]>;
  await move.main({
    args: ["strip", ...flags, "-r", revOf(target)],
    touches,
    drops: workOf(move, touches),
    brings: move.state.parentsOf(target),
    traits: ["strips", ...flags.flatMap((flag) => traits[flag])],
  });
}

async function shelve(move: Move) {
  if (move.isClean) await change(move);
  const message = editFlag(move, 0.1);
  await move.main({
    args: ["shelve", ...message, ...move.dice.flags({ "--keep": 0.05, "--unknown": 0.1 })],
    edits: true,
  });
}

async function unshelve(move: Move) {
  const { dice, trial } = move;
  if (Object.keys(move.checkout.shelves).length === 0) {
    await change(move, "shelved");
    await trial.run({ args: ["shelve"] });
    const meanwhile = dice.weighted("meanwhile", { nothing: 1, edit: 2, commit: 3, update: 2 });
    if (meanwhile === "update") await goTo(move, move.pick("elsewhere", move.state.live));
    else if (meanwhile !== "nothing") await change(move);
    if (meanwhile === "commit") await tidy(move);
  }
  const tool = dice.weighted("tool", { "": 6, ":union": 1, ":local": 1, ":other": 1 });
  const sides = [
    ...Object.values(move.checkout.shelves).flatMap(lineMarks),
    ...marksIn(move.state.trackedFiles(trial.place)),
  ];
  // With several shelves, the newest is told by the time of its file.
  const name = dice.pick("shelf", Object.keys(move.checkout.shelves))?.replace(/\.patch$/, "");
  if (!name) return;
  await move.main({
    args: ["unshelve", ...dice.flags({ "--keep": 0.1 }), ...(tool ? ["-t", tool] : []), name],
    drops: tool === ":local" || tool === ":other" ? sides : [],
    traits: ["reverses", "uncommits"],
  });
}

async function backout(move: Move) {
  await tidy(move);
  const target = move.pick(
    "target",
    move.state.ancestors(parentOnly(move)).filter(({ parents }) => parents.length === 1),
  );
  if (!target) return;
  move.trial.noteDeleted(move.state.added(target));
  const way = move.dice.weighted("way", { "": 6, "--no-commit": 1, "--merge": 2 });
  const args = [
    "backout",
    "-r",
    revOf(target),
    "-m",
    move.mark("said"),
    ...editFlag(move, 0.3),
    ...(way ? [way] : []),
  ];
  await move.main({
    args,
    edits: true,
    brings: move.state.parentsOf(target),
    traits: ["copies", "applies-first", "reverses"],
  });
}

async function stranger(move: Move) {
  await tidy(move);
  const { dice } = move;
  const careless = dice.flags({ "--careless": 0.3 });
  if (careless.length === 0) await goToHead(move);
  const { parent } = move.trial;
  if (!parent) return;
  const name = dice.weighted("name", { reword: 3, squash: parent.parents.length === 1 ? 2 : 0 });
  const touches = name === "reword" ? [parent] : [...move.state.parentsOf(parent), parent];
  const message = dice.chance("message", 0.4)
    ? ["-m", move.mark("said")]
    : dice.chance("same", 0.2) && !parent.message.includes("\n")
      ? ["-m", parent.message]
      : [];
  const command: Command = {
    args: [name, "--config", "extensions.stranger=../stranger.cjs", ...careless, ...message],
    edits: true,
    touches,
    drops: message.length > 0 ? messagesOf(touches).filter((mark) => !message[1].includes(mark)) : [],
    traits: ["ours", "keeps-files"],
  };
  await move.main(command);
}

export const REWRITING: Record<string, StepKind> = {
  async amend(move) {
    await goToHead(move);
    await amend(move, move.dice.chance("by commit", 0.5) ? ["commit", "--amend"] : ["amend"], [
      "keeps-files",
    ]);
  },
  async restack(move) {
    const tips = heads(move);
    await tidy(move);
    await goTo(
      move,
      move.pick(
        "middle",
        move.state.live.filter((each) => isMutable(each) && !tips.some(({ id }) => id === each.id)),
      ),
    );
    await amend(move, ["amend", "--restack"], ["ours", "two-parts", "keeps-branches"]);
  },
  rebase,
  histedit,
  graft: (move) => copy(move, "graft", { "--log": 0.15, "--force": 0.1 }),
  transplant: (move) => copy(move, "transplant", { "--log": 0.15 }),
  absorb,
  split,
  uncommit,
  unamend,
  strip,
  shelve,
  unshelve,
  backout,
  stranger,
  rollback: (move) =>
    move.main({
      args: ["rollback", ...move.dice.flags({ "--force": 0.2 })],
      touches: move.state.live,
      drops: move.trial.lastBrought,
      traits: ["strips", "moves-phases", "removes-bookmarks", "keeps-files", "reverses", "no-backup"],
    }),
  undo: (move) => move.main({ args: ["undo"], traits: ["ours"] }),
  redo: (move) => move.main({ args: ["redo"], traits: ["ours"] }),
};
