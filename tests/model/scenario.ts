// Turns a seed into settings and steps, and plays them.
import { Violation } from "./command.ts";
import { Dice } from "./dice.ts";
import type { Programs } from "./programs.ts";
import { EVERYDAY } from "./steps/everyday.ts";
import { EVOLVING } from "./steps/evolve.ts";
import { FINISHING } from "./steps/finishing.ts";
import { Move, type Step } from "./steps/move.ts";
import { QUEUE } from "./steps/queue.ts";
import { REWRITING } from "./steps/rewriting.ts";
import { SpoiledByMercurial, Trial } from "./trial.ts";
import type { Settings } from "./workspace.ts";

export interface Scenario {
  readonly seed: number;
  readonly settings: Settings;
  readonly steps: readonly Step[];
}

export interface Failure {
  /** The command and the rule that it broke. */
  readonly kind: string;
  readonly detail: string;
  readonly script: string;
  /** Up to the step that failed. */
  readonly scenario: Scenario;
}

export type Count = (row: string, outcome: string) => void;

const KINDS = { ...EVERYDAY, ...REWRITING, ...FINISHING, ...QUEUE, ...EVOLVING };
const HISTORY_STEPS = 9;
const RANDOM_STEPS = 12;
/** An operation is finished even after the last step, since that is when it removes anything. */
const MOST_STEPS = HISTORY_STEPS + RANDOM_STEPS + 4;

const BUILDING = { commit: 10, fork: 5, merge: 4, branch: 1.5, bookmark: 3, phase: 1.5 };
// biome-ignore format: a table
const AT_REST = {
  histedit: 16, rebase: 12, amend: 5, restack: 4, graft: 4, transplant: 4, absorb: 3, split: 3, uncommit: 2,
  unamend: 1.5, strip: 2.5, shelve: 1, unshelve: 4, backout: 2, stranger: 5, rollback: 2, undo: 16, redo: 1,
  commit: 4, fork: 1, edit: 2, update: 3, merge: 1, bookmark: 1, phase: 1, push: 2.5,
};
// biome-ignore format: a table
const WITH_QUEUE = {
  qnew: 22, qrefresh: 26, qpop: 16, qpush: 18, qfold: 12, qfinish: 12, qimport: 20, qdelete: 5,
  "new base": 14, "edit patch": 6, undo: 36, histedit: 4,
};
const WITH_EVOLVE = { evolve: 60, fold: 14, pick: 14, metaedit: 8, prune: 8, undo: 36, histedit: 4 };
const AFTER_UNDO = { redo: 70, undo: 40, edit: 14, shelve: 14 };
// biome-ignore format: a table
const STOPPED = {
  continue: 55, "continue unresolved": 10, abort: 16, stop: 6, "edit plan": 3,
  commit: 3, undo: 2, update: 1, amend: 1, rebase: 1, edit: 1,
};
// biome-ignore format: a table
const TROUBLES = {
  none: 64, kill: 10, "ctrl-c": 3, "editor quit": 11, "editor empty": 2, "editor ctrl-c": 5, "file saved": 3,
};

/** These have no queue, subrepository or evolve, so that every release can play them. */
const PLAIN_SEEDS = 60;

function settingsFor(seed: number): Settings {
  const dice = new Dice(String(seed));
  const digit = seed > PLAIN_SEEDS ? seed % 10 : 0;
  return {
    queue: [1, 2, 3, 4].includes(digit),
    nested: [4, 5, 6].includes(digit) ? dice.weighted("nested", { plain: 2, recursive: 1 }) : "",
    evolve: digit === 7,
    evolution: digit === 7 ? "all" : dice.weighted("evolution", { "": 5, createmarkers: 2, all: 3 }),
    dirstateV2: dice.chance("dirstate", 0.15),
    onDisk: dice.chance("on disk", 0.1),
  };
}

/** With at most a change to the files since. */
function hasJustUndone(steps: readonly Step[]): boolean {
  return steps.findLast(({ kind }) => !/^edit( inside)?$/.test(kind) && kind !== "shelve")?.kind === "undo";
}

