import { toBytes } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import { runCommandLine } from "@amalgam/sdk/host";
import { Interrupts } from "./interrupts.ts";
import { commandArguments, currentFolder, environment } from "./process-input.ts";
import { ProcessStreams } from "./process-streams.ts";

const GENERAL_FAILURE = 255;

/** Rejects on a failure that the command cannot see, so that it is still reported and the locks are released. */
function strayFailure(): Promise<never> {
  return new Promise((_resolve, reject) => {
    process.once("uncaughtException", reject);
    process.once("beforeExit", () =>
      reject(new HgError("abort", "the command is waiting for something that cannot happen")),
    );
  });
}

async function run(streams: ProcessStreams, stopped: Promise<never>): Promise<number> {
  let cwd: string;
  try {
    cwd = currentFolder();
  } catch (error) {
    if (!isSystemError(error)) throw error;
    streams.err(toBytes(`abort: error getting current working directory: ${reasonOf(error)}\n`));
    return GENERAL_FAILURE;
  }
  return runCommandLine({ args: commandArguments(), env: environment(), cwd, streams }, stopped);
}

export async function main(): Promise<void> {
  const interrupts = new Interrupts();
  const streams = new ProcessStreams(interrupts);
  const exitCode = await run(streams, Promise.race([interrupts.stopped, strayFailure()]));
  await streams.finish();
  // Everything has been written. A timer or a socket that an extension left open must not keep us.
  process.exit(exitCode);
}
