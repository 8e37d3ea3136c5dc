// Watches every change that this process makes to the files under a folder, by wrapping `node:fs`.
import fs from "node:fs";

export interface WritePoint {
  /** The function's name without `Sync`, such as `rename`. */
  readonly call: string;
  /** The file that changes. For a rename, a link or a copy, the new name. */
  readonly path: string;
  /** Whether a full disk would refuse it. */
  readonly needsSpace: boolean;
  /** Writes only the first half of the data, if this is a write. */
  writeHalf(): void;
}

type FileFunction = (...args: unknown[]) => unknown;

const ALLOCATING = ["open", "write", "writeFile", "appendFile", "mkdir", "link", "symlink", "copyFile"];
const OTHERS = ["rename", "unlink", "truncate", "rm", "rmdir", "chmod", "fsync"];
const NAMED_BY_SECOND_ARGUMENT = ["link", "symlink", "copyFile", "rename"];

const pathOfDescriptor = new Map<unknown, string>();
let watcher: { readonly root: string; before(point: WritePoint): void } | undefined;

function announce(call: string, original: FileFunction, args: unknown[]): string {
  const subject = args[NAMED_BY_SECOND_ARGUMENT.includes(call) ? 1 : 0];
  const path = typeof subject === "number" ? (pathOfDescriptor.get(subject) ?? "") : String(subject);
  const { O_WRONLY, O_RDWR } = fs.constants;
  const mayWrite = typeof args[1] === "number" ? args[1] & (O_WRONLY | O_RDWR) : args[1] !== "r";
  const onlyReads = call === "open" && !mayWrite;
  const writeHalf = () => {
    const [descriptor, data, offset, length, position] = args;
    if (call === "write" && typeof length === "number")
      original(descriptor, data, offset, length >> 1, position);
  };
  if (watcher && path.startsWith(`${watcher.root}/`) && !onlyReads) {
    watcher.before({ call, path, needsSpace: ALLOCATING.includes(call), writeHalf });
  }
  return path;
}

// The program keeps each function that it has used, so the wrappers go in once, before it is loaded.
let isInside = false;
for (const call of [...ALLOCATING, ...OTHERS]) {
  const functions = fs as unknown as Record<string, FileFunction>;
  const original = functions[`${call}Sync`];
  functions[`${call}Sync`] = (...args) => {
    if (isInside || !watcher) return original(...args);
    isInside = true;
    try {
      const path = announce(call, original, args);
      const result = original(...args);
      if (call === "open") pathOfDescriptor.set(result, path);
      return result;
    } finally {
      isInside = false;
    }
  };
}

/** Runs `action`, calling `before` ahead of each change. An error that it throws takes the change's place. */
export async function atWritePoints<Result>(
  root: string,
  before: (point: WritePoint) => void,
  action: () => Promise<Result>,
): Promise<Result> {
  watcher = { root, before };
  try {
    return await action();
  } finally {
    watcher = undefined;
    pathOfDescriptor.clear();
  }
}
