// The parts of a state that must come back after a refusal, an abort or an undo, in a form that can be compared.
import { filesWhere, isBackup, isUsersFile, type State } from "./state.ts";
import type { Place } from "./workspace.ts";

export type View = Readonly<Record<string, unknown>>;

const short = (id: string) => id.slice(0, 12);

export function history(state: State): View {
  const live = [...state.live, ...state.temporary].map(({ id, phase }) => `${short(id)}:${phase}`);
  return { "changesets and phases": live.sort() };
}

export function position(state: State, place: Place): View {
  const { parents, bookmarks, patches } = state.at(place);
  const marked = Object.entries(bookmarks).map(([name, id]) => `${name}@${short(id)}`);
  return { ...history(state), bookmarks: marked, parents: parents.map(short), patches };
}

export function names(state: State, place: Place): View {
  return { "active bookmark": state.at(place).active, branch: state.at(place).branch };
}

export function changes(state: State, place: Place): View {
  const { tracked, copies, unresolved, stopped } = state.at(place);
  const files = filesWhere(state.trackedFiles(place), isUsersFile);
  return {
    "tracked files": tracked,
    contents: files,
    renames: copies,
    unresolved,
    stopped: stopped?.command,
  };
}

/** All of the working copy, untracked files and shelves too. */
export function workingCopy(state: State, place: Place): View {
  const { files, shelves } = state.at(place);
  return {
    ...changes(state, place),
    files: filesWhere(files, (path) => !isBackup(path) && isUsersFile(path)),
    shelves,
  };
}

export function everything(state: State, place: Place): View {
  return { ...position(state, place), ...names(state, place), ...workingCopy(state, place) };
}

export interface Difference {
  readonly part: string;
  readonly detail: string;
}

export function difference(expected: View, found: View): Difference | undefined {
  for (const part of Object.keys(expected)) {
    const [left, right] = [JSON.stringify(expected[part]), JSON.stringify(found[part])];
    if (left !== right) return { part, detail: `expected ${left}, found ${right}` };
  }
  return undefined;
}

export const same = (left: View, right: View): boolean => difference(left, right) === undefined;
