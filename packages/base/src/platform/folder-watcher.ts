// Tells what has changed in some folders, by Linux's inotify through libuv. The system queues an event before the
// call that makes the change returns, so whoever empties the queue has heard of every earlier change. A thread of
// its own does that, since a command does not yield. Paths cross to it as one character for each byte.

import type { FSWatcher } from "node:fs";
import { readFileSync, statfsSync } from "node:fs";
import type { Worker } from "node:worker_threads";
import { fromByteString, toByteString } from "../bytes.ts";
import { isSystemError } from "../system-errors.ts";
import { BlockingPort, type PortEnd } from "./blocking-port.ts";
import { systemPath } from "./paths.ts";

type Order =
  | { readonly kind: "watch"; readonly root: string; readonly folders: readonly string[] }
  | { readonly kind: "report" | "forget"; readonly root: string };

/** The paths that may have changed. With `doubt` anything may have, and with `refusal` watching cannot work there. */
export type Changes = readonly string[] | "doubt" | "refusal";

/** Those that only this machine can change: ext4, XFS, Btrfs, tmpfs, overlay, ZFS, F2FS and bcachefs. */
const LOCAL_FILE_SYSTEMS = [
  0xef53, 0x58465342, 0x9123683e, 0x1021994, 0x794c7630, 0x2fc12fc1, 0xf2f52010, 0xca451a4e,
];
const PATIENCE_MILLISECONDS = 5000;

/** The thread gets this as source, so it uses nothing from outside itself. */
function serve(load: NodeJS.Require): void {
  interface Tree {
    readonly watchers: Map<string, FSWatcher>;
    changed: Set<string>;
    /** Names that were made, moved or removed. A watch below one may be on a folder that is now elsewhere. */
    readonly moved: Set<string>;
    isRefused: boolean;
  }
  const MOST_CHANGES = 100_000;
  const files: typeof import("node:fs") = load("node:fs");
  const { end, queueLength }: { end: PortEnd; queueLength: number } = load("node:worker_threads").workerData;
  const trees = new Map<string, Tree>();
  let burst = 0;
  let isSettling = false;

  function unwatch(tree: Tree, isChosen: (folder: string) => boolean): void {
    for (const [folder, watcher] of tree.watchers) {
      if (!isChosen(folder)) continue;
      watcher.close();
      tree.watchers.delete(folder);
      // It leaves an event in the queue, of which we will not hear.
      burst++;
    }
  }

  function forget(root: string): void {
    const tree = trees.get(root);
    if (tree) unwatch(tree, () => true);
    trees.delete(root);
  }

  // libuv keeps quiet about an overflow. But it empties the queue in one go, so a full one shows as a long burst.
  function settle(): void {
    const mayHaveOverflowed = burst >= queueLength / 2;
    [burst, isSettling] = [0, false];
    for (const [root, tree] of trees) {
      const moved = [...tree.moved].filter((path) => tree.watchers.has(path));
      tree.moved.clear();
      if (mayHaveOverflowed || tree.changed.size > MOST_CHANGES || moved.includes("")) forget(root);
      else if (moved.length > 0)
        unwatch(tree, (folder) => moved.some((path) => folder === path || folder.startsWith(`${path}/`)));
    }
  }

  function watchFolder(root: string, tree: Tree, folder: string, device: number): void {
    const prefix = folder === "" ? "" : `${folder}/`;
    // An event of the folder itself comes under the last part of this path.
    const path = Buffer.from(`${root}/${prefix}.`, "latin1");
    const stats = files.lstatSync(Buffer.from(`${root}/${folder}`, "latin1"));
    // Behind a link, nothing would tell when the name comes to stand for another folder.
    const parent = folder.slice(0, Math.max(folder.lastIndexOf("/"), 0));
    if (!stats.isDirectory() || (folder !== "" && !tree.watchers.has(parent))) return;
    if (stats.dev !== device) throw new Error("another file system");
    const watcher = files.watch(path, { encoding: "latin1" }, (event, name) => {
      const changed = name === "." || !name ? folder : prefix + name;
      burst++;
      tree.changed.add(changed);
      if (event === "rename") tree.moved.add(changed);
      if (!isSettling) setImmediate(settle);
      isSettling = true;
    });
    tree.watchers.set(
      folder,
      watcher.on("error", () => forget(root)),
    );
    // Whatever happened in it before now, nobody saw.
    tree.changed.add(folder);
  }

  function watch(root: string, folders: readonly string[]): void {
    const tree = trees.get(root) ?? {
      watchers: new Map(),
      changed: new Set(),
      moved: new Set(),
      isRefused: false,
    };
    trees.set(root, tree);
    const device = files.statSync(Buffer.from(root, "latin1"), { throwIfNoEntry: false })?.dev ?? -1;
    for (const folder of folders) {
      try {
        if (!tree.isRefused && !tree.watchers.has(folder)) watchFolder(root, tree, folder, device);
      } catch (error) {
        // The watch on its parent will tell if it comes back.
        tree.isRefused = folder === "" || !/^(ENOENT|ENOTDIR)$/.test((error as { code?: string }).code ?? "");
      }
    }
    if (tree.isRefused) unwatch(tree, () => true);
  }

  function report(root: string): void {
    settle();
    const tree = trees.get(root);
    end.port.postMessage(!tree ? "doubt" : tree.isRefused ? "refusal" : [...tree.changed]);
    if (tree) tree.changed = new Set();
    Atomics.add(end.counts, 0, 1);
    Atomics.notify(end.counts, 0);
  }

  end.port.on("message", (order: Order) => {
    if (order.kind === "watch") watch(order.root, order.folders);
    else if (order.kind === "forget") forget(order.root);
    // Between these two, the event loop reads the queue.
    else setImmediate(() => setImmediate(report, order.root));
  });
}

