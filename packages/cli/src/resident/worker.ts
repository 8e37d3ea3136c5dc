// A worker runs one client's command at a time, and keeps what it has compiled and read for the next.

import type { Socket } from "node:net";
import { toBytes } from "@amalgam/base/bytes";
import { HgError, isHgError } from "@amalgam/base/errors";
import { circumstancesOf, mayHaveOpen } from "@amalgam/base/platform/circumstances";
import { makeSymbolicLink, removeIfExists, renameFile, writeFile } from "@amalgam/base/platform/files";
import { makeDirectories } from "@amalgam/base/platform/folders";
import { installationFolder } from "@amalgam/base/platform/installation";
import { holdPipe, makeNamedPipes } from "@amalgam/base/platform/named-pipes";
import { basename, dirname, join } from "@amalgam/base/platform/paths";
import { findProgram } from "@amalgam/base/platform/programs";
import { Retained } from "@amalgam/base/retained";
import type { Config } from "@amalgam/config/config";
import { runCommandLine } from "@amalgam/sdk/host";
import { Interrupts } from "../signals/interrupts.ts";
import { Client } from "./client.ts";
import { ClientStreams } from "./client-streams.ts";
import { IdlePolicy } from "./idle-policy.ts";
import { Impersonation } from "./impersonation.ts";
import { Line, PIPE_NAMES } from "./line.ts";
import { LoadedCode } from "./loaded-code.ts";
import { type Offer, readOffer } from "./offer.ts";
import { namesOwnFile, needsOwnProcess } from "./own-process.ts";
import { isPrivate, livingWorkers, removeWorkerFolder } from "./pool.ts";

const TICK_MILLISECONDS = 500;
const GENERAL_FAILURE = 255;
const LINE_NAMES = ["a", "b"];
/** Where the client has the pipe of orders. */
const ORDERS_DESCRIPTOR = 8;

export class Worker {
  /**
   * They take turns, the next one first. So the worker is free for a script's next command before the last one's
   * client has even ended.
   */
  private readonly lines: Line[];
  private readonly bell: Socket;
  private readonly installation = installationFolder();
  private readonly code = new LoadedCode(this.installation);
  private readonly circumstances = circumstancesOf(process.pid);
  private readonly impersonation = new Impersonation();
  private readonly retained = new Retained();
  private readonly idle: IdlePolicy;
  private running: { readonly client: Client; readonly streams: ClientStreams } | undefined;
  private stopCommand: ((reason: unknown) => void) | undefined;
  private isCalled = false;
  private isLeaving = false;
  private hasRunOutsideCode = false;

  /** Its first line is claimed, for the client that had it started. */
  constructor(private readonly folder: string) {
    const { Socket }: typeof import("node:net") = require("node:net");
    const draft = join(dirname(folder), `.${basename(folder)}`);
    for (const line of LINE_NAMES) {
      makeDirectories(join(draft, line), 0o700);
      writeFile(join(draft, line, "claim"), "");
    }
    const pipes = ["bell", ...LINE_NAMES.flatMap((line) => PIPE_NAMES.map((name) => join(line, name)))];
    makeNamedPipes(pipes.map((name) => join(draft, name)));
    makeSymbolicLink(join(this.installation, "bin/hgc"), join(draft, "client"));
    this.lines = LINE_NAMES.map((line) => new Line(join(folder, line), join(draft, line)));
    this.bell = new Socket({ fd: holdPipe(join(draft, "bell")), readable: true, writable: false });
    this.idle = new IdlePolicy(folder, this.retained, () => livingWorkers(dirname(folder)).indexOf(folder));
    renameFile(draft, folder);
  }

  start(): void {
    this.bell.on("data", (rings: Buffer) => {
      this.isLeaving ||= rings.includes("q");
      this.isCalled ||= rings.includes("c");
      void this.answer();
    });
    setInterval(() => this.tick(), TICK_MILLISECONDS).unref();
    process.on("uncaughtException", (error) => (this.stopCommand ? this.stopCommand(error) : this.leave()));
    process.on("beforeExit", () =>
      this.stopCommand?.(new HgError("abort", "the command is waiting for something that cannot happen")),
    );
    process.on("exit", (exitCode) => {
      // An extension may end the process itself.
      this.running?.streams.finish();
      removeWorkerFolder(this.folder);
      this.running?.client.line.send(`_hgc_end ${exitCode & 255}`);
    });
  }

  private tick(): void {
    if (this.running) this.running.client.requireAlive();
    else if (!this.idle.mayStay(this.lines[0].isClaimed)) this.leave();
  }

  /** A client whose offer was not accepted yet finds the pipe closed, and goes elsewhere. */
  private leave(): never {
    process.exit(0);
  }

