// What must hold across any one command of ours.
import { existsSync } from "node:fs";
import { type Command, has, isCutShort, type Outcome, Violation } from "./command.ts";
import {
  type Changeset,
  filesWhere,
  isInner,
  isUsersFile,
  marksIn,
  messageMarks,
  readFiles,
  type State,
  without,
} from "./state.ts";
import { difference, everything, history, type View } from "./views.ts";
import type { Place, Result, Workspace } from "./workspace.ts";

export interface Transition {
  /** With all that the operation which it carries on was allowed. */
  readonly command: Command;
  readonly place: Place;
  readonly before: State;
  readonly after: State;
  readonly result: Result;
  /** The lines that the user has deleted somewhere, which a rewrite may therefore lose. */
  readonly deleted: ReadonlySet<string>;
  readonly outcome: Outcome;
  readonly allowsOrphans: boolean;
  /** The lines that the user saved in a working file while an editor was open. */
  readonly savedMeanwhile: readonly string[];
  /** The lines in the backups that a user is told to look in after a kill. */
  readonly inCrashBackups: readonly string[];
}

export function forbid(rule: string, found: readonly string[]): void {
  if (found.length > 0) throw new Violation(rule, found.join(" "));
}

export function requireSame(rule: string, expected: View, found: View): void {
  const differing = difference(expected, found);
  if (differing) throw new Violation(`${rule} (${differing.part})`, differing.detail);
}

const labels = (changesets: readonly Changeset[]) =>
  changesets.map(({ rev, id }) => `${rev}:${id.slice(0, 12)}`);

/** A subrepository whose edits would have to be merged stays where it is, and the user is told. */
export const hasLeftInner = ({ stderr }: Result): boolean => stderr.includes("not updating subrepository");

/** The user was asked which revision of a subrepository to keep, and the default is the local one. */
const hasChosenInner = ({ stdout }: Result): boolean => stdout.includes("differ (in checked out version)");

export function checkNoCrash({ stdout, stderr }: Result): void {
  const sign = /^\s+at .*:\d+|\b(Type|Range|Reference)Error\b|unexpected error|internal error/im;
  if (sign.test(stdout + stderr)) throw new Violation("crash", stderr);
}

export function checkNothingLeftOpen(workspace: Workspace): void {
  const files = ["store/journal", "store/strip-in-progress"].map((name) =>
    workspace.pathOf(`.hg/${name}`, "repo"),
  );
  forbid("a transaction is left open", files.filter(existsSync));
}

/** A changeset whose lines are all to be had elsewhere can come out empty, and then goes with its message. */
function mayComeOutEmpty(mark: string, { before, command, deleted }: Transition): boolean {
  const carriers = before.live.filter(({ message }) => messageMarks(message).includes(mark));
  const others = before.ancestors(before.live).filter((each) => !carriers.includes(each));
  const added = (changesets: readonly Changeset[]) => changesets.flatMap((each) => before.added(each));
  // A later revision of a subrepository brings the lines of the earlier ones.
  const elsewhere = [...added(others), ...before.innerLines];
  return carriers.some(
    (each) => without(before.added(each), elsewhere, deleted, command.drops ?? []).length === 0,
  );
}

export function checkNothingLost(transition: Transition): void {
  const { before, after, command, deleted, place, savedMeanwhile, inCrashBackups } = transition;
  const leftInside = hasChosenInner(transition.result) && before.at(place).stopped ? after.innerLines : [];
  const dropped = [...deleted, ...(command.drops ?? []), ...leftInside];
  const anywhere = [...after.committed(), ...after.uncommitted({ backups: true }), ...inCrashBackups];
  forbid("a file saved while the editor was open is lost", without(savedMeanwhile, anywhere));
  const lines = before.live.flatMap((changeset) => before.added(changeset));
  forbid(
    "committed lines are lost",
    without(lines, dropped, has(command, "uncommits") ? anywhere : after.committed()),
  );
  const messages = before.live.flatMap(({ message }) => messageMarks(message));
  const gone = without(messages, dropped, anywhere);
  const merges = /^(rebase|histedit|absorb|split|amend|evolve|pick)$/.test(command.args[0]);
  forbid(
    "messages are lost",
    gone.filter((mark) => !merges || !mayComeOutEmpty(mark, transition)),
  );
  const isReplaced = (path: string) =>
    before.at(place).tracked.includes(path) ||
    (command.args.includes("--clean") && after.at(place).tracked.includes(path));
  const discarded = has(command, "discards") ? marksIn(filesWhere(before.at(place).files, isReplaced)) : [];
  forbid(
    "uncommitted lines are lost",
    without(before.uncommitted({ backups: false }), dropped, discarded, anywhere),
  );
}