function queueLength(): number {
  return Number(readFileSync("/proc/sys/fs/inotify/max_queued_events", "latin1"));
}

export function canWatch(root: string): boolean {
  try {
    const isLocal =
      process.platform === "linux" && LOCAL_FILE_SYSTEMS.includes(statfsSync(systemPath(root)).type);
    return isLocal && queueLength() > 0;
  } catch (error) {
    if (isSystemError(error)) return false;
    throw error;
  }
}

export class FolderWatcher {
  private readonly port: BlockingPort<Order | Changes>;
  private thread: Worker | undefined;

  constructor() {
    const { MessageChannel, Worker }: typeof import("node:worker_threads") = require("node:worker_threads");
    const { port1, port2 } = new MessageChannel();
    const counts = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT));
    const workerData = { end: { port: port2, counts, side: 1 }, queueLength: queueLength() };
    this.port = new BlockingPort({ port: port1, counts, side: 0 });
    const options = { eval: true, execArgv: [], env: {}, stdout: true, stderr: true };
    this.thread = new Worker(`(${serve})(require)`, { ...options, workerData, transferList: [port2] });
    this.thread.on("error", () => this.close()).unref();
  }

  /**
   * Adds watches, each of which first counts as a change to its folder.
   *
   * @param folders Below `root`, with all that are above them, down from `""`.
   */
  watch(root: string, folders: Iterable<string>): void {
    this.port.send({
      kind: "watch",
      root: toByteString(root),
      folders: Array.from(folders, toByteString).sort(),
    });
  }

  forget(root: string): void {
    this.port.send({ kind: "forget", root: toByteString(root) });
  }

  /** Since the last call. A folder stands for all that is in it. After a doubt nothing there is watched. */
  changes(root: string): Changes {
    if (!this.thread) return "refusal";
    const deadline = performance.now() + PATIENCE_MILLISECONDS;
    const silence = new Error("the watcher does not answer");
    this.port.send({ kind: "report", root: toByteString(root) });
    try {
      const answer = this.port.receive(() => {
        if (performance.now() > deadline) throw silence;
      }) as Changes;
      return typeof answer === "string" ? answer : answer.map(fromByteString);
    } catch (error) {
      if (error !== silence) throw error;
      this.close();
      return "refusal";
    }
  }

  close(): void {
    void this.thread?.terminate();
    this.thread = undefined;
  }
}
