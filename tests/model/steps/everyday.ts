// The steps that build a history: edits, commits, updates, merges, names, phases, shares and pushes.
import { existsSync, readFileSync } from "node:fs";
import { forbid } from "../checks.ts";
import { type Changeset, filesWhere, isInner, messageMarks } from "../state.ts";
import type { Move, StepKind } from "./move.ts";

const PATHS = ["a", "b", "c", "e", "f", "g", "h", "i", "d/x", "d/y", "k/z"];
const BOOKMARKS = ["one", "two", "three"];

export const revOf = ({ rev }: Changeset): string => String(rev);

async function changeInside(move: Move, question: string): Promise<void> {
  const files = filesWhere(move.state.trackedFiles(move.trial.place), isInner);
  const old = move.dice.pick(`${question} inner file`, Object.keys(files));
  if (old && move.dice.chance(`${question} inner edit`, 0.6))
    return move.trial.byHand({ [old]: `${files[old]}${move.mark("line")}\n` });
  const line = move.mark("line");
  const path = `sub/${line.replace("line", "file")}`;
  return move.trial.byHand({ [path]: `${line}\n` }, ["add", path]);
}

export async function commitInside({ trial, checkout }: Move): Promise<void> {
  if (checkout.inner) await trial.byHand({}, ["commit", "-R", "sub", "-m", "inside"]);
}

/** Changes the working copy. It always gains a line, so that every changeset has something to lose. */
export async function change(move: Move, question = "change"): Promise<void> {
  const { dice, trial } = move;
  if (move.checkout.inner && dice.chance(`${question} inside`, 0.45)) {
    await changeInside(move, question);
    if (dice.chance(`${question} committed inside`, 0.8)) await commitInside(move);
  }
  const existing = move.ownFiles;
  const old = dice.pick(`${question} old`, existing);
  const free = dice.pick(
    `${question} free`,
    PATHS.filter((path) => move.isFree(path) && !move.checkout.tracked.includes(path)),
  );
  const way = dice.weighted(`${question} way`, { edit: 10, add: 8, rename: 3, copy: 0.5, remove: 1 });
  if (free && (!old || way === "add")) {
    const lines = Array.from(
      { length: 1 + dice.below(`${question} lines`, 4) },
      () => `${move.mark("line")}\n`,
    );
    return trial.byHand({ [free]: lines.join("") }, ["add", free]);
  }
  if (!old) return;
  const edit = { [old]: move.edited(question, move.checkout.files[old]) };
  const other = dice.pick(
    `${question} other`,
    existing.filter((path) => path !== old),
  );
  if (way === "remove" && other) return trial.byHand(edit, ["remove", "--force", other]);
  if ((way === "rename" || way === "copy") && free) {
    return trial.byHand(edit, [way, dice.chance(`${question} same`, 0.5) ? old : (other ?? old), free]);
  }
  return trial.byHand(edit);
}

/** As a user would before a command that wants a clean working copy, and now and then forgets to. */
export async function tidy(move: Move, question = "untidy"): Promise<void> {
  if (move.isClean || move.checkout.stopped || move.dice.chance(question, 0.07)) return;
  await commitInside(move);
  const { parent, place } = move.trial;
  const isOnPatch = move.state.queueAt(place).applied.some(({ id }) => id === parent?.id);
  const words = isOnPatch ? ["qnew", move.mark("said").replace("said", "tidy")] : ["commit"];
  await move.trial.run({ args: [...words, "-m", move.mark("said")], traits: ["keeps-files", "copies"] });
}

export async function goTo(move: Move, target: Changeset | undefined): Promise<void> {
  if (!target || target.id === move.trial.parent?.id || !move.isClean || move.checkout.stopped) return;
  await move.trial.run({ args: ["update", nameFor(move, target)] });
}

/** By a bookmark, which then becomes active, if it has one. */
function nameFor(move: Move, target: Changeset): string {
  const bookmark = Object.entries(move.checkout.bookmarks).find(([, id]) => id === target.id)?.[0];
  return bookmark && move.dice.chance("by bookmark", 0.8) ? bookmark : revOf(target);
}

export function heads(move: Move): Changeset[] {
  const { live } = move.state;
  return live.filter(({ id }) => !live.some(({ parents }) => parents.includes(id)));
}

async function commit(move: Move) {
  const { dice, trial } = move;
  if (move.isClean || dice.chance("more", 0.3)) await change(move);
  if (dice.chance("second change", 0.3)) await change(move, "second");
  const edits = dice.chance("editor", 0.15) || move.step.trouble?.startsWith("editor");
  const message = edits ? [] : ["-m", move.mark("said")];
  // At a histedit's `edit`, a commit by hand takes the place of the changeset's message.
  const drops = move.checkout.stopped
    ? trial.unfinished?.command.touches?.flatMap((each) => messageMarks(each.message))
    : [];
  const flags = dice.flags({
    "--secret": 0.08,
    "--close-branch": 0.02,
    "--subrepos": move.checkout.inner ? 0.7 : 0,
  });
  const args = ["commit", ...message, ...flags];
  await move.main({ args, edits, drops, traits: ["keeps-files", "copies"] });
}