/** For each mark, the most public phase in which a changeset brings it. */
function exposure(state: State): Map<string, number> {
  const phases = new Map<string, number>();
  for (const changeset of state.live) {
    for (const mark of state.workOf(changeset))
      phases.set(mark, Math.min(changeset.phase, phases.get(mark) ?? 2));
  }
  return phases;
}

function checkPhases({ before, after, command, place }: Transition): void {
  if (has(command, "moves-phases")) return;
  const dropped = after.changesets.filter(({ id, phase }) => phase < (before.get(id)?.phase ?? 1));
  forbid("a phase has dropped", labels(dropped));
  if (has(command, "copies")) return;
  const now = exposure(after);
  const pending = without(
    marksIn(before.trackedFiles(place)),
    ...before.parentsOf(before.at(place)).map(({ files }) => marksIn(files)),
  );
  const exposed = [...exposure(before)].filter(([mark, phase]) => phase === 2 && (now.get(mark) ?? 2) < 2);
  forbid(
    "secret work is no longer secret",
    without(
      exposed.map(([mark]) => mark),
      before.at(place).stopped ? [] : pending,
      // An obsolete draft that is rewritten again, or that a strip brings back, stays a draft, whatever its successor is.
      (has(command, "strips") ? before.changesets : (command.touches ?? [])).flatMap((each) =>
        each.obsolete && each.phase < 2 ? before.workOf(each) : [],
      ),
    ),
  );
}

function checkGraph({ before, after, command, place, allowsOrphans, outcome }: Transition): void {
  const gone = before.live.filter(({ id }) => after.get(id)?.obsolete ?? true);
  const touched = command.touches?.map(({ id }) => id) ?? [];
  forbid("a changeset outside the command is gone", labels(gone.filter(({ id }) => !touched.includes(id))));
  if (!has(command, "removes-bookmarks")) {
    forbid(
      "a bookmark is gone",
      without(Object.keys(before.at(place).bookmarks), Object.keys(after.at(place).bookmarks)),
    );
  }
  if (has(command, "strips")) return;
  forbid("a public changeset is gone", labels(gone.filter(({ phase }) => phase === 0)));
  if (has(command, "moves-phases")) return;
  forbid("an obsolete changeset is back", labels(after.live.filter(({ id }) => before.get(id)?.obsolete)));
  if (after.at(place).stopped) return;
  if (outcome === "done") {
    const { parents, bookmarks } = after.at(place);
    forbid("the checkout has not followed", labels(gone.filter(({ id }) => parents.includes(id))));
    forbid(
      "a bookmark has not followed",
      labels(gone.filter(({ id }) => Object.values(bookmarks).includes(id))),
    );
  }
  if (allowsOrphans) return;
  const stranded = after.live.filter(({ parents }) => gone.some(({ id }) => parents.includes(id)));
  forbid("a descendant is stranded", labels(stranded));
}

function checkBranches({ before, after, command, place }: Transition): void {
  if (!has(command, "keeps-branches")) return;
  const moved = after.live.filter(({ id, message, branch }) => {
    const originals = before.live.filter((old) => old.message === message);
    const isParent = originals.some((old) => before.at(place).parents.includes(old.id));
    return (
      !before.get(id) && !isParent && originals.length > 0 && originals.every((old) => old.branch !== branch)
    );
  });
  forbid("a changeset has left its branch", labels(moved));
}

function dirstateErrors(state: State, place: Place): string[] {
  const { parents, inParent } = state.at(place);
  const paths = Object.keys(state.get(parents[0])?.files ?? {}).filter((path) => !isInner(path));
  return state.isMerging(place) || state.at(place).stopped
    ? []
    : [...without(paths, inParent), ...without(inParent, paths)];
}

