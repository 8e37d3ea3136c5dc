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
  /** For each of its commands, whether Mercurial ran it. */
  readonly byMercurial: readonly boolean[];
  /** Mercurial removed changesets and kept no copy. */
  readonly isIrreversible: boolean;
  /** A working file was saved while it ran. */
  readonly hasHiddenEdits: boolean;
}

interface Undone {
  readonly place: Place;
  readonly entries: readonly Entry[];
  /** The states on either side of the undo. */
  readonly before: State;
  readonly after: State;
}

const EARLIER = "it does not give the earlier state";
const LATER = "it does not give the later state";
const pending = (state: State) => state.uncommitted({ backups: false });
const idsOf = (state: State) => state.live.map(({ id }) => id).sort();
const isForeign = ({ byMercurial }: Entry) => byMercurial.includes(true);

/** The log cannot know what was uncommitted when Mercurial began, or when an editor was open. */
const hasKnownFiles = (entry: Entry) => !isForeign(entry) && !entry.hasHiddenEdits;

/** Mercurial's commands in a row are seen as one, and a merge is one with what finishes it. */
function mayBeOne(earlier: Entry | undefined, later: Entry): boolean {
  return (
    ((earlier?.byMercurial.at(-1) ?? true) && later.byMercurial[0]) || later.before.isMerging(later.place)
  );
}

export class UndoModel {
  /** The newest operations, as far back as it is certain what they are. */
  private done: Entry[] = [];
  private undone: Undone[] = [];
  private readonly histories = new Set<string>();
  private readonly everLive = new Set<string>();
  private readonly everCommitted = new Set<string>();
  private readonly pushed = new Set<string>();
  /** A redo may remove again what the user has removed by another command, pushed or not. */
  private readonly everRemoved = new Set<string>();

  see(state: State): void {
    this.histories.add(idsOf(state).join());
    for (const id of idsOf(state)) this.everLive.add(id);
    for (const mark of state.committed()) this.everCommitted.add(mark);
  }

  record(entry: Entry): void {
    const { before, after, place } = entry;
    if (same(position(before, place), position(after, place))) return;
    for (const { id } of before.changesets) if (!after.get(id)) this.everRemoved.add(id);
    this.done.push(entry);
    this.undone = [];
  }

  /** After a kill or a push. From here back, an undo may be refused, or give any earlier history. */
  forget(): void {
    this.done = [];
    this.undone = [];
  }

  /** Text that a command of ours brings from outside, and that an undo may therefore take away. */
  noteBrought(marks: readonly string[]): void {
    for (const mark of marks) this.everCommitted.add(mark);
  }

  notePushed(ids: readonly string[]): void {
    for (const id of ids) this.pushed.add(id);
  }

  /** Gives the outcome, with how closely it could be checked. */
  check(transition: Transition): string {
    const { before, after, command, result, outcome } = transition;
    const isUndo = command.args[0] === "undo";
    checkWorkingCopy(transition);
    checkRefusal(transition);
    const removed = before.changesets.flatMap(({ id }) => (this.pushed.has(id) && !after.get(id) ? id : []));
    forbid("a pushed changeset is removed", without(removed, this.everRemoved));
    if (isCutShort(outcome)) {
      this.checkLoosely(transition);
      return outcome;
    }
    if (outcome === "done")
      return `done, ${isUndo ? this.checkUndo(transition) : this.checkRedo(transition)}`;
    if (isUndo ? this.mustUndo(transition) : this.mustRedo(transition)) {
      throw new Violation("it is refused for no reason", result.stderr);
    }
    return outcome;
  }

  /** The runs of newest operations that one undo may reverse, shortest first. */
  private candidates({ before, place }: Transition): { runs: Entry[][]; mayGoFurther: boolean } {
    const runs: Entry[][] = [];
    for (let at = this.done.length - 1; at >= 0; at--) {
      const entry = this.done[at];
      runs.push(this.done.slice(at));
      const isAbortedMerge = entry.after.isMerging(place) && at < this.done.length - 1;
      const mayGoUnseen =
        (isForeign(entry) || entry.place !== place || isAbortedMerge) &&
        same(position(entry.before, place), position(before, place));
      if (!mayGoUnseen && !mayBeOne(this.done[at - 1], entry)) return { runs, mayGoFurther: false };
    }
    return { runs, mayGoFurther: true };
  }

  private isFreeToMove({ before, place }: Transition, target: State): boolean {
    const others = without(before.places, [place]).map((other) => before.at(other));
    const held = [
      ...this.pushed,
      ...others.flatMap(({ parents, bookmarks }) => [...parents, ...Object.values(bookmarks)]),
    ];
    const takesBack = (id: string) =>
      !target.get(id) || target.get(id)?.obsolete !== before.get(id)?.obsolete;
    const isHeld = held.some((id) => before.get(id) && takesBack(id));
    const { files, tracked } = before.at(place);
    const isBlocked = target
      .at(place)
      .tracked.some(
        (path) => path in files && !tracked.includes(path) && files[path] !== target.at(place).files[path],
      );
    return (
      !isHeld &&
      !isBlocked &&
      !before.at(place).isHalfUpdated &&
      !before.at(place).stopped &&
      !before.isMerging(place) &&
      !target.isMerging(place)
    );
  }

