// Reading what a program writes while it runs, from synchronous code.
import { closeFile, readOnce, writeFully } from "./descriptors.ts";
import { IS_WINDOWS } from "./paths.ts";
import { childProcesses, type Place, runCaptured } from "./programs.ts";
import { openNamelessFile } from "./temporary.ts";

/** Fills the start of `target`, and gives the count, which is 0 at the end. */
type Read = (target: Uint8Array) => number;

/** Node has no public way to read from a child without the event loop. */
type Handle = { readonly fd: number; setBlocking(blocking: boolean): void };

function readerOf(bytes: Buffer): Read {
  let at = 0;
  return (target) => {
    const count = bytes.copy(target, 0, at);
    at += count;
    return count;
  };
}

/** Ctrl-C does not reach the program. It ends when `use` does, at its next write. */
export function readProgramOutput<Result>(
  words: readonly string[],
  place: Place,
  input: Uint8Array,
  use: (read: Read) => Result,
): Result {
  const atOnce = () => use(readerOf(runCaptured(words, place, input).output));
  // A pipe there has no descriptor.
  if (IS_WINDOWS) return atOnce();
  const source = openNamelessFile(place.env.TMPDIR || undefined);
  try {
    writeFully(source, input, 0);
    const { env, cwd } = place;
    const child = childProcesses().spawn(words[0], words.slice(1), {
      env,
      cwd,
      detached: true,
      stdio: [source, "pipe", "ignore"],
    });
    child.on("error", () => {}).unref();
    try {
      const handle = (child.stdout as unknown as { _handle?: Handle } | null)?._handle;
      if (child.pid === undefined || !handle) return atOnce();
      handle.setBlocking(true);
      return use((target) => readOnce(handle.fd, target));
    } finally {
      child.stdout?.destroy();
    }
  } finally {
    closeFile(source);
  }
}
