// What `undo` and `redo` must do, by docs/undo.md. It knows the states that a trial went through, and not the log.
import { checkRefusal, checkWorkingCopy, forbid, requireSame, type Transition } from "./checks.ts";
import { isCutShort, Violation } from "./command.ts";
import { type State, without } from "./state.ts";
import { changes, everything, history, names, position, same, workingCopy } from "./views.ts";
import type { Place } from "./workspace.ts";

/** An operation that has ended. */
interface Entry {
  readonly place: Place;
  readonly before: State;
  readonly after: State;
  /** Which of its commands were Mercurial's. */
  readonly byMercurial: readonly boolean[];
  /** Mercurial removed changesets and kept no copy. */
  readonly isIrreversible: boolean;
  readonly hasHiddenEdits: boolean;
}

interface Undone {
  readonly place: Place;
  readonly operations: readonly Entry[];
  /** The states on either side of the undo. */
  readonly before: State;
  readonly after: State;
}

const pending = (state: State) => state.uncommitted({ backups: false });
const isForeign = ({ byMercurial }: Entry) => byMercurial.includes(true);

/** A command that changed only files or names need not count. */
const isMinor = ({ before, after, place }: Entry) => same(position(before, place), position(after, place));

/** Mercurial's commands in a row are seen as one, and a merge is one with what finishes it. */
function mayBeOne(earlier: Entry, later: Entry): boolean {
  return (earlier.byMercurial.at(-1) && later.byMercurial[0]) || later.before.isMerging(later.place);
}

export class UndoModel {
  /** The newest operations, as far back as it is certain what they are. */
  private done: Entry[] = [];
  private undone: Undone[] = [];
  private mustRedo = false;
  private readonly histories = new Set<string>();
  private readonly everCommitted = new Set<string>();
  private readonly pushed = new Set<string>();
  /** A redo may remove again what the user has removed by another command. */
  private readonly everRemoved = new Set<string>();

  see(state: State): void {
    this.histories.add(JSON.stringify(state.live.map(({ id }) => id).sort()));
    for (const mark of state.committed()) this.everCommitted.add(mark);
  }

  record(operation: Entry): void {
    const { before, after, place } = operation;
    if (same(everything(before, place), everything(after, place))) return;
    for (const { id } of before.changesets) if (!after.get(id)) this.everRemoved.add(id);
    this.done.push(operation);
    this.mustRedo = false;
    if (!isMinor(operation)) this.undone = [];
  }

  /** After a kill or a push. From here back, an undo may be refused, or give any earlier history. */
  forget(): void {
    this.done = [];
    this.undone = [];
  }

  notePushed(ids: readonly string[]): void {
    for (const id of ids) this.pushed.add(id);
  }

  /** Gives a word for how closely it could be checked. */
  check(transition: Transition): string {
    const { before, after, command, result, outcome } = transition;
    const isUndo = command.args[0] === "undo";
    checkWorkingCopy(transition);
    checkRefusal(transition);
    this.checkPushedStay(before, after);
    if (isCutShort(outcome)) {
      this.checkOwnEditsStay(transition);
      return outcome;
    }
    if (result.exitCode !== 0) {
      if (isUndo ? this.mustUndo(transition) : this.mustRedoNow(transition)) {
        throw new Violation("it is refused for no reason", result.stderr);
      }
      return "refused";
    }
    this.mustRedo ||= isUndo;
    return isUndo ? this.checkUndo(transition) : this.checkRedo(transition);
  }

  private checkPushedStay(before: State, after: State): void {
    const removed = before.changesets.filter(
      ({ id }) => this.pushed.has(id) && !this.everRemoved.has(id) && !after.get(id),
    );
    forbid(
      "a pushed changeset is removed",
      removed.map(({ id }) => id),
    );
  }

  /** The lines of the working copy that no operation put there, and so none may take away. */
  private checkOwnEditsStay(
    { before, after }: Transition,
    fromOperations: Iterable<string> = this.everCommitted,
  ): void {
    const found = [...after.committed(), ...after.uncommitted({ backups: true })];
    forbid("uncommitted lines are lost", without(pending(before), fromOperations, found));
  }

  /** The runs of newest operations that one undo may reverse, shortest first. */
  private candidates(now: State, place: Place): { runs: Entry[][]; mayGoFurther: boolean } {
    const runs: Entry[][] = [];
    for (let at = this.done.length - 1; at >= 0; at--) {
      const operation = this.done[at];
      runs.push(this.done.slice(at));
      const changesNothing = same(position(operation.before, place), position(now, place));
      const mayJoin =
        at > 0
          ? mayBeOne(this.done[at - 1], operation)
          : operation.byMercurial[0] || operation.before.isMerging(place);
      const mayBeSkipped =
        changesNothing && (isMinor(operation) || isForeign(operation) || operation.place !== place);
      if (!mayJoin && !mayBeSkipped) return { runs, mayGoFurther: false };
    }
    return { runs, mayGoFurther: true };
  }