function nextStep(seed: number, trial: Trial, earlier: readonly Step[]): Step | undefined {
  const number = earlier.length;
  const [dice, ofSeed] = [new Dice(`${seed}/step ${number}`), new Dice(String(seed))];
  const isUnfinished = trial.isBusy;
  if (number >= (isUnfinished ? MOST_STEPS : HISTORY_STEPS + RANDOM_STEPS)) return undefined;
  const { queue, nested, evolve } = trial.settings;
  if (number < HISTORY_STEPS) {
    if (number === 0 && nested) return { number, kind: "nest" };
    if (isUnfinished) return { number, kind: "continue" };
    if (number === HISTORY_STEPS - 2 && !queue && !nested && ofSeed.chance("share", 0.2))
      return { number, kind: "share" };
    if (number === HISTORY_STEPS - 1 && trial.makesMarkers) return { number, kind: "amend" };
    return { number, kind: number < 2 ? "commit" : dice.weighted("kind", BUILDING) };
  }
  const isSwitchedOff =
    ofSeed.chance("markers off", 0.25) && number >= HISTORY_STEPS + ofSeed.below("when", 4);
  if (isSwitchedOff && !evolve && trial.makesMarkers && !isUnfinished) return { number, kind: "markers off" };
  const atRest = {
    ...AT_REST,
    ...(queue && WITH_QUEUE),
    ...(evolve && WITH_EVOLVE),
    ...(hasJustUndone(earlier) && AFTER_UNDO),
  };
  const weights = { ...(isUnfinished ? STOPPED : atRest), ...(nested && { "edit inside": 14 }) };
  const kind = dice.weighted<string>("kind", weights);
  const trouble = dice.weighted("trouble", TROUBLES);

  const other = trial.place === "repo" ? "share" : "repo";
  return {
    number,
    kind,
    place: trial.state.places.length > 1 && dice.chance("other place", 0.25) ? other : undefined,
    // Mercurial 7 has no evolve here, and would not see that one has stopped.
    by:
      !evolve && dice.chance("by Mercurial", isUnfinished ? 0.25 : 0.14)
        ? dice.pick("version", ["hg6", "hg7"] as const)
        : undefined,
    trouble: trouble === "none" ? undefined : trouble,
    obstacle: dice.chance("obstacle", 0.13),
  };
}

async function play(
  programs: Programs,
  { seed, settings }: Omit<Scenario, "steps">,
  next: (trial: Trial, earlier: readonly Step[]) => Step | undefined,
  count: Count,
): Promise<Failure | undefined> {
  const trial = new Trial(programs, settings, count);
  const steps: Step[] = [];
  try {
    await trial.byHand({}, ["init"]);
    for (let step = next(trial, steps); step; step = next(trial, steps)) {
      steps.push(step);
      if (step.place && !trial.isBusy && trial.state.isUsable(step.place)) trial.workspace.moveTo(step.place);
      await KINDS[step.kind](new Move(trial, step, seed));
    }
    return undefined;
  } catch (error) {
    if (error instanceof SpoiledByMercurial) return void count("seeds", "spoiled by Mercurial");
    const { rule, detail } =
      error instanceof Violation
        ? error
        : { rule: "error in the model", detail: String((error as Error).stack) };
    const kind = `${trial.current}: ${rule}`;
    const explanation = `${kind}: ${detail.trim()}\nFound by seed ${seed} of the model test. The last command is at fault.`;
    const script = `#!/bin/bash\n${explanation.replace(/^/gm, "# ")}\n${trial.workspace.script()}`;
    return { kind, detail, script, scenario: { seed, settings, steps } };
  } finally {
    trial.workspace.close();
  }
}

export function playSeed(programs: Programs, seed: number, count: Count): Promise<Failure | undefined> {
  const settings = settingsFor(seed);
  count("seeds", `evolution=${settings.evolution}`);
  return play(programs, { seed, settings }, (trial, earlier) => nextStep(seed, trial, earlier), count);
}

export function replay(programs: Programs, scenario: Scenario): Promise<Failure | undefined> {
  return play(
    programs,
    scenario,
    (_trial, earlier) => scenario.steps[earlier.length],
    () => {},
  );
}
