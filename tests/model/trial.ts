// One run of the model: carries out commands, and holds each against what was asked.
import * as checks from "./checks.ts";
import { type Command, has, nameOf, type Trait, Violation } from "./command.ts";
import type { Programs } from "./programs.ts";
import { recover } from "./recovery.ts";
import {
  type Changeset,
  type Checkout,
  lineMarks,
  marksIn,
  messageMarks,
  Observer,
  State,
  without,
} from "./state.ts";
import { UndoModel } from "./undo-model.ts";
import { changes, history, names, position, same } from "./views.ts";
import { type Manner, type Place, type Result, type Settings, Workspace } from "./workspace.ts";

/** An operation that has stopped. */
interface Unfinished {
  readonly start: State;
  command: Command;
  readonly byMercurial: boolean[];
  /** Whether an abort must give back the start. */
  isAbortable: boolean;
  wasSignalled: boolean;
  readonly typed: string[];
}

/** Mercurial has left something that no program could be held to account for. */
export class SpoiledByMercurial extends Error {}

const LASTING_TRAITS: readonly Trait[] = ["uncommits", "copies", "keeps-branches", "two-parts", "reverses"];

export class Trial {
  readonly workspace: Workspace;
  readonly undo = new UndoModel();
  state = new State([], {}, "");
  unfinished: Unfinished | undefined;
  /** The name of the command that is being checked. */
  current = "";
  /** The work that the last transaction brought into the history, which a rollback drops by name. */
  lastBrought: readonly string[] = [];
  makesMarkers: boolean;
  private readonly observer: Observer;
  private readonly deleted = new Set<string>();

  constructor(
    programs: Programs,
    readonly settings: Settings,
    private readonly count: (row: string, outcome: string) => void,
  ) {
    this.workspace = new Workspace(programs, settings);
    this.observer = new Observer(this.workspace);
    this.makesMarkers = settings.evolution !== "";
  }

  get place(): Place {
    return this.workspace.place;
  }

  get checkout(): Checkout {
    return this.state.at(this.place);
  }

  get parent(): Changeset | undefined {
    return this.state.get(this.checkout.parents[0]);
  }

  /** The user's own work on files, and plain commands such as `add`. Lines that it takes away are meant to go. */
  async byHand(files: Readonly<Record<string, string | undefined>>, ...commands: string[][]): Promise<void> {
    const had = this.state.checkouts[this.place] ? marksIn(this.checkout.files) : [];
    const hadTracked = had.length > 0 ? marksIn(this.state.trackedFiles(this.place)) : [];
    for (const [path, text] of Object.entries(files)) {
      if (text === undefined) this.workspace.remove(path);
      else this.workspace.write(path, text);
    }
    for (const args of commands) {
      this.current = args[0];
      checks.checkNoCrash(await this.workspace.run(args));
    }
    this.state = await this.observer.read({ onlyFilesChanged: commands.length === 0, verify: false });
    if (this.state.damage) throw new Violation("Mercurial cannot read the repository", this.state.damage);
    this.undo.see(this.state);
    this.noteDeleted(without(hadTracked, marksIn(this.state.trackedFiles(this.place))));
  }

  noteDeleted(marks: readonly string[]): void {
    for (const mark of marks) this.deleted.add(mark);
  }

  async run(given: Command, manner: Manner = {}): Promise<Result> {
    const { workspace, place, state: before } = this;
    this.current = nameOf(given);
    const result = await workspace.run(given.args, manner);
    const isCutShort = result.signalled && result.exitCode !== 0;
    if (isCutShort) this.current += manner.signal?.name === "SIGKILL" ? ", killed" : ", Ctrl-C";
    if (!manner.by) checks.checkNoCrash(result);
    if (!manner.by && !(isCutShort && manner.signal?.name === "SIGKILL"))
      checks.checkNothingLeftOpen(workspace, result);
    const after = isCutShort
      ? await recover(workspace, this.observer, given, before)
      : await this.observer.read();
    if (after.damage) {
      // Its rollback plays back the files that we wrote.
      if (manner.by && given.args[0] !== "rollback") throw new SpoiledByMercurial();
      throw new Violation("the store does not verify", after.damage);
    }
    const saved = result.deeds.length > 0 ? lineMarks(manner.env?.SAVE_LINE ?? "") : [];
    const transition = {
      command: this.withAllowances(given),
      place,
      before,
      after,
      result,
      deleted: this.deleted,
    };
    let outcome = this.outcomeOf(transition, isCutShort ? manner.signal?.name : undefined);
    if (manner.by) this.forgive(transition);
    else if (/^(undo|redo)$/.test(given.args[0])) outcome = this.checkUndo(transition, outcome);
    else this.check(transition, outcome, saved);
    this.count(nameOf(given), outcome);
    if (manner.by) this.count(`by ${manner.by}`, outcome);
    this.advance(transition, outcome, manner);
    return result;
  }