  private readonly vanish = (): never => {
    removeWorkerFolder(this.folder);
    process.kill(process.pid, "SIGKILL");
    process.exit(GENERAL_FAILURE);
  };

  private async answer(): Promise<void> {
    if (this.running) return;
    if (this.isLeaving || this.code.isStale || !isPrivate(dirname(this.folder))) this.leave();
    if (!this.isCalled) return;
    this.isCalled = false;
    const [line, next] = this.lines;
    const offer = readOffer(line.nextField);
    const lastOrder = offer ? await this.consider(offer, line) : "_hgc_declined=alone";
    if (this.isLeaving) removeWorkerFolder(this.folder);
    else next.free();
    line.send(lastOrder);
    if (this.isLeaving) this.leave();
    line.awaitHangUp();
    this.lines.reverse();
    if (this.isCalled) setImmediate(() => this.answer());
  }

  /** Gives the order that ends the conversation. */
  private async consider(offer: Offer, line: Line): Promise<string> {
    const isLikeUs =
      this.circumstances !== undefined &&
      mayHaveOpen(offer.clientId, ORDERS_DESCRIPTOR, line.pathOf("orders")) &&
      circumstancesOf(offer.clientId) === this.circumstances;
    if (!isLikeUs || !this.code.suits(offer.env)) {
      // Its share of memory is better spent on the worker that this client is about to start.
      this.isLeaving ||= this.idle.isForgotten;
      return "_hgc_declined=elsewhere";
    }
    if (!findProgram("cat", offer) || namesOwnFile(offer.env.HGRCPATH)) return "_hgc_declined=alone";
    const env = { HG: join(this.installation, "bin/hg"), ...offer.env };
    if (!this.impersonation.begin(offer, env)) return "_hgc_declined=alone";
    const interrupts = new Interrupts();
    const client = new Client(line, offer, interrupts, this.vanish);
    client.order("accept", process.pid);
    const streams = new ClientStreams(client, interrupts);
    this.impersonation.connect(streams);
    this.running = { client, streams };
    const exitCode = await this.run({ ...offer, env }, streams, interrupts);
    this.running = undefined;
    this.idle.begin();
    for (const path of client.extraPipes) removeIfExists(path);
    this.isLeaving ||= client.hasSignalled || streams.isReading || !interrupts.isAtRest;
    return exitCode === undefined ? "_hgc_take_back" : `_hgc_end ${exitCode}`;
  }

  /** Gives no exit code for a command that its aliases show to need a process of its own, and that has not begun. */
  private async run(
    { args, env, cwd }: Offer,
    streams: ClientStreams,
    interrupts: Interrupts,
  ): Promise<number | undefined> {
    const stopped = new Promise<never>((_resolve, reject) => {
      this.stopCommand = (reason) => {
        // What it was waiting for may still go on.
        this.isLeaving = true;
        reject(reason);
      };
    });
    stopped.catch(() => {});
    interrupts.stopped.catch((reason) => this.stopCommand?.(reason));
    this.hasRunOutsideCode = false;
    this.bell.unref();
    const resources = countResources();
    let isDeclined = false;
    const residence = {
      retained: this.retained,
      configured: (config: Config) => this.idle.configure(config),
      declines: (config: Config) => {
        isDeclined = needsOwnProcess(args, config);
        return isDeclined;
      },
      loadingOutsideCode: () => {
        this.hasRunOutsideCode = true;
        this.retained.isExposed = true;
      },
    };
    let exitCode = await runCommandLine({ args, env, cwd, streams, residence }, stopped);
    this.stopCommand = undefined;
    const failure = streams.finish();
    if (isHgError(failure)) streams.err(toBytes(`abort: ${failure.message}\n`));
    if (failure) exitCode = GENERAL_FAILURE;
    this.impersonation.end(this.hasRunOutsideCode);
    if (this.hasRunOutsideCode) this.code.noteLibraries();
    // A timer, socket or listener that is left would end with a process of its own, and must not reach the next command.
    if (await hasMoreResourcesThan(resources)) this.isLeaving = true;
    this.bell.ref();
    return isDeclined ? undefined : exitCode;
  }
}

export function countResources(): number {
  const listeners = process.eventNames().reduce<number>((sum, name) => sum + process.listenerCount(name), 0);
  return process.getActiveResourcesInfo().length + listeners;
}

export async function hasMoreResourcesThan(count: number): Promise<boolean> {
  const hasMore = () => countResources() > count;
  // What has just been closed is counted until the event loop has gone round.
  for (let turn = 0; turn < 3 && hasMore(); turn++) await new Promise(setImmediate);
  return hasMore();
}
