// What a step works with: the trial, its own dice, and the trouble that befalls its main command.
import { existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { type Command, has } from "../command.ts";
import { Dice } from "../dice.ts";
import type { Version } from "../programs.ts";
import {
  type Changeset,
  type Checkout,
  isAboutInner,
  isBackup,
  lineMarks,
  type State,
  without,
} from "../state.ts";
import type { Trial } from "../trial.ts";
import type { Manner, Place, Result } from "../workspace.ts";

export type Trouble = "kill" | "ctrl-c" | "editor quit" | "editor empty" | "editor ctrl-c" | "file saved";

/** Its details are drawn when it is carried out, from its number and the state that it finds. */
export interface Step {
  readonly number: number;
  readonly kind: string;
  readonly place?: Place;
  readonly by?: Version;
  readonly trouble?: Trouble;
  readonly obstacle?: boolean;
}

export type StepKind = (move: Move) => Promise<unknown>;

const EDITORS = 4;
const nameOfChangeset = ({ message, obsolete }: Changeset) => `${/said\w+/.exec(message)}${obsolete}`;

export class Move {
  readonly dice: Dice;
  private marks = 0;

  constructor(
    readonly trial: Trial,
    readonly step: Step,
    seed: number,
  ) {
    this.dice = new Dice(`${seed}/${step.number}`);
  }

  get state(): State {
    return this.trial.state;
  }

  get checkout(): Checkout {
    return this.trial.checkout;
  }

  get isClean(): boolean {
    return this.state.isClean(this.trial.place);
  }

  /** The tracked files that a user edits, without the subrepository's. */
  get ownFiles(): string[] {
    const paths = Object.keys(this.state.trackedFiles(this.trial.place));
    return paths.filter((path) => !isBackup(path) && !isAboutInner(path));
  }

  /** The changesets to choose from: the live ones, and now and then any that is visible. */
  get choices(): readonly Changeset[] {
    return this.dice.chance("obsolete too", 0.1) ? this.state.visible(this.trial.place) : this.state.live;
  }

  /** A word that no other step uses. */
  mark(kind: "line" | "said" | "typed"): string {
    const count = this.marks++;
    return `${kind}${this.step.number}${"z".repeat(Math.floor(count / 25))}${String.fromCharCode(97 + (count % 25))}`;
  }

  pick(question: string, changesets: readonly Changeset[]): Changeset | undefined {
    return this.dice.pick(question, changesets, nameOfChangeset);
  }

  shuffled(question: string, changesets: readonly Changeset[]): Changeset[] {
    return this.dice.shuffled(question, changesets, nameOfChangeset);
  }

  isFree(path: string): boolean {
    const folder = this.trial.workspace.pathOf(dirname(path));
    return (
      (!existsSync(folder) || statSync(folder).isDirectory()) &&
      !existsSync(this.trial.workspace.pathOf(path))
    );
  }

  /** Runs the step's main command, by the step's program and with its trouble. */
  async main(command: Command): Promise<Result> {
    const obstacle = this.step.obstacle ? await this.placeObstacle(command) : undefined;
    const result = await this.trial.run(command, this.mannerOf(command));
    const isStillOurs = obstacle && this.checkout.files[obstacle.path] === obstacle.text;
    if (isStillOurs && !this.checkout.tracked.includes(obstacle.path) && this.dice.chance("clear", 0.8)) {
      await this.trial.byHand({ [obstacle.top]: undefined });
    }
    return result;
  }

  private mannerOf(command: Command): Manner {
    const { dice } = this;
    const by = has(command, "ours") ? undefined : this.step.by;
    const trouble = by && this.step.trouble !== "editor quit" ? undefined : this.step.trouble;
    const env: Record<string, string> = {};
    if (command.edits || command.plan) {
      const deeds = Array.from({ length: EDITORS }, (_, at) =>
        dice.chance(`type ${at}`, 0.85) ? this.mark("typed") : "keep",
      );
      if (command.plan) deeds.unshift(`plan:${this.mark("typed")}`);
      const troubled = Number(
        dice.weighted("troubled editor", command.plan ? { 0: 1, 1: 5, 2: 3 } : { 0: 3, 1: 2 }),
      );
      if (trouble?.startsWith("editor "))
        deeds.splice(troubled, deeds.length, trouble.slice("editor ".length));
      env.DEEDS = deeds.join(" ");
      if (command.plan) env.PLAN = command.plan.replaceAll("\n", "\\n");
      const file = dice.pick(
        "saved",
        Object.keys(this.state.trackedFiles(this.trial.place)).filter((path) => !path.startsWith(".hgsub")),
      );
      if (trouble === "file saved" && file) {
        Object.assign(env, { SAVE_FILE: this.trial.workspace.pathOf(file), SAVE_LINE: this.mark("line") });
      }
    }
    const name = trouble === "kill" ? "SIGKILL" : trouble === "ctrl-c" ? "SIGINT" : undefined;
    return { by, env, input: command.input, signal: name && { name, dice } };
  }

  /** An untracked file where the command wants a file or a folder, or a folder where it wants a file. */
  private async placeObstacle({ brings }: Command) {
    const shelved = Object.values(this.checkout.shelves).flatMap(
      (patch) => patch.match(/(?<=^\+\+\+ b\/)\S+/gm) ?? [],
    );
    const paths = brings
      ? brings.flatMap(({ files }) => Object.keys(files))
      : [...shelved, ...this.state.live.flatMap(({ files }) => Object.keys(files))];
    const wanted = this.dice.pick(
      "obstacle",
      without(paths, this.checkout.tracked, this.checkout.inParent).filter(
        (path) => this.isFree(path) && !isAboutInner(path),
      ),
    );
    if (!wanted) return undefined;
    const form = this.dice.weighted("form", { file: 5, folder: 3, above: 2 });
    const top = form === "above" && this.isFree(dirname(wanted)) ? dirname(wanted) : wanted;
    const [path, text] = [form === "folder" ? `${top}/inside` : top, `${this.mark("line")}\n`];
    await this.trial.byHand({ [path]: text });
    return { top, path, text };
  }

  /** A file's text with a new line in it, which sometimes takes the place of an old one. */
  edited(question: string, text: string): string {
    const lines = text.split("\n").filter(Boolean);
    const replaces = lines.length > 0 && this.dice.chance(`${question} replaces`, 0.2);
    const at = this.dice.below(`${question} at`, lines.length + (replaces ? 0 : 1));
    const line = this.mark("line");
    // A change that keeps the size can go unseen within one second, and a trial must repeat.
    const isSameSize = replaces && lineMarks(lines[at]).join("").length === line.length;
    lines.splice(at, replaces ? 1 : 0, isSameSize ? `${line}z` : line);
    return `${lines.join("\n")}\n`;
  }
}