  /** A command that carries on an operation may do what the operation may, and replace what that has made. */
  private withAllowances(given: Command): Command {
    if (!this.unfinished || given.args[0] !== this.checkout.stopped?.command) return given;
    const { command, start } = this.unfinished;
    const made = this.state.live.filter(({ id }) => start.get(id)?.obsolete ?? true);
    return {
      ...given,
      touches: [...(command.touches ?? []), ...(given.touches ?? []), ...made],
      drops: [...(command.drops ?? []), ...(given.drops ?? [])],
      traits: [...(given.traits ?? []), ...LASTING_TRAITS.filter((trait) => has(command, trait))],
    };
  }

  private outcomeOf({ before, after, result, place }: checks.Transition, signal?: string): string {
    if (signal) return signal === "SIGKILL" ? "killed" : "Ctrl-C";
    if (result.exitCode === 0) return "done";
    if (result.deeds.includes("ctrl-c")) return "Ctrl-C in editor";
    if (result.deeds.some((deed) => deed === "quit" || deed === "empty")) return "editor quit";
    const [was, is] = [before.at(place), after.at(place)];
    if (was.unresolved.length > 0) return "refused";
    const isNewlyStopped = is.stopped !== undefined && was.stopped === undefined;
    const hasMovedOn = is.stopped !== undefined && /--continue/.test(this.current);
    return isNewlyStopped || hasMovedOn || is.unresolved.length > 0 ? "stopped" : "refused";
  }

