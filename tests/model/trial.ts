// One run of the model: carries out commands, and holds each against what was asked.
import * as checks from "./checks.ts";
import { type Command, has, isCutShort, isUndoOrRedo, nameOf, type Outcome, Violation } from "./command.ts";
import { Operation } from "./operation.ts";
import type { Programs } from "./programs.ts";
import { checkQueue, checkQueueIsSound, messagesNotInPatches } from "./queue-checks.ts";
import { recover } from "./recovery.ts";
import { type Changeset, type Checkout, lineMarks, marksIn, Observer, State, without } from "./state.ts";
import { UndoModel } from "./undo-model.ts";
import { history, position, same } from "./views.ts";
import { type Manner, type Place, type Result, type Settings, Workspace } from "./workspace.ts";

/** Mercurial has left something that no program could be held to account for. */
export class SpoiledByMercurial extends Error {}

function outcomeOf({ args }: Command, result: Result, was: Checkout, is: Checkout): Outcome {
  if (result.exitCode === 0 || (args[0] === "push" && result.exitCode === 1)) return "done";
  if (result.deeds.includes("ctrl-c")) return "Ctrl-C in editor";
  if (result.deeds.some((deed) => deed === "quit" || deed === "empty")) return "editor quit";
  const hasPushed = /^q(push|import)$/.test(args[0]) && !same({ queue: was.patches }, { queue: is.patches });
  if (hasPushed || result.stderr.includes("error folding patch")) return "rejects";
  if (was.unresolved.length > 0 && result.exitCode !== 240) return "refused";
  const hasRunSteps = is.stopped !== undefined && (was.stopped === undefined || args.includes("--continue"));
  const hasMergedInside = (is.inner?.parents.length ?? 0) > (was.inner?.parents.length ?? 0);
  return hasRunSteps || hasMergedInside || is.unresolved.length > 0 ? "stopped" : "refused";
}

export class Trial {
  readonly workspace: Workspace;
  readonly undo = new UndoModel();
  state = new State([], {}, "");
  unfinished: Operation | undefined;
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

  get isBusy(): boolean {
    return this.checkout.stopped !== undefined || this.state.isMerging(this.place);
  }

  /** The user's own work on files, and plain commands such as `add`. Lines that it takes away are meant to go. */
  async byHand(files: Readonly<Record<string, string | undefined>>, ...commands: string[][]): Promise<void> {
    const before = this.state;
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
    if (before.places.length === 0) return;
    this.noteDeleted(
      without(marksIn(before.trackedFiles(this.place)), marksIn(this.state.trackedFiles(this.place))),
    );
    this.noteDeleted(
      without(before.uncommitted({ backups: false }), this.state.uncommitted({ backups: false })),
    );
  }

  noteDeleted(marks: readonly string[]): void {
    for (const mark of marks) this.deleted.add(mark);
  }

  async run(given: Command, manner: Manner = {}): Promise<Result> {
    const transition = await this.carryOut(given, manner);
    const { after, place, result, outcome } = transition;
    let verdict: string = outcome;
    if (manner.by) {
      if (!after.isUsable(place)) throw new SpoiledByMercurial();
      this.count(`by ${manner.by}`, outcome);
    } else if (isUndoOrRedo(given)) {
      verdict = this.undo.check(transition);
      checkQueueIsSound(transition);
    } else this.check(transition);
    this.count(nameOf(given), verdict);
    this.advance(transition, manner.by !== undefined);
    return result;
  }

