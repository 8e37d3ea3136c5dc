// The command server, by which editors and libraries run many commands in one process.

import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { appendFile, removeIfExists } from "@amalgam/base/platform/files";
import { processId } from "@amalgam/base/platform/machine";
import { resolve } from "@amalgam/base/platform/paths";
import { startOnSocket } from "@amalgam/base/platform/programs";
import { int32 } from "@amalgam/base/streams/chunks";
import { ByteReader } from "@amalgam/base/streams/reader";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import type { Overrides } from "@amalgam/config/config";
import { Channels } from "./command-channels.ts";
import type { ServeCall } from "./serve.ts";
import { commandLineSettings, ownProgram, type RunningService } from "./service.ts";
import { standardInput } from "./stdio.ts";

function wantsMessages({ config }: ServeCall): boolean {
  if (config.string("ui", "message-output") !== "channel") return false;
  const encodings = config.list("cmdserver", "message-encodings");
  if (encodings.includes("cbor")) return true;
  throw new HgError("abort", `no supported message encodings: ${encodings.join(" ")}`);
}

function openCommandLog({ config, ui }: ServeCall, channels: Channels): (line: string) => void {
  const file = config.string("cmdserver", "log");
  if (!file) return () => {};
  return (line) => (file === "-" ? channels.send("d", line) : appendFile(resolve(ui.cwd, file), line));
}

/** Each command opens the repository anew, and so sees whatever other processes have done. */
async function serveOnPipe(call: ServeCall): Promise<void> {
  const { ui, session, repo } = call;
  const { streams, env } = session.request;
  const channels = new Channels(new ByteReader(standardInput(streams)), (bytes) => streams.out(bytes));
  const [hasMessages, log] = [wantsMessages(call), openCommandLog(call, channels)];
  const greeting = [
    "capabilities: getencoding runcommand",
    `encoding: ${ui.encoding.name}`,
    ...(hasMessages ? ["message-encoding: cbor"] : []),
    `pid: ${processId()}`,
  ];
  const config: Overrides = {
    "ui.nontty": true,
    ...Object.fromEntries(commandLineSettings(session.userConfig)),
  };
  const interrupts = {
    checkInterrupt: streams.checkInterrupt?.bind(streams),
    holdInterrupts: streams.holdInterrupts?.bind(streams),
  };
  ui.flush();
  channels.send("o", greeting.join("\n"));
  for (let request = channels.readRequest(); request !== ""; request = channels.readRequest()) {
    if (request === "getencoding") channels.send("r", ui.encoding.name);
    else if (request === "runcommand") {
      const line = toText(channels.readBlock());
      const args = line === "" ? [] : line.split("\0");
      log(`running ${args.join(" ")}\n`);
      const commandStreams = { ...channels.streams(hasMessages), ...interrupts };
      const exitCode = await session.runCommandLine({
        args,
        streams: commandStreams,
        env,
        cwd: ui.cwd,
        config,
        defaultRepository: repo?.root,
      });
      channels.send("r", int32(exitCode));
    } else throw new HgError("abort", `unknown command ${request}`);
  }
}

/** Each connection gets a process of its own, which serves it as a pipe. */
async function listenOnSocket({ ui, session, repo, options }: ServeCall): Promise<RunningService> {
  const { createServer }: typeof import("node:net") = require("node:net");
  const { once }: typeof import("node:events") = require("node:events");
  if (!options.address) throw new HgError("abort", "no socket path specified with --address");

  const settings = commandLineSettings(session.userConfig).map(([key, value]) => `--config=${key}=${value}`);
  const words = [
    ...ownProgram(),
    "serve",
    "--cmdserver=pipe",
    ...settings,
    ...(repo ? ["-R", repo.root] : []),
  ];
  const server = createServer({ pauseOnConnect: true }, (socket) => startOnSocket(words, ui, socket));
  const path = resolve(ui.cwd, options.address);
  await once(server.listen(path), "listening").catch((error) => {
    throw isSystemError(error)
      ? new HgError("abort", `cannot listen at ${options.address}: ${reasonOf(error)}`)
      : error;
  });
  ui.status(`listening at ${options.address}\n`);
  const signalled = Promise.race(["SIGINT", "SIGTERM", "SIGHUP"].map((signal) => once(process, signal)));
  return { stopped: signalled.finally(() => removeIfExists(path)) };
}

export async function startCommandServer(call: ServeCall): Promise<RunningService> {
  const mode = call.options.cmdserver;
  if (mode === "unix") return listenOnSocket(call);
  if (mode !== "pipe") throw new HgError("abort", `unknown mode ${mode}`);
  // The caller writes the process id before the first request is waited for.
  return { stopped: new Promise(setImmediate).then(() => serveOnPipe(call)) };
}