async function update(move: Move) {
  const target = move.pick(
    "target",
    move.choices.filter(({ id }) => id !== move.trial.parent?.id),
  );
  if (!target) return;
  const flag = move.isClean ? "" : move.dice.weighted("flag", { "": 2, "--merge": 3, "--clean": 1 });
  const args = ["update", ...(flag ? [flag] : []), nameFor(move, target)];
  await move.main({ args, brings: [target], traits: flag === "--clean" ? ["discards"] : [] });
}

async function merge(move: Move) {
  await tidy(move);
  const { state, trial } = move;
  const own = trial.parent ? [trial.parent] : [];
  const related = [...state.ancestors(own), ...state.descendants(own)];
  const other = move.pick(
    "other",
    state.live.filter((each) => !related.includes(each)),
  );
  if (!other) return;
  const { exitCode } = await move.main({ args: ["merge", revOf(other)], brings: [other] });
  if (exitCode === 0) await commitInside(move);
  if (exitCode === 0)
    await trial.run(
      { args: ["commit", "-m", move.mark("said")], traits: ["keeps-files", "copies"] },
      { by: move.step.by },
    );
}

async function push(move: Move) {
  const { dice, trial, state } = move;
  const { workspace } = trial;
  const target = move.pick("target", state.live);
  if (!target || move.checkout.inner) return;
  if (!existsSync(workspace.pathOf("../remote"))) {
    await trial.byHand({}, ["init", "../remote"]);
    if (dice.chance("keeps drafts", 0.7)) workspace.write("../remote/.hg/hgrc", "[phases]\npublish = no\n");
  }
  const held = async () => {
    const request = { roots: [workspace.pathOf("../remote")], verify: false };
    const { changesets } = await workspace.programs.mercurial.hg6.ask<{ changesets: Changeset[] }>(request);
    return changesets.map(({ id }) => id);
  };
  const earlier = await held();
  const args = ["push", "--force", ...(dice.chance("all", 0.3) ? [] : ["-r", revOf(target)]), "../remote"];
  await trial.run({ args, traits: ["moves-phases", "keeps-files"] });
  const sent = (await held()).filter((id) => !earlier.includes(id));
  forbid(
    "a secret changeset is pushed",
    sent.filter((id) => state.get(id)?.phase === 2),
  );
  trial.undo.notePushed(sent);
}

export const EVERYDAY: Record<string, StepKind> = {
  commit,
  update,
  merge,
  push,
  edit: change,
  "edit inside": (move) => changeInside(move, "inside"),
  /** The root is public, so every changeset has the subrepository. Its own merges keep both sides. */
  async nest(move) {
    await move.trial.byHand({}, ["init", "sub"]);
    await move.trial.byHand(
      {
        "sub/.hg/hgrc": "[ui]\nmerge = :union\n",
        "sub/code": `${move.mark("line")}\n`,
        ".hgsub": "sub = sub\n",
      },
      ["add", ".hgsub"],
      ["commit", "--subrepos", "--addremove", "-m", "root"],
      ["phase", "--public", "0"],
    );
  },
  async fork(move) {
    await tidy(move);
    await goTo(move, move.pick("fork", move.state.live));
    await commit(move);
  },
  async branch(move) {
    await move.trial.byHand({}, [
      "branch",
      "--force",
      move.dice.pick("name", ["stable", "feature"]) as string,
    ]);
    await commit(move);
  },
  async bookmark(move) {
    const { dice } = move;
    const name = dice.pick("name", BOOKMARKS) as string;
    if (move.checkout.bookmarks[name] && dice.chance("delete", 0.3)) {
      return move.main({
        args: ["bookmark", "--delete", name],
        traits: ["removes-bookmarks", "keeps-files"],
      });
    }
    const target = dice.chance("here", 0.6) ? undefined : move.pick("target", move.state.live);
    const args = ["bookmark", "--force", ...(target ? ["-r", revOf(target)] : []), name];
    return move.main({ args, traits: ["keeps-files"] });
  },
  async phase(move) {
    const phase = move.dice.weighted("phase", { "--public": 3, "--secret": 4, "--draft": 1 });
    const { live } = move.state;
    const target = move.pick("target", phase === "--public" ? live.slice(0, 3) : live.slice(1));
    if (target)
      await move.main({
        args: ["phase", "--force", phase, revOf(target)],
        traits: ["moves-phases", "keeps-files"],
      });
  },
  async share(move) {
    if (move.state.places.includes("share") || move.state.live.length === 0) return;
    await move.trial.byHand({}, ["share", ...move.dice.flags({ "--bookmarks": 0.5 }), ".", "../share"]);
    move.trial.undo.forget();
  },
  /** From here on the repository has markers, and the settings make none. */
  async "markers off"({ trial }) {
    const settings = readFileSync(trial.workspace.pathOf("../hgrc"), "utf8");
    if (trial.makesMarkers) trial.workspace.write("../hgrc", settings.replace(/^evolution.*\n/m, ""));
    trial.makesMarkers = false;
  },
};
