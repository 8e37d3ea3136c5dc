// The workers of `hg serve`. Each is another `hg serve`, which listens at a private socket until its input ends.
import type { RequestListener } from "node:http";
import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { removeTree } from "@amalgam/base/platform/folders";
import { privateSocketPath } from "@amalgam/base/platform/machine";
import { startServant } from "@amalgam/base/platform/programs";
import { makeTemporaryFolder, temporaryRoot } from "@amalgam/base/platform/temporary";
import type { Overrides } from "@amalgam/config/config";
import { createWorkerServer } from "@amalgam/exchange/server/http-server";
import { relayed } from "@amalgam/exchange/server/relay";
import type { WorkerProcess } from "@amalgam/exchange/server/worker-pool";
import type { ServeCall } from "./serve.ts";
import { commandLineSettings, isDetached, ownProgram, type RunningService, WORKER_MARK } from "./service.ts";

/** The path of a socket holds about a hundred bytes. */
const LONGEST_PARENT = 70;

function workerWords(call: ServeCall, overrides: Overrides): string[] {
  const { ui, config, options, repo, session } = call;
  const siteFile = options.webConf || options.webdirConf;
  // The server has run these already.
  const hooks = config.items("hooks").filter(([name]) => /^(pre|post|fail)-serve(\.|$)/.test(name));
  const settings = [
    ...commandLineSettings(session.userConfig, /^-/),
    ...Object.entries(overrides),
    ...hooks.map(([name]) => [`hooks.${name}`, ""]),
  ];
  return [
    ...ownProgram(),
    "serve",
    `--cwd=${ui.cwd}`,
    `--encoding=${ui.encoding.name}`,
    ...(repo ? [`--repository=${repo.root}`] : []),
    ...(siteFile ? [`--web-conf=${siteFile}`] : []),
    ...(options.subrepos ? ["--subrepos"] : []),
    ...settings.map(([key, value]) => `--config=${key}=${value}`),
  ];
}

/** @param overrides What the options of `serve` have set. */
export function workerStarter(call: ServeCall, overrides: Overrides): () => WorkerProcess {
  const { ui, session } = call;
  const words = workerWords(call, overrides);
  const parent = temporaryRoot(ui.env).length > LONGEST_PARENT ? temporaryRoot({}) : temporaryRoot(ui.env);
  return () => {
    const folder = makeTemporaryFolder(parent, "hg-serve-");
    // What it says while it starts, the server has said already.
    let early: Buffer[] | undefined = [];
    const show = (stream: "write" | "warn") => (bytes: Buffer) => {
      if (early) early.push(bytes);
      else if (!isDetached(call)) {
        ui[stream](bytes);
        ui.flush();
      }
    };
    const relay = { write: show("write"), warn: show("warn") };
    const servant = startServant(
      [...words, `--daemon-postexec=${WORKER_MARK}${folder}`],
      session.request,
      relay,
    );
    const ready = servant.isReady.then((isReady) => {
      const said = toText(Buffer.concat(early ?? [])).trim();
      early = undefined;
      if (!isReady) throw new HgError("abort", `cannot start a worker: ${said || "it ended at once"}`);
      return privateSocketPath(folder);
    });
    return { ready, ended: servant.ended.then(() => removeTree(folder)), stop: servant.stop };
  };
}

export async function serveAsWorker(folder: string, handle: RequestListener): Promise<RunningService> {
  const { once }: typeof import("node:events") = require("node:events");
  await once(createWorkerServer(relayed(handle)).listen(privateSocketPath(folder)), "listening");
  return { stopped: once(process.stdin.resume(), "end").finally(() => removeTree(folder)) };
}
