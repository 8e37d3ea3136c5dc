import { HgError } from "@amalgam/base/errors";
import { nativePath } from "@amalgam/base/platform/paths";
import { ancestorsOf } from "@amalgam/match/paths";
import { emptyStatus, type Status, sortStatus } from "@amalgam/repo/history/status";

export interface State {
  readonly name: keyof Status;
  readonly letter: string;
}

/** In the order in which they are listed. */
export const STATES: readonly State[] = [
  { name: "modified", letter: "M" },
  { name: "added", letter: "A" },
  { name: "removed", letter: "R" },
  { name: "deleted", letter: "!" },
  { name: "unknown", letter: "?" },
  { name: "ignored", letter: "I" },
  { name: "clean", letter: "C" },
];

/** Puts `directory/` in place of files that fill it with one state, for the states with these initials. */
export function abbreviate(status: Status, initials: string): Status {
  const stray = [...initials].find((initial) => !STATES.some(({ name }) => name[0] === initial));
  if (stray !== undefined) throw new HgError("input", `'${stray}' not recognized`);
  const stateOf = new Map<string, keyof Status | "mixed">();
  for (const { name } of STATES) {
    for (const directory of status[name].flatMap(ancestorsOf)) {
      stateOf.set(directory, (stateOf.get(directory) ?? name) === name ? name : "mixed");
    }
  }
  const abbreviated = emptyStatus();
  for (const { name } of STATES) {
    const shorten = (path: string) => {
      const directory = ancestorsOf(path).findLast((ancestor) => stateOf.get(ancestor) === name);
      return directory === undefined ? path : `${directory}/`;
    };
    for (const path of initials.includes(name[0]) ? new Set(status[name].map(shorten)) : status[name]) {
      abbreviated[name].push(path);
    }
  }
  return sortStatus(abbreviated);
}

/** Shows the directories that `abbreviate` gives with their final slash. */
export function keepingFinalSlash(display: (path: string) => string): (path: string) => string {
  return (path) => {
    if (!path.endsWith("/")) return display(path);
    const shown = display(path.slice(0, -1));
    return shown === "." ? shown : shown + nativePath("/");
  };
}
