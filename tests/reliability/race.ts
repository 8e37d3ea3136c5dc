// Several processes write to one repository at once while others read it. Each is a command server that is
// given all of its commands in advance, so that starting processes does not thin out the race.
import { spawn } from "node:child_process";
import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import type { TestRepository } from "../../packages/sdk/src/testing.ts";
import { lockHost } from "../../packages/store/src/lock.ts";
import { MERCURIAL } from "../support/programs.ts";
import { DEAD_PROCESS } from "./image.ts";
import { type ServerResult, serverRequest, serverResults, verifyWithMercurial } from "./mercurial-batch.ts";
import { createRepository } from "./operations.ts";

export interface RaceOptions {
  /** The program of each writer. There is also a reader of each program. */
  readonly programs: readonly string[];
  readonly operations: number;
  /** Keeps putting a dead process's locks in the way. */
  readonly staleLocks?: boolean;
}

type Command = readonly string[];

const REFUSED = "refused";

function serve(program: string, root: string, commands: readonly Command[]): Promise<ServerResult[]> {
  const env = { PATH: process.env.PATH, HGRCPATH: "", HGUSER: "Test" };
  const server = spawn(program, ["serve", "--cmdserver", "pipe"], {
    cwd: root,
    env,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const chunks: Buffer[] = [];
  server.stdout.on("data", (chunk) => chunks.push(chunk));
  server.stdin.end(Buffer.concat(commands.map(serverRequest)));
  return new Promise((done) => server.on("close", () => done(serverResults(Buffer.concat(chunks)))));
}

/** Commits, among which are bookmarks, phase moves, and commits that a hook refuses. */
function writerCommand(repo: TestRepository, writer: number, step: number): Command {
  const name = `w${writer}-${step}`;
  if (step % 10 === 3) return ["bookmark", "--rev", "tip", name];
  if (step % 10 === 6) return ["phase", "--public", "--rev", "."];
  repo.write(name, `${name}\n`);
  const commit = ["commit", "--addremove", name, "--message"];
  return step % 10 === 9 ? [...commit, REFUSED, "--config", "hooks.pretxncommit=false"] : [...commit, name];
}

function plantStaleLocks(root: string, holder: string): void {
  for (const name of ["wlock", "store/lock"]) {
    try {
      symlinkSync(holder, join(root, ".hg", name));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
  }
}

/** A reader sees a commit's file with it, and never sees a refused one. */
function isWhole({ exitCode, output }: ServerResult): boolean {
  const [message] = output.split("\n");
  return exitCode === 0 && (message === "right 2" || output.includes(`\n+${message}\n`));
}

async function findLosses(repo: TestRepository, commands: readonly Command[]): Promise<string[]> {
  const log = (await repo.hg("log", "--rev", "::.", "--template", "{desc}\\n")).split("\n");
  const bookmarks = (await repo.hg("bookmarks", "--quiet")).split("\n");
  const wanted = (command: string) =>
    commands.filter(([name]) => name === command).map((words) => words[words.length - 1]);
  const commits = wanted("commit").filter((word) => word.startsWith("w"));
  return [
    ...commits.filter((name) => !log.includes(name)).map((name) => `lost the commit ${name}`),
    ...wanted("bookmark")
      .filter((name) => !bookmarks.includes(name))
      .map((name) => `lost the bookmark ${name}`),
    ...(log.includes(REFUSED) ? ["a refused commit stayed"] : []),
    ...((await repo.run(["verify"])).exitCode === 0 ? [] : ["verify failed"]),
    ...(existsSync(MERCURIAL) ? verifyWithMercurial([repo.root]) : []),
  ];
}

/** Gives what went wrong, and how often consecutive commits came from different writers. */
export async function race({ programs, operations, staleLocks }: RaceOptions) {
  const repo = await createRepository();
  const each = Math.ceil(operations / programs.length);
  const scripts = programs.map((_, writer) =>
    Array.from({ length: each }, (_, step) => writerCommand(repo, writer, step)),
  );
  const reads = Array.from({ length: each }, () => [
    "log",
    "--rev",
    "tip",
    "--patch",
    "--template",
    "{desc}\\n",
  ]);
  const holder = `${lockHost()}:${DEAD_PROCESS}`;
  const planting = staleLocks ? setInterval(() => plantStaleLocks(repo.root, holder), 5) : undefined;
  const [written, read] = await Promise.all([
    Promise.all(programs.map((program, writer) => serve(program, repo.root, scripts[writer]))),
    Promise.all([...new Set(programs)].map((program) => serve(program, repo.root, reads))),
  ]);
  clearInterval(planting);

  const failures = scripts.flatMap((commands, writer) =>
    commands.flatMap((command, step) => {
      const result = written[writer][step];
      return (result?.exitCode === 0) === command.includes(REFUSED)
        ? `${command.join(" ")}: ${result?.output}`
        : [];
    }),
  );
  const partial = [...new Set(programs)].flatMap((program, reader) =>
    read[reader].filter((result) => !isWhole(result)).map(({ output }) => `${program} read: ${output}`),
  );
  const writers = (await repo.hg("log", "--template", "{desc}\\n")).match(/^w\d+/gm) ?? [];
  const problems = [...failures, ...partial, ...(await findLosses(repo, scripts.flat()))];
  repo.close();
  return {
    problems,
    reads: read.flat().length,
    handovers: writers.filter((writer, at) => at > 0 && writer !== writers[at - 1]).length,
  };
}
