// What decides, besides its user, what a process may see and do. Only Linux tells.
import { readFileSync, readlinkSync, statSync } from "node:fs";
import { isSystemError } from "../system-errors.ts";

const NAMESPACES = ["mnt", "net", "pid", "user", "uts"];
const RIGHTS = /^(Uid|Gid|Groups|CapEff|NoNewPrivs|Seccomp\w*):.*/gm;
/** Node raises its own limit on open files. */
const LIMITS = /^Max (cpu time|file size|data size|address space).*/gm;
/** Counted from the end of the program's name. A worker cannot get back the priority that `nice` has taken. */
const NICENESS_FIELD = 16;

/** A text that two processes share if either can work for the other. Undefined for one that cannot be examined. */
export function circumstancesOf(id: number): string | undefined {
  if (process.platform !== "linux") return "";
  try {
    const root = statSync(`/proc/${id}/root`);
    return [
      `${root.dev} ${root.ino}`,
      ...NAMESPACES.map((name) => readlinkSync(`/proc/${id}/ns/${name}`)),
      readFileSync(`/proc/${id}/status`, "latin1").match(RIGHTS),
      readFileSync(`/proc/${id}/limits`, "latin1").match(LIMITS),
      readFileSync(`/proc/${id}/stat`, "latin1").split(") ").at(-1)?.split(" ")[NICENESS_FIELD],
    ].join("\n");
  } catch (error) {
    if (isSystemError(error)) return undefined;
    throw error;
  }
}

/** False if the process is known not to have this file under that descriptor: an id from a container is another's. */
export function mayHaveOpen(id: number, descriptor: number, path: string): boolean {
  if (process.platform !== "linux") return true;
  try {
    const [theirs, ours] = [statSync(`/proc/${id}/fd/${descriptor}`), statSync(path)];
    return theirs.dev === ours.dev && theirs.ino === ours.ino;
  } catch (error) {
    if (isSystemError(error)) return false;
    throw error;
  }
}
