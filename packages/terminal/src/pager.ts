import type { ChildProcess } from "node:child_process";
import { splitWords } from "@amalgam/base/strings";
import type { Environment } from "@amalgam/base/ui";

const SHELL_SYNTAX = /[|&;<>()$`\\"'\t\n*?[#~=%]/;

export interface Pager {
  /** Its standard input. */
  readonly descriptor: number;
  /** Ends its input, and waits until the user leaves it. */
  finish(): Promise<void>;
}

/** The part of a child's pipe that lets us write to it without the event loop. */
interface PipeHandle {
  readonly fd: number;
  setBlocking(blocking: boolean): void;
}

function finished(child: ChildProcess): Promise<void> {
  return new Promise((resolve) => child.once("exit", () => resolve()));
}

/** Gives undefined if there is no such program. */
export function startPager(command: string, env: Environment, cwd: string): Pager | undefined {
  const { spawn }: typeof import("node:child_process") = require("node:child_process");
  // Only without a shell in between can we tell that the program is missing, before any output is lost.
  const [program = "", ...args] = SHELL_SYNTAX.test(command)
    ? ["/bin/sh", "-c", command]
    : splitWords(command);
  const child = spawn(program, args, { env, cwd, stdio: ["pipe", "inherit", "inherit"] });
  child.on("error", () => {});
  if (child.pid === undefined) return undefined;
  child.stdin.on("error", () => {});
  const handle = (child.stdin as unknown as { _handle: PipeHandle })._handle;
  handle.setBlocking(true);
  // Node closes the pipe when it sees the child exit, after which the number could be another file's.
  const exited = finished(child);
  return {
    get descriptor() {
      return child.stdin.destroyed ? -1 : handle.fd;
    },
    finish: () => {
      child.stdin.destroy();
      return exited;
    },
  };
}
