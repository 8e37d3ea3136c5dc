// The client of one command, which has the user's streams and terminal and does what the worker orders.
import { hasEnded } from "@amalgam/base/platform/machine";
import { makeNamedPipes } from "@amalgam/base/platform/named-pipes";
import type { Environment } from "@amalgam/base/ui";
import type { Interrupts } from "../signals/interrupts.ts";
import { type Line, quote } from "./line.ts";
import type { Offer } from "./offer.ts";

export interface Reply {
  readonly text: string;
  readonly status: number;
  /** What cut the order short, if anything did. */
  readonly woken: "signal" | "pipe" | undefined;
}

const POLL_MILLISECONDS = 100;
const SHELL_NAME = /^[a-z_]\w*$/i;
const NOT_A_CHILD = 127;

export class Client {
  /** Whether it has passed on a signal, which may still be on its way. */
  hasSignalled = false;
  /** Those that were made for this command alone. */
  readonly extraPipes: string[] = [];
  private lastSeen = Date.now();

  /** @param vanished Ends this process, as whatever killed the client would have ended a command on its own. */
  constructor(
    readonly line: Line,
    readonly offer: Offer,
    private readonly interrupts: Interrupts,
    private readonly vanished: () => never,
  ) {}

  /** Calls a function of `bin/hgc`, with words that are quoted already. */
  order(name: string, ...words: readonly (string | number)[]): Reply {
    if (!this.line.send(`_hgc_${name} ${words.join(" ")}`)) this.vanished();
    return this.nextReply();
  }

  nextReply(): Reply {
    const text = this.line.nextField() ?? this.vanished();
    const [status, woken, signal] = (this.line.nextField() ?? this.vanished()).split(" ");
    if (signal !== "." && !this.hasSignalled) {
      this.hasSignalled = true;
      if (signal === "INT") this.interrupts.awaitArrival();
    }
    return {
      text,
      status: Number(status),
      woken: woken === "signal" || woken === "pipe" ? woken : undefined,
    };
  }

  /** Waits for the program whose id is in one of the client's variables. */
  awaitJob(variable: "writer" | "reader"): Reply {
    let said = "";
    for (;;) {
      const { text, status, woken } = this.order("wait", `$_hgc_${variable}`);
      said += text;
      if (woken === "signal" && status > 128) continue;
      this.order("tell", `_hgc_${variable}=`);
      // A wait that a signal cut short may have collected it all the same.
      return { text: said, status: status === NOT_A_CHILD && this.hasSignalled ? 0 : status, woken };
    }
  }

  /** @param atOnce Looks even if the last look was a moment ago. */
  requireAlive(atOnce = false): void {
    if (!atOnce && Date.now() - this.lastSeen < POLL_MILLISECONDS) return;
    this.lastSeen = Date.now();
    if (hasEnded(this.offer.clientId) || hasEnded(this.offer.callerId)) this.vanished();
  }

  /** Pipes for one use, since what the client starts may leave a program behind that holds them. */
  newPipes(count: number): string[] {
    const first = this.extraPipes.length;
    const paths = Array.from({ length: count }, (_, at) => this.line.pathOf(`pipe-${first + at}`));
    this.extraPipes.push(...paths);
    // The shell starts a program much faster than a large process does.
    if (this.order("tell", quote(`mkfifo -m 600 ${paths.map(quote).join(" ")}`)).status !== 0)
      makeNamedPipes(paths);
    return paths;
  }

  /** A script that turns a copy of the client into a shell with this command, environment and folder. */
  script(command: string, env: Environment, cwd: string): string {
    const given = this.offer.env;
    const names = Object.keys({ ...given, ...env }).filter((name) => env[name] !== given[name]);
    const setting = (name: string) => quote(`${name}=${env[name]}`);
    const steps = names
      .filter((name) => SHELL_NAME.test(name))
      .map((name) => (env[name] === undefined ? `unset ${name};` : `export ${setting(name)};`));
    const odd = names.filter((name) => !SHELL_NAME.test(name) && env[name] !== undefined);
    if (cwd !== this.offer.cwd) steps.push(`cd -P ${quote(cwd)} &&`);
    steps.push("exec", ...(odd.length > 0 ? ["env", ...odd.map(setting)] : []), "/bin/sh -c", quote(command));
    return steps.join(" ");
  }
}
