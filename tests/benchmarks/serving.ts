// How long a page of `hg serve` takes while eight clients clone from it, all on this machine.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { promisify } from "node:util";
import { type Contender, quietly } from "./contenders.ts";

const CLONES = 8;
const PAGES = ["", "rev/tip", "file/tip"];
const PAUSE_MILLISECONDS = 200;

async function timePage(url: string): Promise<number> {
  const started = performance.now();
  const answer = await fetch(url);
  await answer.arrayBuffer();
  if (!answer.ok) throw new Error(`${url} answered with ${answer.status}`);
  return (performance.now() - started) / 1000;
}

export async function timePagesDuringClones(ours: Contender, root: string, scratch: string): Promise<string> {
  const { command, env } = ours;
  const [program, ...words] = command;
  const serve = [...words, "serve", "-a", "127.0.0.1", "-p", "0", "--print-url", "-A", "/dev/null"];
  const server = spawn(program, serve, { cwd: root, env, stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(server, "exit");
  try {
    const url = `http://127.0.0.1:${new URL(String(await once(server.stdout, "data"))).port}/`;
    for (const page of PAGES) await timePage(url + page);
    const copies = Array.from({ length: CLONES }, (_, number) => join(scratch, `clone-${number}`));
    let isCloning = true;
    const clones = Promise.all(
      copies.map((copy) => promisify(execFile)(program, [...words, "clone", "-qU", url, copy], { env })),
    );
    const finish = () => {
      isCloning = false;
    };
    clones.then(finish, finish);
    const times: number[] = [];
    for (; isCloning; await pause(PAUSE_MILLISECONDS))
      times.push(await timePage(url + PAGES[times.length % PAGES.length]));
    await clones;
    const tips = [root, ...copies].map((place) =>
      quietly(ours, ["log", "-r", "tip", "-q"], place).toString(),
    );
    if (new Set(tips).size > 1) throw new Error(`the clones differ: ${tips.join("")}`);
    times.sort((left, right) => left - right);
    const [median, slowest] = [times[times.length >> 1], times[times.length - 1]];
    const figures = `median ${median.toFixed(3)} s, slowest ${slowest.toFixed(3)} s${slowest > 1 ? " (missed)" : ""}`;
    return `${times.length} pages of hg serve during ${CLONES} clones: ${figures}`;
  } finally {
    server.kill();
    await ended;
  }
}
