import { toBytes } from "@amalgam/base/bytes";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import { runCommandLine } from "@amalgam/sdk/host";
import { Interrupts } from "./interrupts.ts";
import { commandArguments, currentFolder, environment } from "./process-input.ts";
import { ProcessStreams } from "./process-streams.ts";

const GENERAL_FAILURE = 255;

async function run(streams: ProcessStreams, interrupts: Interrupts): Promise<number> {
  let cwd: string;
  try {
    cwd = currentFolder();
  } catch (error) {
    if (!isSystemError(error)) throw error;
    streams.err(toBytes(`abort: error getting current working directory: ${reasonOf(error)}\n`));
    return GENERAL_FAILURE;
  }
  return runCommandLine({ args: commandArguments(), env: environment(), cwd, streams }, interrupts.stopped);
}

export async function main(): Promise<void> {
  const interrupts = new Interrupts();
  const streams = new ProcessStreams(interrupts);
  // This stands if the command is left waiting for something that can never happen.
  process.exitCode = GENERAL_FAILURE;
  const exitCode = await run(streams, interrupts);
  await streams.finish();
  // Everything has been written. A timer or a socket that an extension left open must not keep us.
  process.exit(exitCode);
}
