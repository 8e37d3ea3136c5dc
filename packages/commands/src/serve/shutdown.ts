import type { Server } from "node:http";
import { processId } from "@amalgam/base/platform/machine";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const GRACE_MILLISECONDS = 30_000;
const POLL_MILLISECONDS = 20;

/**
 * At the first signal the server stops listening, gives the requests that it has some time to finish, and then
 * dies of that signal. A second one ends it at once.
 */
export async function shutDownOnSignal(server: Server, stopWorkers: () => Promise<void>): Promise<void> {
  const signal = await new Promise<NodeJS.Signals>((arrived) => {
    const listener = (name: NodeJS.Signals) => {
      for (const each of SIGNALS) process.off(each, listener);
      arrived(name);
    };
    for (const each of SIGNALS) process.on(each, listener);
  });
  const sweep = setInterval(() => server.closeIdleConnections(), POLL_MILLISECONDS);
  const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MILLISECONDS);
  await new Promise((closed) => server.close(closed));
  clearInterval(sweep);
  clearTimeout(deadline);
  await stopWorkers();
  process.kill(processId(), signal);
}
