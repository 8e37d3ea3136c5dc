import { toBytes } from "@amalgam/base/bytes";
import { isTerminal } from "@amalgam/base/platform/descriptors";
import type { FedProgram } from "@amalgam/base/platform/programs";
import { runShell, startFedCommand } from "@amalgam/base/platform/shell";
import {
  CTRL_C_ENDS_READS,
  fromTerminal,
  inputDevices,
  readWithoutEcho,
  terminalWriter,
} from "@amalgam/base/platform/standard-streams";
import { OutputClosed } from "@amalgam/base/stops";
import { isSystemError } from "@amalgam/base/system-errors";
import type { Environment } from "@amalgam/base/ui";
import { readSome, writeAll } from "@amalgam/terminal/descriptors";
import type { Streams, Terminal } from "@amalgam/terminal/streams";
import type { Interrupts } from "./signals/interrupts.ts";

/** Of a process that SIGINT killed, and of a shell whose command it killed. */
const INTERRUPTED_EXIT_CODES = [-2, 130];
const [INPUT, OUTPUT, ERROR] = [0, 1, 2];
const LINE_FEED = 0x0a;

/** The process's own standard streams. */
export class ProcessStreams implements Streams {
  readonly terminal: Terminal;
  private pager: FedProgram | undefined;
  /** By descriptor, for the terminals that need one. */
  private readonly writers = new Map<number, ReturnType<typeof terminalWriter>>();

  constructor(private readonly interrupts: Interrupts) {
    const [input, output, error] = [INPUT, OUTPUT, ERROR].map(isTerminal);
    if (output) this.writers.set(OUTPUT, terminalWriter(OUTPUT, process.env));
    if (error) this.writers.set(ERROR, terminalWriter(ERROR, process.env));
    this.terminal = {
      input,
      output,
      error,
      columns: () => (error ? process.stderr : output ? process.stdout : undefined)?.columns || undefined,
      devices: () => inputDevices(),
      readSecret: () => this.readSecret(),
    };
  }

  out(bytes: Uint8Array): void {
    const descriptor = this.pager?.descriptor ?? OUTPUT;
    if (descriptor < 0) throw new OutputClosed();
    try {
      this.write(descriptor, bytes, this.interrupts.check);
    } catch (error) {
      throw isSystemError(error, "EPIPE", "ECONNRESET", "EOF") ? new OutputClosed() : error;
    }
  }

  /** A message that cannot be shown is no reason to stop, least of all in the middle of a rollback. */
  err(bytes: Uint8Array): void {
    try {
      this.write(this.errorDescriptor(), bytes, () => {});
    } catch (error) {
      if (!isSystemError(error)) throw error;
    }
  }

  read(): Uint8Array {
    const chunks = [this.readSome()];
    while (chunks[chunks.length - 1].length > 0) chunks.push(this.readSome());
    return this.typed(Buffer.concat(chunks));
  }

  readSome(limit?: number): Buffer {
    return readSome(INPUT, this.interrupts.check, limit);
  }

  /** Byte by byte, so that what follows the line is left for an editor or a hook. */
  readLine(): Uint8Array {
    const bytes: number[] = [];
    while (bytes.at(-1) !== LINE_FEED) {
      const [byte] = this.readSome(1);
      if (byte === undefined) break;
      bytes.push(byte);
    }
    return this.typed(Buffer.from(bytes));
  }

  runShell(command: string, env: Environment, cwd: string): number {
    const output = Math.max(this.pager?.descriptor ?? OUTPUT, OUTPUT);
    const release = this.interrupts.hold();
    try {
      const { exitCode } = runShell(command, env, cwd, [INPUT, output, this.errorDescriptor()]);
      if (INTERRUPTED_EXIT_CODES.includes(exitCode)) this.interrupts.awaitArrival();
      return exitCode;
    } finally {
      release();
      this.interrupts.check();
    }
  }

  startPager(command: string, env: Environment, cwd: string): boolean {
    this.pager = startFedCommand(command, { env, cwd });
    // Ctrl-C reaches the pager too. It must have put the terminal right before we leave.
    if (this.pager) this.interrupts.hold();
    else this.err(toBytes(`missing pager command '${command}', skipping pager\n`));
    return this.pager !== undefined;
  }

  checkInterrupt(): void {
    this.interrupts.check();
  }

  holdInterrupts(options?: { readonly firmly?: boolean }): () => void {
    return this.interrupts.hold(options);
  }

  /** A worker now runs the command, and asks about Ctrl-C. */
  relayInterrupts(): void {
    this.interrupts.isRelayed = true;
  }

  async finish(): Promise<void> {
    await this.pager?.finish();
  }

  private write(descriptor: number, bytes: Uint8Array, checkInterrupt: () => void): void {
    const writer = this.writers.get(descriptor);
    if (writer) writer(bytes);
    else writeAll(descriptor, bytes, checkInterrupt);
  }

  private typed(bytes: Uint8Array): Uint8Array {
    if (!this.terminal.input) return bytes;
    if (CTRL_C_ENDS_READS) {
      if (bytes.length === 0) this.interrupts.awaitArrival();
      this.interrupts.check();
    }
    return fromTerminal(bytes);
  }

  private errorDescriptor(): number {
    return this.pager && this.terminal.error && this.pager.descriptor >= 0 ? this.pager.descriptor : ERROR;
  }

  private readSecret(): Uint8Array {
    const release = this.interrupts.hold();
    try {
      return readWithoutEcho(
        () => this.readLine(),
        () => process.stdin,
        process.env,
      );
    } finally {
      this.err(toBytes("\n"));
      release();
    }
  }
}
