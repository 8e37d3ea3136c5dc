// What docs/reliability.md tells a user to do after a kill.
import { existsSync } from "node:fs";
import { checkNoCrash } from "./checks.ts";
import { type Command, Violation } from "./command.ts";
import { marksIn, type Observer, type State, without } from "./state.ts";
import type { Workspace } from "./workspace.ts";

/** Leaves a stopped operation for later steps to continue or abort, and gives the state that results. */
export async function recover(
  workspace: Workspace,
  observer: Observer,
  command: Command,
  before: State,
): Promise<State> {
  const { place } = workspace;
  const hg = async (highestExitCode: number, ...args: string[]) => {
    const result = await workspace.run(args);
    checkNoCrash(result);
    if (result.exitCode > highestExitCode) throw new Violation(`recovery fails at ${args[0]}`, result.stderr);
    return result;
  };
  await hg(1, "recover");

  const state = await observer.read();
  if (state.damage || !state.isUsable(place)) return state;

  const wasCutShort = existsSync(workspace.pathOf(".hg/updatestate"));
  const { stopped } = state.at(place);
  const hadEdits = !before.isClean(place);
  if (stopped ? wasCutShort : !hadEdits && (wasCutShort || !state.isClean(place))) {
    await hg(0, ...(stopped ? ["revert", "--all", "--no-backup"] : ["update", "--clean", "."]));
  } else if (wasCutShort) await hg(255, "update", ".");

  const { files, tracked } = (await observer.read()).at(place);
  const committed = state.changesets.flatMap((changeset) => marksIn(changeset.files));
  const known = [
    ...committed,
    ...Object.values(state.at(place).shelves).flatMap((patch) => marksIn({ patch })),
  ];
  for (const path of without(Object.keys(files), tracked, Object.keys(before.at(place).files))) {
    if (without(marksIn({ [path]: files[path] }), known).length === 0) workspace.remove(path);
  }
  const opposite = { undo: "redo", redo: "undo" }[command.args[0]];
  if (opposite && /interrupted/.test((await hg(255, opposite, "--preview")).stderr))
    await hg(255, command.args[0]);
  return observer.read({ onlyFilesChanged: !opposite });
}