  private check(transition: checks.Transition, outcome: string, savedMeanwhile: readonly string[]): void {
    const { command, after, before, place, result } = transition;
    const isEnding =
      /--(abort|stop)/.test(this.current) && before.at(place).stopped?.command === command.args[0];
    const isCutShort = outcome === "killed" || outcome === "Ctrl-C";
    const isQuit = outcome === "editor quit" || outcome === "Ctrl-C in editor";
    if (savedMeanwhile.length > 0) {
      const found = [...after.committed(), ...after.uncommitted({ backups: true })];
      checks.forbid("a file saved while the editor was open is lost", without(savedMeanwhile, found));
    }
    const allowed: Trait[] =
      savedMeanwhile.length > 0
        ? without(command.traits ?? [], ["keeps-files"])
        : [...(command.traits ?? [])];
    if (isEnding) this.checkEnding(transition, outcome);
    else {
      const allowsOrphans = this.makesMarkers && this.settings.evolution === "all";
      const inMergeBackups = isCutShort
        ? checks.savedFiles(this.workspace).filter(([path]) => /^\.hg\/(merge|record-backups)\//.test(path))
        : [];
      checks.checkCommand(
        { ...transition, command: { ...command, traits: allowed } },
        allowsOrphans,
        inMergeBackups.flatMap(([, text]) => lineMarks(text)),
      );
    }
    checks.checkTypedText(transition, this.workspace);
    const mayBeHalfway = has(command, "applies-first") && (isQuit || result.deeds.length > 0);
    const isUnchanged =
      outcome === "refused" || (isQuit && !after.at(place).stopped && !before.at(place).stopped);
    if (has(command, "changes-nothing") && !isCutShort)
      checks.checkUnchanged("a dry run has changed something", transition);
    else if (
      !isUnchanged ||
      mayBeHalfway ||
      (has(command, "two-parts") &&
        !isQuit &&
        !same(history(before), history(after)) &&
        result.exitCode === 1)
    )
      return;
    else if (savedMeanwhile.length > 0)
      checks.checkHistoryUnchanged("a refusal has changed something", transition);
    else checks.checkUnchanged("a refusal has changed something", transition);
  }

  /** An abort or a stop drops what the operation has made, and so is measured from its start. */
  private checkEnding(transition: checks.Transition, outcome: string): void {
    const { before, after, place, command } = transition;
    const { start, isAbortable, wasSignalled, typed } = this.unfinished as Unfinished;
    const madeMeanwhile = without(
      [...before.committed(), ...marksIn(before.trackedFiles(place))],
      start.committed(),
      start.uncommitted({ backups: false }),
    );
    const isAbort = command.args.includes("--abort");
    const drops = [...madeMeanwhile, ...(isAbort ? [] : (command.drops ?? []))];
    const traits: Trait[] = [...(command.traits ?? []), "reverses"];
    checks.checkCommand({ ...transition, command: { ...command, drops, traits } }, true);
    const kept = [
      ...after.committed(),
      ...checks.savedFiles(this.workspace).flatMap(([, text]) => messageMarks(text)),
    ];
    checks.forbid("typed text is lost", without(typed, kept));
    if (outcome !== "done" || !isAbort || !isAbortable || has(command, "two-parts")) return;
    const view = (state: State) => ({
      ...position(state, place),
      ...(wasSignalled ? {} : { ...changes(state, place), ...names(state, place) }),
    });
    if (wasSignalled) checks.checkNothingLost({ ...transition, before: start });
    else checks.requireSame("an abort does not give the state from before", view(start), view(after));
  }

  private checkUndo(transition: checks.Transition, outcome: string): string {
    checks.checkWorkingCopy(transition);
    if (outcome === "killed" || outcome === "Ctrl-C") {
      this.undo.checkPushedStay(transition.before, transition.after);
      this.undo.checkOwnEditsStay(transition);
      return outcome;
    }
    if (outcome !== "done") checks.checkUnchanged("a refusal has changed something", transition);
    return this.undo.check(transition);
  }

  private forgive({ after, place, result }: checks.Transition): void {
    const isBroken =
      /^Traceback/m.test(result.stderr) ||
      (/transaction/.test(result.stderr) && /abandoned|rollback failed/.test(result.stderr));
    if (isBroken || !after.isUsable(place)) throw new SpoiledByMercurial();
  }

  private advance(
    { command, before, after, place, result }: checks.Transition,
    outcome: string,
    { by }: Manner,
  ): void {
    this.state = after;
    this.undo.see(after);
    const isCutShort = outcome === "killed" || outcome === "Ctrl-C";
    const [wasStopped, isStopped] = [before.at(place).stopped, after.at(place).stopped];
    if (!isStopped || isCutShort) this.noteDeleted(after.reversed(place));
    if (!same(history(before), history(after)))
      this.lastBrought = without(after.committed(), before.committed());
    if (isCutShort) this.undo.forget();
    if (/^(undo|redo)$/.test(command.args[0])) return;

    const operation = this.unfinished ?? {
      start: before,
      command,
      byMercurial: [],
      isAbortable: true,
      wasSignalled: false,
      typed: [],
    };
    operation.byMercurial.push(by !== undefined);
    operation.wasSignalled ||= isCutShort;
    if (!by) operation.typed.push(...result.deeds.filter((deed) => deed.startsWith("typed")));
    if (command.args[0] === isStopped?.command && wasStopped) operation.command = command;
    else if (wasStopped && !same(position(before, place), position(after, place)) && isStopped) {
      operation.isAbortable = false;
      operation.command = {
        ...operation.command,
        drops: [...(operation.command.drops ?? []), ...(command.drops ?? [])],
      };
    }
    this.unfinished = isStopped ? operation : undefined;
    if (isStopped) return;
    const { start, byMercurial, wasSignalled } = operation;
    const isAborted =
      command.args.includes("--abort") && same(position(start, place), position(after, place));
    const isIrreversible =
      by !== undefined && (has(command, "no-backup") || command.args.includes("--abort"));
    if (wasSignalled || (command.args[0] === "push" && !by)) this.undo.forget();
    else if (!isAborted || byMercurial.includes(true))
      this.undo.record({ place, before: start, after, byMercurial, isIrreversible });
  }
}
