// `hg` as the client of a worker on Windows. It has the user's streams, and does on them what the worker calls for.
import { HgError } from "@amalgam/base/errors";
import { removeIfExists } from "@amalgam/base/platform/files";
import { makeDirectories } from "@amalgam/base/platform/folders";
import { installationFolder, ownProgram } from "@amalgam/base/platform/installation";
import {
  BlockingPipe,
  listenOnPipe,
  type PipeConnection,
  randomName,
} from "@amalgam/base/platform/process-pipes";
import { startDetached } from "@amalgam/base/platform/programs";
import { Interrupted, OutputClosed } from "@amalgam/base/stops";
import { unlessUnreadable } from "@amalgam/base/system-errors";
import type { Streams } from "@amalgam/terminal/streams";
import {
  type Call,
  type Card,
  cardFile,
  claim,
  type PipedOffer,
  pipedPoolFolder,
  pipedWorkers,
  type Reply,
} from "./piped-pool.ts";

const MOST_WORKERS = 4;
const PATIENCE_MILLISECONDS = 5000;

/** A worker has no console, which ssh and the full-screen views need. */
const NEEDS_CONSOLE =
  /^(serv?e?|pul|pull|pus|push|clone?|in|incoming|out|outgoing|histe\w*|-i|--(interactive|remote|profile|daemon-postexec.*))$|^ssh:/;

type OwnStreams = Required<Omit<Streams, "message" | "relayCommand">> & { relayInterrupts(): void };
type Command = Pick<PipedOffer, "args" | "env" | "cwd">;

function failureOf(error: unknown): Reply["failure"] {
  const kind =
    error instanceof OutputClosed ? "closed" : error instanceof Interrupted ? "interrupted" : "other";
  return { kind, message: (error as Error).message };
}

/** Gives the exit code. */
async function obey(worker: PipeConnection<Call>, streams: OwnStreams): Promise<number> {
  streams.relayInterrupts();
  const holds: (() => void)[] = [];
  const calls: Record<string, (...values: never[]) => unknown> = {
    out: streams.out.bind(streams),
    err: streams.err.bind(streams),
    read: streams.read.bind(streams),
    readSome: () => streams.readSome(),
    readLine: streams.readLine.bind(streams),
    runShell: streams.runShell.bind(streams),
    startPager: streams.startPager.bind(streams),
    columns: streams.terminal.columns,
    readSecret: streams.terminal.readSecret,
    check: streams.checkInterrupt.bind(streams),
    hold: (firmly: boolean) => holds.push(streams.holdInterrupts({ firmly })),
    release: (count: number) => holds[count - 1](),
  };
  for await (const [name, ...values] of worker.messages) {
    if (name === "end") return Number(values[0]);
    let reply: Reply;
    try {
      reply = { value: calls[name](...(values as never[])) };
    } catch (error) {
      reply = { failure: failureOf(error) };
    }
    worker.send(reply);
  }
  throw new HgError("abort", "the resident server ended in the middle of the command", {
    hint: "it was not run again: see what it did with 'hg summary'",
  });
}

/** Rings, and waits for the worker to call back. */
function meet(card: Card): Promise<PipeConnection<Call> | undefined> {
  return new Promise((settle) => {
    const pipe = randomName();
    const end = (worker?: PipeConnection<Call>) => {
      clearTimeout(timer);
      server.close();
      settle(worker);
    };
    const timer = setTimeout(end, PATIENCE_MILLISECONDS);
    const server = listenOnPipe<Call>(pipe, async (worker) => {
      const { value } = await worker.messages.next();
      if (value?.[1] === card.workersWord) end(worker);
      else worker.close();
    }).on("error", () => end());
    const hasRung = unlessUnreadable(() => {
      const bell = new BlockingPipe(card.bell);
      bell.send({ word: card.clientsWord, pipe });
      return bell;
    });
    if (!hasRung) end();
  });
}

/** Gives the exit code, or undefined if no worker has taken the command. One is then started, for the next. */
export async function handOverByPipe(command: Command, streams: OwnStreams): Promise<number | undefined> {
  const pool = pipedPoolFolder(command.env);
  if (!pool || command.args.some((word) => NEEDS_CONSOLE.test(word))) return undefined;
  const workers = unlessUnreadable(() => {
    makeDirectories(pool);
    return pipedWorkers(pool);
  });
  if (!workers) return undefined;
  const { input, output, error } = streams.terminal;
  const offer: PipedOffer = {
    ...command,
    installation: installationFolder(),
    terminal: { input, output, error },
  };
  for (const { id } of workers.filter(({ isBusy }) => !isBusy)) {
    const card = claim(pool, id);
    const worker = card && (await meet(card));
    if (card && !worker) removeIfExists(cardFile(pool, { id, isBusy: true }));
    if (!worker) continue;
    worker.send({ value: offer });
    if ((await worker.messages.next()).value?.[0] === "accept") {
      // The worker begins only once it has this reply, and from here on the command is tried nowhere else.
      worker.send({});
      return obey(worker, streams).finally(worker.close);
    }
    worker.close();
  }
  if (workers.length < MOST_WORKERS)
    startDetached([...ownProgram(), "--resident-server", "worker", pool], command.env);
  return undefined;
}
