// One large file of 2 GiB is committed, and cloned over HTTP on loopback. It needs 8 GiB of disk, and GNU time.
import { execFileSync, spawn } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { appendFileSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Contender } from "./contenders.ts";

const MEGABYTES = 2048;
const MOST_MEMORY = 300;

function writeLargeFile(path: string): string {
  const [piece, hash] = [randomBytes(1 << 20), createHash("sha1")];
  for (let index = 0; index < MEGABYTES; index++) {
    piece.writeUInt32BE(index);
    hash.update(piece);
    appendFileSync(path, piece);
  }
  return hash.digest("hex");
}

/** The largest peak among a process and those below it. */
function peakOf(pid: number): number {
  const own = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean);
  return Math.max(own, ...children.map((child) => peakOf(Number(child))));
}

async function measure(folder: string, { name, command, env }: Contender): Promise<string> {
  const [origin, usage] = [join(folder, "origin"), join(folder, "usage")];
  const words = (cache: string, args: string[]) => [
    ...command,
    "--config=extensions.largefiles=",
    `--config=largefiles.usercache=${join(folder, cache)}`,
    ...args,
  ];
  const timed = (cache: string, ...args: string[]) => {
    execFileSync("/usr/bin/time", ["-o", usage, "-f", "%e %M", ...words(cache, args)], { cwd: origin, env });
    const [seconds, kilobytes] = readFileSync(usage, "utf8").split(" ").map(Number);
    return `${seconds.toFixed(1)} s, ${(kilobytes / 1024).toFixed(0)} MB`;
  };
  mkdirSync(origin, { recursive: true });
  const hash = writeLargeFile(join(origin, "large"));
  timed("cache", "init");
  timed("cache", "add", "--large", "large");
  const commit = timed("cache", "commit", "-m", "large", "-u", "bench");
  const [program, ...args] = words("cache", ["serve", "-a", "127.0.0.1", "-p", "0", "--print-url"]);
  const server = spawn(program, args, { cwd: origin, env, stdio: ["ignore", "pipe", "inherit"] });
  try {
    const port = /:(\d+)\//.exec(String((await once(server.stdout, "data"))[0]))?.[1];
    const clone = timed("other-cache", "clone", `http://127.0.0.1:${port}/`, "../clone");
    if (!execFileSync("sha1sum", [join(folder, "clone/large")], { encoding: "utf8" }).startsWith(hash))
      throw new Error(`${name} has cloned other contents`);
    return `| ${name} | ${commit} | ${clone} | ${peakOf(server.pid ?? 0).toFixed(0)} MB |`;
  } finally {
    server.kill();
    await once(server, "exit");
  }
}

export async function measureLargefile(scratch: string, contenders: readonly Contender[]): Promise<string> {
  const folder = join(scratch, "largefile");
  const rows = [
    `| a 2 GiB largefile (at most ${MOST_MEMORY} MB) | commit | clone | its server |`,
    "| --- | --- | --- | --- |",
  ];
  for (const contender of contenders)
    rows.push(
      await measure(folder, contender).finally(() => rmSync(folder, { recursive: true, force: true })),
    );
  return rows.join("\n");
}