  private mustUndo(transition: Transition): boolean {
    const { before, place } = transition;
    const { runs, mayGoFurther } = this.candidates(transition);
    const run = runs.at(-1) ?? [];
    if (mayGoFurther || run.some((each) => each.place !== place || each.isIrreversible)) return false;
    if (!same(workingCopy(run[run.length - 1].after, place), workingCopy(before, place))) return false;
    if (!run.every(hasKnownFiles) && !(before.isClean(place) && run[0].before.isClean(place))) return false;
    return runs.every(([first]) => this.isFreeToMove(transition, first.before));
  }

  private mustRedo(transition: Transition): boolean {
    const { before, place } = transition;
    const last = this.undone.at(-1);
    if (last?.place !== place || !same(everything(last.after, place), everything(before, place)))
      return false;
    return this.isFreeToMove(transition, last.before);
  }

  private checkUndo(transition: Transition): string {
    const { before, after, place } = transition;
    const { runs, mayGoFurther } = this.candidates(transition);
    const matching = runs.filter(([first]) => same(position(first.before, place), position(after, place)));
    const isElsewhere = runs.at(-1)?.some((entry) => entry.place !== place);
    if (isElsewhere || (mayGoFurther && matching.length === 0)) {
      const expected = [before, ...runs.map(([first]) => first.before)];
      if (!mayGoFurther && !expected.some((state) => same(history(state), history(after)))) {
        requireSame(EARLIER, history(runs[0][0].before), history(after));
      }
      this.checkLoosely(transition);
      this.done = [];
      this.undone.push({ place, entries: [], before, after });
      return "loosely checked";
    }
    const run =
      matching.find(([first]) => same(changes(first.before, place), changes(after, place))) ??
      matching[0] ??
      runs[0];
    const [from, to] = [run[run.length - 1].after, run[0].before];
    requireSame(EARLIER, position(to, place), position(after, place));
    // A view does not say where a subrepository was, so after checkouts it is where its state file says.
    const losesInner = run.some(({ byMercurial }) => byMercurial.length > 1) && to.hasInnerChanges(place);
    const isExact =
      run.every(hasKnownFiles) && !losesInner && this.checkRestored(EARLIER, transition, from, to);
    this.checkOwnEditsStay(
      transition,
      run.flatMap((each) => without(pending(each.after), pending(each.before))),
    );
    // Which of several steps with one position it went back to cannot be told.
    this.done.length = matching.length > 1 ? 0 : this.done.length - run.length;
    this.undone.push({ place, entries: run, before, after });
    return isExact ? "exactly" : "with other edits";
  }

  private checkRedo(transition: Transition): string {
    const { after, place } = transition;
    const last = this.undone.pop();
    if (last?.place !== place) {
      if (last) requireSame(LATER, history(last.before), history(after));
      this.checkLoosely(transition);
      this.forget();
      return "loosely checked";
    }
    requireSame(LATER, position(last.before, place), position(after, place));
    // A rename becomes an addition once the undo has taken its source out of the history.
    const [undoneParent] = last.after.parentsOf(last.after.at(place));
    const lostRename = Object.entries(last.before.at(place).copies).some(
      ([path, source]) => !(source in (undoneParent?.files ?? {})) && !(path in after.at(place).copies),
    );
    const isExact = !lostRename && this.checkRestored(LATER, transition, last.after, last.before);
    this.checkOwnEditsStay(transition, without(pending(last.after), pending(last.before)));
    if (isExact && last.entries.length > 0) this.done.push(...last.entries);
    else this.done = [];
    return isExact ? "exactly" : "with other edits";
  }

  /** Whatever is still as it was in `from` must be as in `to` again. Gives whether that was all. */
  private checkRestored(rule: string, { before, after, place }: Transition, from: State, to: State): boolean {
    if (to.isMerging(place)) return false;
    if (same(names(from, place), names(before, place)))
      requireSame(rule, names(to, place), names(after, place));
    if (!same(workingCopy(from, place), workingCopy(before, place))) return false;
    // A view has nothing of what is uncommitted in a subrepository.
    const movesInner = !same({ inner: from.innerFiles(place) }, { inner: to.innerFiles(place) });
    // To the log, a patch that moves one and is committed is just a commit.
    const isPatch = !same({ queue: from.at(place).patches }, { queue: to.at(place).patches });
    if (movesInner && isPatch && after.hasInnerChanges(place)) return false;
    if (movesInner && [from, to].some((state) => state.hasInnerChanges(place))) return false;
    requireSame(rule, changes(to, place), changes(after, place));
    return true;
  }

  /** The lines of the working copy that no operation put there, and so none may take away. */
  private checkOwnEditsStay({ before, after }: Transition, fromOperations: Iterable<string>): void {
    const found = [...after.committed(), ...after.uncommitted({ backups: true })];
    forbid("uncommitted lines are lost", without(pending(before), fromOperations, found));
  }

  /** An undo gives a history that there has been. A redo after other work adds to that work. */
  private checkLoosely(transition: Transition): void {
    const ids = idsOf(transition.after);
    if (transition.command.args[0] === "redo")
      forbid("it gives a changeset that never was", without(ids, this.everLive));
    else if (!this.histories.has(ids.join()))
      throw new Violation("it gives a history that never was", ids.join(" "));
    this.checkOwnEditsStay(transition, this.everCommitted);
  }
}
