import { toBytes } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { HAS_PROCESS_PIPES } from "@amalgam/base/platform/process-pipes";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import type { Config } from "@amalgam/config/config";
import { parseBoolean } from "@amalgam/config/values";
import { runCommandLine } from "@amalgam/sdk/host";
import { commandArguments, currentFolder, environment } from "./process-input.ts";
import { ProcessStreams } from "./process-streams.ts";
import { controlServer } from "./resident/control.ts";
import { handOver } from "./resident/hand-over.ts";
import { handOverByPipe } from "./resident/piped-client.ts";
import { Interrupts } from "./signals/interrupts.ts";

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

async function run(
  args: readonly string[],
  mayHandOver: boolean,
  streams: ProcessStreams,
  stopped: Promise<never>,
): Promise<number> {
  let cwd: string;
  try {
    cwd = currentFolder();
  } catch (error) {
    if (!isSystemError(error)) throw error;
    streams.err(toBytes(`abort: error getting current working directory: ${reasonOf(error)}\n`));
    return GENERAL_FAILURE;
  }
  const env = environment();
  const delegate = (config: Config) => {
    if (!mayHandOver || !(parseBoolean(env.HGRESIDENT ?? "") ?? config.boolean("cmdserver", "resident")))
      return undefined;
    if (!HAS_PROCESS_PIPES) return handOver(args, env, config);
    return handOverByPipe({ args, env, cwd }, streams);
  };
  return runCommandLine({ args, env, cwd, streams, delegate, isWholeProcess: true }, stopped);
}

export async function main(): Promise<void> {
  const words = commandArguments();
  const isAlone = words[0] === "--resident-server";
  if (isAlone && words[1] !== "alone") process.exit(await controlServer(words.slice(1)));
  const interrupts = new Interrupts();
  const streams = new ProcessStreams(interrupts);
  const exitCode = await run(
    isAlone ? words.slice(2) : words,
    !isAlone,
    streams,
    Promise.race([interrupts.stopped, strayFailure()]),
  );
  await streams.finish();
  // Everything has been written. A timer or a socket that an extension left open must not keep us.
  process.exit(exitCode);
}
