// What docs/reliability.md tells a user to do after a kill.
import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { checkNoCrash } from "./checks.ts";
import { type Command, has, isUndoOrRedo, Violation } from "./command.ts";
import { lineMarks, marksIn, type Observer, type State, without } from "./state.ts";
import type { Workspace } from "./workspace.ts";

class Recovery {
  constructor(
    private readonly workspace: Workspace,
    private readonly observer: Observer,
    private readonly before: State,
  ) {}

  /** Must succeed, or find nothing to do. */
  async hg(...args: string[]): Promise<void> {
    const { exitCode, stderr } = await this.attempt(...args);
    if (exitCode > 1) throw new Violation(`recovery fails at ${args[0]}`, stderr);
  }

  async attempt(...args: string[]) {
    const result = await this.workspace.run(args);
    checkNoCrash(result);
    return result;
  }

  /** Modified files are discarded only if there were no edits, since nothing tells the two apart. */
  async finishCheckout(state: State, command: Command): Promise<void> {
    const { place } = this.workspace;
    const wasCutShort = state.at(place).isHalfUpdated && !this.before.at(place).isHalfUpdated;
    const onlyHasCheckedOut = this.before.isClean(place) && !has(command, "keeps-files");
    if (state.at(place).stopped) {
      if (wasCutShort) await this.hg("revert", "--all", "--no-backup", "-r", ".");
    } else if (onlyHasCheckedOut && (wasCutShort || !state.isClean(place)))
      await this.hg("update", "--clean", ".");
    else if (wasCutShort) await this.attempt("update", ".");
  }

  /** A checkout that was cut short in there had no edits to carry, unless there were some before. */
  async finishInner(): Promise<void> {
    const { workspace, before } = this;
    await this.hg("recover", "-R", "sub");
    if (!existsSync(workspace.pathOf("sub/.hg/updatestate"))) return;
    await this.attempt("update", "-R", "sub", ...(before.hasInnerEdits("repo") ? [] : ["--clean"]), ".");
  }

  async endUnshelve(state: State): Promise<void> {
    const { workspace, before, observer } = this;
    if (state.at(workspace.place).stopped) await this.attempt("unshelve", "--abort");
    const { parents, files, unresolved } = (await observer.read()).at(workspace.place);
    if (parents.length > 1) await this.hg("update", "--clean", ".");
    else {
      for (const path of Object.keys(before.trackedFiles(workspace.place))) {
        const backup = workspace.pathOf(`.hg/merge/${createHash("sha1").update(path).digest("hex")}`);
        const isDamaged = !files[path] || files[path].includes("<<<<<<<");
        if (isDamaged && existsSync(backup)) workspace.write(path, readFileSync(backup, "latin1"));
      }
      if (unresolved.length > 0) await this.hg("resolve", "--mark", "--all");
      await this.attempt("update", ".");
    }
    if ((await observer.read()).temporary.length > 0) {
      await this.hg("debugstrip", "--keep", "-r", "user(shelve@localhost)");
    }
  }

  /** The new files of a checkout that stopped are left untracked. Those that hold anything of their own stay. */
  async removeLeftovers(): Promise<void> {
    const { place } = this.workspace;
    const state = await this.observer.read();
    if (state.damage) return;
    const { files, tracked, shelves, patches } = state.at(place);
    const kept = [...state.committed(), ...marksIn(shelves), ...marksIn(patches), ...state.innerLines];
    for (const path of without(Object.keys(files), tracked, Object.keys(this.before.at(place).files))) {
      if (without(lineMarks(files[path]), kept).length === 0) this.workspace.remove(path);
    }
  }

  /** An interrupted undo refuses a redo, and the reverse. */
  async finishUndo(name: string): Promise<void> {
    const { stderr } = await this.attempt(name === "undo" ? "redo" : "undo", "--preview");
    if (/last (undo|redo) was interrupted/.test(stderr)) await this.hg(name);
  }
}

/** Leaves a stopped operation for later steps to continue or abort, and gives the state that results. */
export async function recover(
  workspace: Workspace,
  observer: Observer,
  command: Command,
  before: State,
): Promise<State> {
  const recovery = new Recovery(workspace, observer, before);
  await recovery.hg("recover");
  if (before.at(workspace.place).inner) await recovery.finishInner();
  if (isUndoOrRedo(command)) {
    await recovery.finishUndo(command.args[0]);
    return observer.read();
  }
  const state = await observer.read();
  if (state.damage || !state.isUsable(workspace.place)) return state;
  if (command.args[0] === "unshelve") await recovery.endUnshelve(state);
  else await recovery.finishCheckout(state, command);
  await recovery.removeLeftovers();
  return observer.read({ onlyFilesChanged: true });
}
