// Running commands through cmd.exe, for `shell.ts`.
import { EMPTY_BYTES } from "../bytes.ts";
import { closeFile, openFile, readFully, statOpenFile, withOpenFile } from "./descriptors.ts";
import { removeTree } from "./folders.ts";
import { childProcesses, type FedProgram, type Place } from "./programs.ts";
import { makeTemporaryFolder, openNamelessFile, temporaryRoot } from "./temporary.ts";
import { commandLaunch } from "./windows/processes.ts";

const ENDED_BY_CTRL_C = 0xc000013a;
/** What a process that SIGINT killed gives elsewhere. */
const INTERRUPTED = -2;

function run(
  command: string,
  { env, cwd }: Place,
  stdio: readonly (number | "pipe" | "ignore")[],
  input?: Uint8Array,
) {
  const { program, args, options } = commandLaunch(command, env, cwd);
  const result = childProcesses().spawnSync(program, args, {
    ...options,
    stdio: [...stdio],
    input,
    maxBuffer: Infinity,
  });
  return {
    ...result,
    exitCode: result.status === ENDED_BY_CTRL_C ? INTERRUPTED : (result.status ?? undefined),
  };
}

export function runCmd(command: string, place: Place, descriptors: readonly (number | "ignore")[]): number {
  const { exitCode, error } = run(command, place, descriptors);
  if (exitCode === undefined) throw error;
  return exitCode;
}

/** The exit code is undefined if the shell could not be started. */
export function runCmdGathering(
  streams: "together" | "apart",
  command: string,
  place: Place,
  input?: Uint8Array,
) {
  if (streams === "apart") {
    const { stdout, stderr, exitCode, error } = run(
      command,
      place,
      [input ? "pipe" : "ignore", "pipe", "pipe"],
      input,
    );
    return { output: stdout ?? EMPTY_BYTES, errors: stderr ?? EMPTY_BYTES, exitCode, error };
  }
  // Only one file for both keeps their order.
  const descriptor = openNamelessFile();
  try {
    const { exitCode, error } = run(command, place, ["ignore", descriptor, descriptor]);
    const output = Buffer.allocUnsafe(statOpenFile(descriptor).size);
    readFully(descriptor, output, 0);
    return { output, errors: EMPTY_BYTES, exitCode, error };
  } finally {
    closeFile(descriptor);
  }
}

/** Node has no descriptor for a child's pipe on Windows. So the input gathers in a file, and the command runs at the end. */
export function startSpooledCommand(command: string, place: Place): FedProgram {
  const folder = makeTemporaryFolder(temporaryRoot(place.env), "hg-pager-");
  const descriptor = openFile(`${folder}/output`, "a");
  const finish = async () => {
    try {
      const isEmpty = statOpenFile(descriptor).size === 0;
      closeFile(descriptor);
      if (!isEmpty) withOpenFile(`${folder}/output`, "r", (input) => runCmd(command, place, [input, 1, 2]));
    } finally {
      removeTree(folder);
    }
  };
  return { descriptor, finish };
}