  private isFreeToMove({ before, place }: Transition, target: State): boolean {
    const removed = before.changesets.filter(({ id }) => !target.get(id)).map(({ id }) => id);
    const others = without(before.places, [place]).flatMap((other) => before.at(other).parents);
    const isHeld = removed.some((id) => this.pushed.has(id) || others.includes(id));
    return !isHeld && !before.at(place).stopped && !before.isMerging(place) && !target.isMerging(place);
  }

  private mustUndo(transition: Transition): boolean {
    const { before, place } = transition;
    const { runs, mayGoFurther } = this.candidates(before, place);
    const run = runs.at(-1) ?? [];
    if (
      mayGoFurther ||
      run.some((each) => each.place !== place || each.isIrreversible || each.hasHiddenEdits)
    )
      return false;
    const last = run.findLast((operation) => !isMinor(operation));
    if (!last || !same(workingCopy(last.after, place), workingCopy(before, place))) return false;
    if (run.some(isForeign) && !(before.isClean(place) && run[0].before.isClean(place))) return false;
    return runs.every(([first]) => this.isFreeToMove(transition, first.before));
  }

  private mustRedoNow(transition: Transition): boolean {
    const { before, place } = transition;
    const last = this.undone.at(-1);
    if (!this.mustRedo || last?.place !== place) return false;
    return (
      same(everything(last.after, place), everything(before, place)) &&
      this.isFreeToMove(transition, last.before)
    );
  }

  private checkUndo(transition: Transition): string {
    const { before, after, place } = transition;
    const { runs, mayGoFurther } = this.candidates(before, place);
    const isElsewhere = runs.at(-1)?.some((operation) => operation.place !== place);
    const matching = runs.filter(([first]) => same(position(first.before, place), position(after, place)));
    const run =
      matching.find(([first]) => same(everything(first.before, place), everything(after, place))) ??
      matching.at(-1);
    if (isElsewhere || (mayGoFurther && (!run || isMinor(run[0])))) {
      const isExpected = [before, ...runs.map(([first]) => first.before)].some((state) =>
        same(history(state), history(after)),
      );
      if (!mayGoFurther && !isExpected)
        requireSame("it does not give the earlier state", history(runs[0][0].before), history(after));
      this.checkSomeEarlierState(transition);
      this.done = [];
      this.undone.push({ place, operations: [], before, after });
      return "done, to some earlier state";
    }
    const chosen = run ?? runs.find(([first]) => !isMinor(first)) ?? runs[0];
    const [first, last] = [chosen[0], chosen.findLast((each) => !isMinor(each)) ?? chosen[0]];
    const rule = "it does not give the earlier state";
    requireSame(rule, position(first.before, place), position(after, place));
    const isExact = this.checkRestored(
      rule,
      transition,
      last.after,
      first.before,
      chosen.some((each) => isForeign(each) || each.hasHiddenEdits),
    );
    this.checkOwnEditsStay(
      transition,
      chosen.flatMap((each) => without(pending(each.after), pending(each.before))),
    );
    this.done.length -= chosen.length;
    this.undone.push({ place, operations: chosen, before, after });
    // Which of several steps with one position it went back to cannot be told.
    if (matching.length > 1 && chosen.some(isForeign)) this.done = [];
    return isExact ? "done, exactly" : "done, with later edits";
  }

  private checkRedo(transition: Transition): string {
    const { after, place } = transition;
    const last = this.undone.pop();
    if (last?.place !== place) {
      if (last) requireSame("it does not give the later state", history(last.before), history(after));
      this.checkSomeEarlierState(transition);
      this.forget();
      return "done, to some earlier state";
    }
    const rule = "it does not give the later state";
    requireSame(rule, position(last.before, place), position(after, place));
    const isExact = this.checkRestored(rule, transition, last.after, last.before, false);
    this.checkOwnEditsStay(transition, without(pending(last.after), pending(last.before)));
    if (isExact && last.operations.length > 0) this.done.push(...last.operations);
    else this.done = [];
    return isExact ? "done, exactly" : "done, with later edits";
  }

  /**
   * Whatever is still as it was in `from` must be as in `to` again. The log cannot know which uncommitted changes
   * there were when Mercurial began.
   */
  private checkRestored(
    rule: string,
    { before, after, place }: Transition,
    from: State,
    to: State,
    foreign: boolean,
  ): boolean {
    if (to.isMerging(place)) return false;
    if (!foreign && same(names(from, place), names(before, place)))
      requireSame(rule, names(to, place), names(after, place));
    if (foreign || !same(workingCopy(from, place), workingCopy(before, place))) return false;
    requireSame(rule, changes(to, place), changes(after, place));
    return true;
  }

  private checkSomeEarlierState(transition: Transition): void {
    const ids = transition.after.live.map(({ id }) => id).sort();
    if (!this.histories.has(JSON.stringify(ids)))
      throw new Violation("it gives a history that never was", ids.join(" "));
    this.checkOwnEditsStay(transition);
  }
}
