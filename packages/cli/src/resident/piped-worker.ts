// A worker on Windows. It runs one client's command at a time, as `worker.ts` does elsewhere.
import { removeIfExists, renameFile, replaceFile, statIfExists } from "@amalgam/base/platform/files";
import { installationFolder } from "@amalgam/base/platform/installation";
import { dirname, toSystem } from "@amalgam/base/platform/paths";
import { BlockingPipe, listenOnPipe, randomName } from "@amalgam/base/platform/process-pipes";
import { Retained } from "@amalgam/base/retained";
import { unlessUnreadable } from "@amalgam/base/system-errors";
import type { Config } from "@amalgam/config/config";
import { runCommandLine } from "@amalgam/sdk/host";
import { IdlePolicy } from "./idle-policy.ts";
import { LoadedCode } from "./loaded-code.ts";
import { type Card, cardFile, type PipedOffer, pipedWorkers, type Reply, type Ring } from "./piped-pool.ts";
import { PipedStreams } from "./piped-streams.ts";
import { countResources, hasMoreResourcesThan } from "./worker.ts";

const TICK_MILLISECONDS = 200;
const GENERAL_FAILURE = 255;

export class PipedWorker {
  private readonly card: Card = { bell: randomName(), clientsWord: randomName(), workersWord: randomName() };
  private readonly free: string;
  private readonly busy: string;
  private readonly code = new LoadedCode(installationFolder());
  private readonly retained = new Retained();
  private readonly idle: IdlePolicy;
  private running: { readonly streams: PipedStreams; stop(reason: unknown): void } | undefined;
  private isAnswering = false;
  private isLeaving = false;

  constructor(private readonly pool: string) {
    [this.free, this.busy] = [false, true].map((isBusy) => cardFile(pool, { id: process.pid, isBusy }));
    const rank = () => pipedWorkers(pool).findIndex(({ id }) => id === process.pid);
    this.idle = new IdlePolicy(pool, this.retained, rank);
  }

  start(): void {
    this.standAside();
    listenOnPipe<Ring>(this.card.bell, async (bell) => {
      const { value: ring } = await bell.messages.next();
      bell.close();
      if (ring?.word === this.card.clientsWord && !this.isAnswering) await this.answer(ring);
    });
    process.on("uncaughtException", (error) => (this.running ? this.running.stop(error) : process.exit()));
    process.on("exit", () => unlessUnreadable(() => [this.free, this.busy].map(removeIfExists)));
    setInterval(() => this.tick(), TICK_MILLISECONDS).unref();
    replaceFile(this.free, JSON.stringify(this.card));
  }

  /** A folder that a process stands in cannot be removed. */
  private standAside(): void {
    process.chdir(toSystem(dirname(this.pool)));
  }

  private tick(): void {
    try {
      this.running?.streams.checkInterrupt();
    } catch (error) {
      this.running?.stop(error);
    }
    if (this.isAnswering) return;
    const isClaimed = !statIfExists(this.free);
    if ((isClaimed && !statIfExists(this.busy)) || !this.idle.mayStay(isClaimed)) process.exit();
  }

  private async answer({ pipe: name }: Ring): Promise<void> {
    this.isAnswering = true;
    const pipe = new BlockingPipe(name);
    pipe.send(["offer", this.card.workersWord]);
    const offer = (pipe.receive() as Reply).value as PipedOffer;
    if (this.code.isStale || offer.installation !== installationFolder() || !this.code.suits(offer.env))
      process.exit();
    process.chdir(toSystem(offer.cwd));
    for (const variable of Object.keys(process.env)) delete process.env[variable];
    for (const [variable, value = ""] of Object.entries(offer.env)) process.env[variable] = toSystem(value);
    pipe.send(["accept"]);
    pipe.receive();
    const exitCode = await this.run(
      offer,
      new PipedStreams(pipe, offer, () => process.exit(GENERAL_FAILURE)),
    );
    this.standAside();
    // It is free before the client ends, for a script's next command. Its card is gone if it was asked to stop.
    if (statIfExists(this.busy) && !this.isLeaving) renameFile(this.busy, this.free);
    else this.isLeaving = true;
    pipe.send(["end", exitCode]);
    unlessUnreadable(() => pipe.receive());
    if (this.isLeaving) process.exit();
    pipe.close();
    this.idle.begin();
    this.isAnswering = false;
  }

  private async run({ args, env, cwd }: PipedOffer, streams: PipedStreams): Promise<number> {
    const stopped = new Promise<never>((_resolve, reject) => {
      const stop = (reason: unknown) => {
        // What it was waiting for may still go on.
        this.isLeaving = true;
        reject(reason);
      };
      this.running = { streams, stop };
    });
    stopped.catch(() => {});
    const residence = {
      retained: this.retained,
      configured: (config: Config) => this.idle.configure(config),
      loadingOutsideCode() {},
    };
    const resources = countResources();
    const exitCode = await runCommandLine({ args, env, cwd, streams, residence }, stopped);
    this.running = undefined;
    this.code.noteLibraries();
    if (await hasMoreResourcesThan(resources)) this.isLeaving = true;
    return exitCode;
  }
}
