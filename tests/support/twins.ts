// Drives Mercurial and Amalgam in step, each through its command server, which makes a command cheap.
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import * as fs from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, onTestFinished } from "vitest";
import { type Program, Sandbox } from "./sandbox.ts";

/** Mercurial fails in the middle of a few valid commands, such as some reverts of copies. */
const CRASH = /not found in manifest|unknown exception encountered/;

/** There is nothing more to compare with. */
export class ReferenceCrash extends Error {}

class CommandServer {
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly chunks: AsyncIterator<Buffer>;
  private received = Buffer.alloc(0);
  readonly root: string;

  constructor(program: Program, hgrc: string) {
    const sandbox = new Sandbox(hgrc);
    this.root = sandbox.path;
    sandbox.run("hg init", program);
    this.child = spawn("hg", ["serve", "--cmdserver", "pipe"], { cwd: this.root, env: sandbox.env(program) });
    this.chunks = this.child.stdout[Symbol.asyncIterator]();
    onTestFinished(() => void this.child.stdin.end());
  }

  /** The output of both streams, and then the exit code. */
  async run(args: readonly string[]) {
    const request = Buffer.from(args.join("\0"));
    const length = Buffer.alloc(4);
    length.writeUInt32BE(request.length);
    this.child.stdin.write(Buffer.concat([Buffer.from("runcommand\n"), length, request]));
    let output = "";
    for (;;) {
      const header = await this.read(5);
      const body = await this.read(header.readUInt32BE(1));
      if (header.toString("latin1", 0, 1) === "r") {
        return `${output.replaceAll(this.root, "$ROOT")}[${body.readInt32BE() & 0xff}]`;
      }
      if (!body.includes("capabilities: ")) output += body.toString("latin1");
    }
  }

  private async read(length: number) {
    while (this.received.length < length) {
      const { value, done } = await this.chunks.next();
      if (done) throw new Error(`the command server ended: ${this.child.stderr.read()}`);
      this.received = Buffer.concat([this.received, value]);
    }
    const bytes = this.received.subarray(0, length);
    this.received = this.received.subarray(length);
    return bytes;
  }
}

export function describeFiles(root: string, folder = root): Record<string, string> {
  const entries = fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name === ".hg" ? [] : Object.entries(describeFiles(root, path));
    if (entry.isSymbolicLink()) return [[relative(root, path), `link:${fs.readlinkSync(path)}`]];
    const kind = fs.statSync(path).mode & 0o100 ? "executable" : "file";
    return [[relative(root, path), `${kind}:${fs.readFileSync(path, "latin1")}`]];
  });
  return Object.fromEntries(entries.sort());
}

/** Two repositories that are given the same steps. A failure lists the steps as shell commands. */
export class Twins {
  private readonly servers: CommandServer[];
  private readonly steps: string[] = [];

  constructor(hgrc = "") {
    this.servers = [new CommandServer("mercurial7", hgrc), new CommandServer("amalgam", hgrc)];
  }

  /** Each file, tracked or not, as `KIND:CONTENTS` by its path. */
  files() {
    return describeFiles(this.servers[0].root);
  }

  /** Runs a command in both, and gives Mercurial's output and ours. */
  both(...args: string[]) {
    this.steps.push(`hg ${args.map((word) => (/^[\w./:=-]+$/.test(word) ? word : `'${word}'`)).join(" ")}`);
    return Promise.all(this.servers.map((server) => server.run(args)));
  }

  /** Expects the same output and exit code from both, and gives them. */
  async hg(...args: string[]) {
    const [expected, actual] = await this.both(...args);
    if (CRASH.test(expected)) throw new ReferenceCrash(expected);
    expect(actual, this.history()).toBe(expected);
    return expected;
  }

  expectSameFiles() {
    expect(describeFiles(this.servers[1].root), this.history()).toEqual(this.files());
  }

  /** @param description As in `files`. */
  write(path: string, description: string) {
    const [kind] = description.split(":");
    const contents = description.slice(kind.length + 1);
    const command = kind === "link" ? `ln -s ${contents}` : `printf '${contents.replaceAll("\n", "\\n")}' >`;
    this.delete(path);
    this.steps.push(
      `mkdir -p ${dirname(path)}; ${command} ${path}${kind === "executable" ? `; chmod +x ${path}` : ""}`,
    );
    for (const absolute of this.servers.map(({ root }) => join(root, path))) {
      fs.mkdirSync(dirname(absolute), { recursive: true });
      if (kind === "link") fs.symlinkSync(contents, absolute);
      else fs.writeFileSync(absolute, contents, { mode: kind === "executable" ? 0o755 : 0o644 });
    }
  }

  delete(path: string) {
    this.steps.push(`rm -f ${path}`);
    for (const absolute of this.servers.map(({ root }) => join(root, path))) {
      if (fs.lstatSync(absolute, { throwIfNoEntry: false })) fs.unlinkSync(absolute);
    }
  }

  history() {
    return `after these steps:\n${this.steps.join("\n")}\n`;
  }
}
