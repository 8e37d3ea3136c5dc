// Messages between two threads, for which either can wait without its event loop.
import type { MessagePort } from "node:worker_threads";
import type { Environment } from "../ui.ts";
import { installationFolder, isStandalone } from "./installation.ts";
import { join, toSystem } from "./paths.ts";

const CHECK_MILLISECONDS = 50;

/** One end, in a form that can be sent to a thread. */
export interface PortEnd {
  readonly port: MessagePort;
  /** How many messages each end has been sent. */
  readonly counts: Int32Array;
  readonly side: 0 | 1;
}

export class BlockingPort<Message> {
  constructor(private readonly end: PortEnd) {}

  send(message: Message): void {
    const { port, counts, side } = this.end;
    port.postMessage(message);
    Atomics.add(counts, 1 - side, 1);
    Atomics.notify(counts, 1 - side);
  }

  /** `check` is called now and then, and ends the wait by throwing. */
  receive(check?: () => void): Message {
    const { receiveMessageOnPort }: typeof import("node:worker_threads") = require("node:worker_threads");
    const { port, counts, side } = this.end;
    for (;;) {
      const count = Atomics.load(counts, side);
      check?.();
      const received = receiveMessageOnPort(port);
      if (received) return received.message;
      Atomics.wait(counts, side, count, CHECK_MILLISECONDS);
    }
  }
}

/** The thread gets this as source, so it uses nothing from outside itself. Its failure to start is sent as text. */
function boot(load: NodeJS.Require): void {
  const { end, program, service } = load("node:worker_threads").workerData;
  try {
    const inside = { exports: {} };
    if (!program)
      new Function("module", "require", load("node:sea").getAsset("amalgam.cjs", "utf8"))(inside, load);
    (program ? load(program) : inside.exports).loadHookThread()[service](end);
  } catch (error) {
    end.port.postMessage(String(error));
  }
}

/** Starts a thread with a copy of the program, to run hooks or send mail. It does not keep the process alive. */
export function startHookThread(
  env: Environment,
  service: "serveHooks" | "serveSmtp" = "serveHooks",
): { readonly end: PortEnd; stop(): void } {
  const { MessageChannel, Worker }: typeof import("node:worker_threads") = require("node:worker_threads");
  const { port1, port2 } = new MessageChannel();
  const counts = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT));
  const program = isStandalone() ? undefined : toSystem(join(installationFolder(), "dist/amalgam.cjs"));
  const worker = new Worker(`(${boot})(require)`, {
    eval: true,
    execArgv: [],
    env,
    stdout: true,
    stderr: true,
    workerData: { end: { port: port2, counts, side: 1 }, program, service },
    transferList: [port2],
  });
  worker.on("error", () => {}).unref();
  return { end: { port: port1, counts, side: 0 }, stop: () => void worker.terminate() };
}
