// Mercurial without its start-up time: each command is a fork of one Python process that has loaded it.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import type { Socket } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { RunResult } from "../../packages/sdk/src/testing.ts";
import { PROJECT_ROOT } from "./programs.ts";

/** The command waits while `before` hears of a file under `folder` that it is about to open, move or remove. */
export interface Watch {
  readonly folder: string;
  before(point: { readonly call: string; readonly path: string }): void;
}

export interface CommandOptions {
  readonly cwd: string;
  /** The encoding is always UTF-8. */
  readonly env: Readonly<Record<string, string>>;
  readonly watch?: Watch;
}

/** Conda starts a script through `sh` where the path of its Python is too long for a first line. */
export function interpreterOf(script: string): string {
  const python = /\/[^\s"']*python[\d.]*(?=["\s])/.exec(readFileSync(script, "latin1").slice(0, 1000));
  return python?.[0] ?? "python3";
}

/** It keeps this process alive only during a command, and ends with it. */
export class WarmMercurial {
  private readonly requests: Socket;
  private readonly replies: Socket;
  private readonly lines: AsyncIterator<string>;

  /** @param preloaded Further Python modules to load once, such as extensions. */
  constructor(hg: string, preloaded: readonly string[] = []) {
    const server = join(PROJECT_ROOT, "tests/support/warm-mercurial.py");
    const child = spawn(interpreterOf(hg), [server, ...preloaded], {
      env: { HGENCODING: "utf-8", PYTHONHASHSEED: "0" },
      stdio: ["pipe", "pipe", "ignore"],
    });
    [this.requests, this.replies] = [child.stdin as Socket, child.stdout as Socket];
    this.lines = createInterface({ input: this.replies })[Symbol.asyncIterator]();
    for (const handle of [child, this.requests, this.replies]) handle.unref();
  }

  /** One command at a time. */
  async run(args: readonly string[], { cwd, env, watch }: CommandOptions): Promise<RunResult> {
    this.replies.ref();
    this.requests.write(`${JSON.stringify({ args, cwd, env, watch: watch?.folder })}\n`);
    for (;;) {
      const { value, done } = await this.lines.next();
      if (done) throw new Error(`Mercurial ended during: hg ${args.join(" ")}`);
      const message = JSON.parse(value);
      if ("exitCode" in message) {
        this.replies.unref();
        return message;
      }
      watch?.before(message);
      this.requests.write("\n");
    }
  }
}
