// What runs on the thread for asynchronous hooks. `dispatch/thread/hook-thread` is the other side.
import type { Repository } from "@amalgam/api/interfaces/repository";
import { toText } from "@amalgam/base/bytes";
import { BlockingPort, type PortEnd } from "@amalgam/base/platform/blocking-port";
import { ModuleLoader } from "@amalgam/core/modules/module-loader";
import { exportedHook, refuseExit } from "@amalgam/dispatch/hooks/hook-function";
import { Bridge, type Message } from "@amalgam/dispatch/thread/bridge";
import type { Job } from "@amalgam/dispatch/thread/hook-thread";
import { divertConsole } from "@amalgam/terminal/console";
import { Output } from "@amalgam/terminal/output";
import { program } from "./host.ts";
import { type OpenRepository, openRepository } from "./library.ts";

export { serveSmtp } from "@amalgam/mail/smtp-thread";

/** The main thread cannot wait for the network now, so a repository of this thread's own does. */
function giveAsynchronousMembers(
  repo: Repository,
  { call, publish }: Job,
  opened: Promise<OpenRepository>[],
): void {
  const onOutput = (bytes: Uint8Array, stream: string) =>
    stream === "stdout" ? call.ui.write(bytes) : call.ui.warn(toText(bytes));
  for (const name of ["withHttpClient", "outgoing", "openSource"] as const) {
    Reflect.set(repo, name, async (...args: unknown[]) => {
      opened[0] ??= openRepository(repo.root, { ...publish(), cwd: call.ui.cwd, onOutput });
      const own = await opened[0];
      return Reflect.apply(own[name], own, args);
    });
  }
}

async function perform(job: Job, modules: Promise<ModuleLoader>): Promise<boolean> {
  const opened: Promise<OpenRepository>[] = [];
  if (job.call.repo) giveAsynchronousMembers(job.call.repo, job, opened);
  try {
    const { exports } = await (await modules).import(job.file);
    return Boolean(await exportedHook(exports, job)(job.call));
  } finally {
    for (const own of await Promise.allSettled(opened)) if (own.status === "fulfilled") own.value.close();
  }
}

export function serveHooks(end: PortEnd): void {
  const port = new BlockingPort<Message>(end);
  const modules = program.publicModules().then((provided) => new ModuleLoader(provided, process.env));
  let current: { readonly job: Job; fail(error: unknown): void } | undefined;
  const printer = (stream: "stdout" | "stderr") => (bytes: Uint8Array) => current?.job.print(bytes, stream);
  divertConsole(new Output({ out: printer("stdout"), err: printer("stderr") }));
  process.exit = refuseExit;
  process.on("uncaughtException", (error) => current?.fail(error));
  process.on("beforeExit", () => current?.fail(new Error("it is waiting for something that cannot happen")));
  end.port.on("message", (message: Message) => {
    if (typeof message === "string" || !("start" in message)) return;
    const bridge = new Bridge(port);
    const job = bridge.unpack(message.start) as Job;
    const finish = (outcome: () => boolean) => {
      if (!bridge.isOpen) return;
      bridge.answer(outcome);
      bridge.isOpen = false;
      current = undefined;
      end.port.ref();
    };
    const fail = (error: unknown) =>
      finish(() => {
        throw error;
      });
    current = { job, fail };
    // With nothing but the port to wait for, the hook could never end.
    end.port.unref();
    perform(job, modules).then((hasFailed) => finish(() => hasFailed), fail);
  });
}