  private async carryOut(given: Command, manner: Manner): Promise<checks.Transition> {
    const { workspace, place, state: before, unfinished, deleted } = this;
    const result = await workspace.run(given.args, manner);
    const signal = result.signalled && result.exitCode !== 0 ? manner.signal?.name : undefined;
    const cut = signal && (signal === "SIGKILL" ? "killed" : "Ctrl-C");
    this.current = [nameOf(given), cut].filter(Boolean).join(", ");
    if (!manner.by) checks.checkNoCrash(result);
    else if (result.exitCode < 0 || /^Traceback|rollback failed/m.test(result.stderr))
      throw new SpoiledByMercurial();
    if (!manner.by && cut !== "killed") checks.checkNothingLeftOpen(workspace);
    const carriesOn = unfinished && given.args[0] === this.checkout.stopped?.command;
    const command = carriesOn ? unfinished.carriedOnBy(given, before) : given;

    const after = cut ? await recover(workspace, this.observer, command, before) : await this.observer.read();
    // Its rollback plays back the files that we wrote.
    if (after.damage && manner.by && given.args[0] !== "rollback") throw new SpoiledByMercurial();
    if (after.damage) throw new Violation("the store does not verify", after.damage);
    const backups = cut
      ? checks.savedFiles(workspace).filter(([path]) => /^\.hg\/(merge|record-backups)\//.test(path))
      : [];
    return {
      command,
      place,
      before,
      after,
      result,
      deleted,
      outcome: cut ?? outcomeOf(given, result, before.at(place), after.at(place)),
      allowsOrphans: this.makesMarkers && this.settings.evolution === "all",
      savedMeanwhile: result.deeds.length > 0 ? lineMarks(manner.env?.SAVE_LINE ?? "") : [],
      inCrashBackups: backups.flatMap(([, text]) => lineMarks(text)),
    };
  }

  private check(transition: checks.Transition): void {
    const { args } = transition.command;
    const isEnding = /^--(abort|stop)$/.test(args[1]) && this.checkout.stopped?.command === args[0];
    if (isEnding) this.unfinished?.checkEnding(transition, this.workspace);
    else checks.checkCommand(transition);
    checkQueue(transition);
    checks.checkTypedText(transition, this.workspace);
    checks.checkRefusal(transition);
  }

  private advance(transition: checks.Transition, byMercurial: boolean): void {
    const { command, before, after, place, outcome } = transition;
    const { stopped } = after.at(place);
    this.state = after;
    this.undo.see(after);
    if (!stopped || isCutShort(outcome)) this.noteDeleted(after.reversed(place));
    if (!same(history(before), history(after)))
      this.lastBrought = without(after.committed(), before.committed());
    if (isCutShort(outcome)) this.undo.forget();
    // What a killed command has discarded is not in the log, so to an undo it is an edit like any other.
    if (isCutShort(outcome) && has(command, "discards"))
      this.noteDeleted(without(marksIn(before.trackedFiles(place)), marksIn(after.trackedFiles(place))));
    // An undo leaves a patch file that was edited since, and from then on the file's message is the one that counts.
    if (isUndoOrRedo(command)) {
      this.noteDeleted(messagesNotInPatches(after, place));
      // A patch that Mercurial had deleted stays once it has been written again.
      if (transition.result.stderr.includes("written afresh")) this.undo.forget();
      return;
    }

    const operation = this.unfinished ?? new Operation(before, command);
    operation.note(transition, byMercurial);
    this.unfinished = stopped && operation;
    if (stopped) return;
    const { start, hasHiddenEdits } = operation;
    const isAbort = command.args.includes("--abort");
    const isNone =
      isAbort &&
      !operation.byMercurial.includes(true) &&
      same(position(start, place), position(after, place));
    const isIrreversible = byMercurial && (has(command, "no-backup") || isAbort);
    // The log has no copy of the patch files that Mercurial changes.
    const isUnlogged =
      operation.byMercurial.includes(true) &&
      !same({ queue: start.at(place).patches }, { queue: after.at(place).patches });
    if (operation.wasCutShort || isUnlogged || command.args[0] === "push") this.undo.forget();
    else if (!isNone)
      this.undo.record({
        place,
        before: start,
        after,
        byMercurial: operation.byMercurial,
        isIrreversible,
        hasHiddenEdits,
      });
  }
}