export function checkWorkingCopy(transition: Transition): void {
  const { before, after, command, place, deleted, result, savedMeanwhile } = transition;
  if (!after.isUsable(place)) throw new Violation("the working copy's parent is gone");
  if (result.signalled) return;
  if ((!before.isMerging(place) && dirstateErrors(before, place).length === 0) || before.at(place).stopped) {
    forbid("the dirstate disagrees with the parent", dirstateErrors(after, place));
  }
  if (has(command, "keeps-files") && savedMeanwhile.length === 0) {
    const filesOf = (state: State) => ({
      files: filesWhere(state.at(place).files, isUsersFile),
    });
    requireSame("working files have changed", filesOf(before), filesOf(after));
  }
  const { tracked, files } = before.at(place);
  const keepsInner = hasLeftInner(result) || hasChosenInner(result);
  const mayReverse = has(command, "reverses") || keepsInner || tracked.some((path) => !(path in files));
  if (!mayReverse && !after.at(place).stopped && !after.isMerging(place)) {
    forbid("the working copy takes lines out of its parent", without(after.reversed(place), deleted));
  }
}

export function checkCommand(transition: Transition): void {
  checkNothingLost(transition);
  checkPhases(transition);
  checkGraph(transition);
  checkBranches(transition);
  checkWorkingCopy(transition);
}

/** A command that neither ends well nor stops for the user changes nothing, and nor does a dry run. */
export function checkRefusal({
  command,
  before,
  after,
  place,
  result,
  outcome,
  savedMeanwhile,
}: Transition): void {
  if (isCutShort(outcome)) return;
  const isQuit = outcome === "editor quit" || outcome === "Ctrl-C in editor";
  const isOver = !before.at(place).stopped && !after.at(place).stopped;
  const isRefused = outcome === "refused" || (isQuit && isOver && !has(command, "applies-first"));
  if (!isRefused && !has(command, "changes-nothing")) return;
  // An evolve that is refused a later step ends there, with the steps before it done.
  if (command.args[0] === "evolve" && before.at(place).stopped && !after.at(place).stopped) return;
  // A file that is saved during the first part stops the second.
  if (has(command, "two-parts") && savedMeanwhile.length > 0) return;
  const view = (state: State) => ({
    ...(savedMeanwhile.length > 0 ? history(state) : everything(state, place)),
    "obsolete changesets": state.changesets.flatMap(({ id, obsolete }) => (obsolete ? id : [])).sort(),
    "state file": state.at(place).stopped,
  });
  requireSame(`a ${isRefused ? "refusal" : "dry run"} has changed something`, view(before), view(after));
  if (/untracked/.test(result.stderr) && savedMeanwhile.length === 0) {
    forbid(
      "an obstacle is found after a message was typed",
      result.deeds.filter((deed) => deed.startsWith("typed")),
    );
  }
}

/** The plain files under `.hg`, outside the store, by their path from the working copy. */
export function savedFiles(workspace: Workspace): [path: string, text: string][] {
  const files = readFiles(workspace.pathOf(".hg"), /^(store|cache|wcache|strip-backup|operations)$/);
  return Object.entries(files).map(([path, text]) => [`.hg/${path}`, text]);
}

/** A process can die between the editor's end and its own first write, and then the editor's file is still there. */
export function editorFiles(workspace: Workspace): [path: string, text: string][] {
  return Object.entries(readFiles(workspace.pathOf("../tmp")));
}

/** What was typed is in the history, or in a file that the error names. A dead process names nothing. */
export function checkTypedText({ after, result, place }: Transition, workspace: Workspace): void {
  const { stopped, shelves } = after.at(place);
  const planIsKept = result.exitCode === 0 || stopped?.command === "histedit";
  const typed = result.deeds.flatMap((deed) =>
    planIsKept && deed.startsWith("plan:") ? [] : messageMarks(deed),
  );
  const missing = without(typed, after.committed(), Object.values(shelves).flatMap(messageMarks));
  if (missing.length === 0) return;
  const died = result.exitCode < 0;
  const saved = savedFiles(workspace);

  const reachable = died
    ? [...saved, ...editorFiles(workspace)]
    : saved.filter(([path]) => (result.stdout + result.stderr).includes(path));
  forbid(
    "typed text is lost",
    without(
      missing,
      saved.concat(reachable).flatMap(([, text]) => messageMarks(text)),
    ),
  );
  const unnamed = without(
    missing,
    reachable.flatMap(([, text]) => messageMarks(text)),
  );
  if (unnamed.length > 0)
    throw new Violation("typed text is in a file that no error names", `${unnamed}\n${result.stderr}`);
}
