// What must hold of the patch queue across any one command of ours.
import { forbid, type Transition } from "./checks.ts";
import { has } from "./command.ts";
import { marksIn, marksOfPatches, messageMarks, type State, without } from "./state.ts";
import type { Place } from "./workspace.ts";

/** The applied patches that lack their changeset, their file or their place in the series. */
function brokenEntries(state: State, place: Place, { mayLackChangeset = false } = {}): string[] {
  const { applied, series, patches } = state.queueAt(place);
  const isWhole = ({ id, name }: (typeof applied)[number]) =>
    (mayLackChangeset || state.get(id)?.obsolete === false) && series.includes(name) && name in patches;
  return applied.flatMap((entry) => (isWhole(entry) ? [] : entry.name));
}

export function messagesNotInPatches(state: State, place: Place): string[] {
  const { applied, patches } = state.queueAt(place);
  return without(
    applied.flatMap(({ id }) => messageMarks(state.get(id)?.message ?? "")),
    marksOfPatches(patches),
  );
}

export function checkQueueIsSound({ before, after, place, command, outcome }: Transition): void {
  // As docs/mq.md says.
  const mayLackChangeset = outcome === "killed" && ["rebase", "strip"].includes(command.args[0]);
  if (brokenEntries(before, place).length === 0)
    forbid("the queue names what is gone", brokenEntries(after, place, { mayLackChangeset }));
}

/** A `.rej` file does not count, since the next failure overwrites it. */
function checkPatchText({ before, after, place, command, deleted }: Transition): void {
  const { patches, patchBackups } = after.at(place);
  forbid(
    "the text of a patch is lost",
    without(
      marksOfPatches(before.at(place).patches),
      [...marksOfPatches(patches), ...marksOfPatches(patchBackups)],
      [...after.committed(), ...marksIn(after.trackedFiles(place))],
      [...deleted, ...(command.drops ?? [])],
    ),
  );
}

function checkRecorded({ after, place, command, outcome }: Transition): void {
  const { applied, patches } = after.queueAt(place);
  const top = applied.at(-1);
  const changeset = after.get(top?.id);
  if (!has(command, "records-patch") || outcome !== "done" || !top || !changeset) return;
  const own = without(after.workOf(changeset), after.innerLines);
  forbid(
    "a patch file lacks what its changeset has",
    without(own, marksOfPatches({ top: patches[top.name] })),
  );
}

export function checkQueue(transition: Transition): void {
  checkQueueIsSound(transition);
  checkPatchText(transition);
  checkRecorded(transition);
}
