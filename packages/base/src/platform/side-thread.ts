import { IS_WINDOWS } from "./paths.ts";

/** The thread's `require`. */
export interface Loader {
  (specifier: "node:fs"): typeof import("node:fs");
  (specifier: string): unknown;
}

/**
 * Runs a function on a second thread, if there is a processor for it. The thread gets the source of the function
 * and of its helpers, so none of them may use anything from outside itself. Nobody hears of a failure: the caller
 * must be able to do the work alone.
 */
export function startSideThread<Data, Helpers extends ((...values: never[]) => unknown)[]>(
  makeData: () => Data,
  run: (load: Loader, data: Data, ...helpers: Helpers) => void,
  ...helpers: Helpers
): Data | undefined {
  // A thread has Node's own calls, which know nothing of code pages or of files that are held.
  if (IS_WINDOWS) return undefined;
  const { availableParallelism }: typeof import("node:os") = require("node:os");
  if (availableParallelism() < 2) return undefined;
  const { Worker }: typeof import("node:worker_threads") = require("node:worker_threads");
  const values = ["load", 'load("node:worker_threads").workerData', ...helpers];
  const workerData = makeData();
  try {
    // By default its garbage alone could take 80 MB.
    const resourceLimits = { maxYoungGenerationSizeMb: 6 };
    const streams = { stdout: true, stderr: true };
    const options = { eval: true, workerData, execArgv: [], env: {}, resourceLimits, ...streams };
    new Worker(`const load = require; (${run})(${values.join()})`, options).on("error", () => {}).unref();
    return workerData;
  } catch {
    // Node's permission model may forbid threads.
    return undefined;
  }
}
