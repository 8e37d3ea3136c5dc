// A command together with all that is done to finish it.
import {
  checkCommand,
  checkNothingLost,
  editorFiles,
  forbid,
  hasLeftInner,
  requireSame,
  savedFiles,
  type Transition,
} from "./checks.ts";
import { type Command, has, isCutShort, type Trait, Violation } from "./command.ts";
import { marksIn, messageMarks, type State, without } from "./state.ts";
import { changes, history, names, position, same } from "./views.ts";
import type { Workspace } from "./workspace.ts";

const LASTING_TRAITS: readonly Trait[] = ["uncommits", "copies", "keeps-branches", "two-parts", "reverses"];

export class Operation {
  /** For each of its commands, whether Mercurial ran it. */
  readonly byMercurial: boolean[] = [];
  wasCutShort = false;
  /** A working file was saved while one of its commands ran. */
  hasHiddenEdits = false;
  /** The user has committed or updated in the middle, so an abort need not give back the start. */
  private wasMeddledWith = false;
  /** If it has not, an abort may leave whatever the user has done to the files since. */
  private hasChangedFiles = false;
  /** We have failed between two steps, which Mercurial takes for a step that was carried out. */
  private isBetweenSteps = false;
  private readonly typed: string[] = [];
  /** Its merges overwrite an untracked file that has the name which a rename leads to. */
  private readonly lostByMercurial: string[] = [];

  constructor(
    readonly start: State,
    public command: Command,
  ) {}

  /** A command that carries the operation on may do what it may, and replace what it has made. */
  carriedOnBy(given: Command, now: State): Command {
    const { command, start } = this;
    const planned = command.touches ?? [];
    // Mercurial accepts a plan that folds into the changeset below it.
    const below = this.byMercurial.includes(true) ? planned.flatMap((each) => start.parentsOf(each)) : [];
    const made = now.live.filter(({ id }) => start.get(id)?.obsolete ?? true);
    // A shelf brings the ancestors that it needs, if they have been stripped, and they go again.
    const lent =
      given.args[0] === "unshelve"
        ? without(
            made.flatMap((each) => now.workOf(each)),
            start.uncommitted({ backups: false }),
          )
        : [];
    return {
      ...given,
      touches: [...planned, ...below, ...made],
      drops: [...(command.drops ?? []), ...(given.drops ?? []), ...lent],
      traits: [...(given.traits ?? []), ...LASTING_TRAITS.filter((trait) => has(command, trait))],
    };
  }

  note(
    { command, before, after, place, result, outcome, savedMeanwhile }: Transition,
    byMercurial: boolean,
  ): void {
    this.hasChangedFiles ||= !same({ files: before.at(place).files }, { files: after.at(place).files });
    this.hasHiddenEdits ||= savedMeanwhile.length > 0;
    this.byMercurial.push(byMercurial);
    this.wasCutShort ||= isCutShort(outcome);
    if (!byMercurial) this.typed.push(...result.deeds.filter((deed) => deed.startsWith("typed")));
    else
      this.lostByMercurial.push(
        ...without(
          before.uncommitted({ backups: false }),
          after.uncommitted({ backups: true }),
          after.committed(),
        ),
      );
    // Mercurial can commit and then fail, and records that nowhere.
    this.wasMeddledWith ||=
      byMercurial &&
      (before.at(place).stopped !== undefined || result.stderr.includes("is already managed")) &&
      ![0, 1, 240].includes(result.exitCode);
    const { stopped } = before.at(place);
    // Rolling back an operation's last commit brings its state back, from the middle.
    this.wasMeddledWith ||= command.args[0] === "rollback";
    const skipsStep = byMercurial && this.isBetweenSteps && command.args.includes("--continue");
    // Where a merge is among the sources, its collapse forgets the files of the steps before that.
    const forgetsFiles =
      byMercurial &&
      this.command.args.includes("--collapse") &&
      this.command.touches?.some((each) => each.parents.length > 1);
    const forgiven =
      skipsStep || forgetsFiles
        ? (this.command.touches ?? []).flatMap((each) => this.start.workOf(each))
        : [];
    if (outcome !== "refused") {
      this.isBetweenSteps =
        isCutShort(outcome) || (outcome === "stopped" && ![1, 240].includes(result.exitCode));
    }
    if (stopped?.command === command.args[0] || (forgetsFiles && !stopped))
      this.command = { ...this.command, drops: [...(command.drops ?? []), ...forgiven] };
    else if (stopped && !same(position(before, place), position(after, place))) {
      this.wasMeddledWith = true;
      this.command = { ...this.command, drops: [...(this.command.drops ?? []), ...(command.drops ?? [])] };
    }
  }

  /** An abort or a stop drops what the operation has made, and so is measured from its start. */
  checkEnding(transition: Transition, workspace: Workspace): void {
    const { before, after, place, command, outcome, result } = transition;
    const { start } = this;
    const isAbort = command.args.includes("--abort");
    const madeMeanwhile = without(
      [...before.committed(), ...marksIn(before.trackedFiles(place))],
      start.committed(),
      start.uncommitted({ backups: false }),
    );
    const drops = [...madeMeanwhile, ...(isAbort ? [] : (command.drops ?? []))];
    const traits: Trait[] = [...(command.traits ?? []), "reverses"];
    // What the user has amended in the middle comes back.
    if (this.wasMeddledWith) traits.push("strips");
    // An untracked file that a step has merged and committed is left as a backup.
    const untracked = start.uncommitted({ backups: false });
    if (isAbort && before.committed().some((mark) => untracked.includes(mark))) traits.push("uncommits");
    // Each step of an evolve has left its markers.
    if (isAbort && command.args[0] === "evolve") traits.push("strips");
    checkCommand({ ...transition, command: { ...command, drops, traits }, allowsOrphans: true });
    const saved = [...savedFiles(workspace), ...editorFiles(workspace)].flatMap(([, text]) =>
      messageMarks(text),
    );
    forbid("typed text is lost", without(this.typed, after.committed(), saved));
    if (!isAbort || this.wasMeddledWith) return;

    const isBlocked = /untracked|in the way|Directory not empty/.test(result.stderr);
    if (outcome === "refused" && !this.wasCutShort && !isBlocked) {
      throw new Violation("it is refused for no reason", result.stderr);
    }
    if (after.at(place).stopped || has(command, "two-parts")) return;
    const rule = "it does not give the state from before";
    requireSame(rule, history(start), history(after));
    checkNothingLost({
      ...transition,
      before: start,
      deleted: new Set([...transition.deleted, ...this.lostByMercurial]),
    });
    if (this.wasCutShort || isCutShort(outcome) || this.hasHiddenEdits) return;
    // Edits in a subrepository stay, with a warning if they keep it from moving.
    if (hasLeftInner(result) || before.hasInnerEdits(place)) return;
    const views = this.hasChangedFiles ? [position, changes, names] : [position, names];
    for (const view of views) requireSame(rule, view(start, place), view(after, place));
  }
}
