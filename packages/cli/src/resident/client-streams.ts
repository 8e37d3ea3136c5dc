import { EMPTY_BYTES, toBytes } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { closeFile } from "@amalgam/base/platform/descriptors";
import { stat } from "@amalgam/base/platform/files";
import { openPipe } from "@amalgam/base/platform/named-pipes";
import { findProgram } from "@amalgam/base/platform/programs";
import { needsShell, shellQuote } from "@amalgam/base/platform/shell-words";
import { OutputClosed } from "@amalgam/base/stops";
import { splitWords } from "@amalgam/base/strings";
import { isSystemError } from "@amalgam/base/system-errors";
import type { Environment } from "@amalgam/base/ui";
import { readSome, writeAll } from "@amalgam/terminal/descriptors";
import type { Streams, Terminal } from "@amalgam/terminal/streams";
import type { Interrupts } from "../signals/interrupts.ts";
import type { Client, Reply } from "./client.ts";
import { ClientOutput } from "./client-output.ts";
import { quote } from "./line.ts";

const KILLED_BY_SIGNAL = 128;
const KILLED_BY_INTERRUPT = 130;

/** The client's standard streams, which behave as `ProcessStreams` would in its place. */
export class ClientStreams implements Streams {
  readonly terminal: Terminal;
  private readonly output: ClientOutput;
  private pager: { readonly descriptor: number; readonly release: () => void } | undefined;
  private input: number | undefined;
  private knownColumns: number | undefined;

  constructor(
    private readonly client: Client,
    private readonly interrupts: Interrupts,
  ) {
    this.output = new ClientOutput(client);
    const [input, output, error] = ["0", "1", "2"].map((digit) => client.offer.terminals.includes(digit));
    this.terminal = {
      input,
      output,
      error,
      columns: () => this.columns(),
      devices: () => [this.inputDevice()],
      readSecret: () => this.readSecret(),
    };
  }

  /** Whether the client's `cat` may still be writing to the line. */
  get isReading(): boolean {
    return this.input !== undefined;
  }

  out(bytes: Uint8Array): void {
    if (this.pager) this.page(this.pager.descriptor, bytes, this.interrupts.check);
    else this.output.write(1, bytes, this.interrupts.check);
  }

  err(bytes: Uint8Array): void {
    try {
      if (this.pager && this.terminal.error) this.page(this.pager.descriptor, bytes, () => {});
      else this.output.write(2, bytes, () => {});
    } catch (error) {
      if (!(error instanceof OutputClosed)) throw error;
    }
  }

  read(): Uint8Array {
    const chunks = [this.readSome()];
    while (chunks[chunks.length - 1].length > 0) chunks.push(this.readSome());
    return Buffer.concat(chunks);
  }

  readSome(): Uint8Array {
    if (this.input === undefined) {
      this.input = openPipe(this.client.line.pathOf("input"), "read");
      this.order("copy_in");
    }
    const chunk = readSome(this.input, this.interrupts.check);
    if (chunk.length > 0) return chunk;
    closeFile(this.input);
    this.input = undefined;
    this.output.settle();
    if (this.client.awaitJob("reader").status !== 0) throw new HgError("abort", "cannot read standard input");
    return EMPTY_BYTES;
  }

  readLine(): Uint8Array {
    return this.readAnswer("read_line");
  }

  runShell(command: string, env: Environment, cwd: string): number {
    stat(cwd);
    const paged = this.pager ? `exec >&9 ${this.terminal.error ? "2>&9" : ""} 9>&-; ` : "";
    const release = this.interrupts.hold();
    try {
      const { status, text } = this.order("run", quote(paged + this.client.script(command, env, cwd)));
      this.client.requireAlive(true);
      // The shell has a word for every signal but Ctrl-C's, which reaches the client too.
      const wasInterrupted = status === KILLED_BY_INTERRUPT && this.client.hasSignalled;
      const wasKilled = wasInterrupted || (status > KILLED_BY_SIGNAL && text !== "");
      return wasKilled ? KILLED_BY_SIGNAL - status : status;
    } finally {
      release();
      this.interrupts.check();
    }
  }

  relayCommand(command: string, env: Environment, cwd: string): string {
    this.output.settle();
    const [input, output, error] = this.client.newPipes(3);
    const streams = `exec <${quote(input)} >${quote(output)} 2>${quote(error)}; `;
    this.order("start", quote(streams + this.client.script(command, env, cwd)));
    return [
      `exec 3>${shellQuote(input)} 4<${shellQuote(output)} 5<${shellQuote(error)}`,
      "cat <&5 >&2 3>&- 4<&- & cat <&4 3>&- 5<&- &",
      "exec >&3 3>&- 4<&- 5<&- 2>/dev/null; cat; exec >&-; wait $!",
    ].join("\n");
  }

  startPager(command: string, env: Environment, cwd: string): boolean {
    if (!needsShell(command) && !findProgram(splitWords(command)[0] ?? "", { env, cwd })) {
      this.err(toBytes(`missing pager command '${command}', skipping pager\n`));
      return false;
    }
    this.output.settle();
    const [path] = this.client.newPipes(1);
    this.pager = { descriptor: openPipe(path, "write"), release: this.interrupts.hold() };
    this.order("page", quote(path), quote(this.client.script(command, env, cwd)));
    return true;
  }

  checkInterrupt(): void {
    this.client.requireAlive();
    this.interrupts.check();
  }

  holdInterrupts(options?: { readonly firmly?: boolean }): () => void {
    return this.interrupts.hold(options);
  }

  /** The name of the client's terminal. */
  inputDevice(): string {
    return this.order("ask_terminal", "0", "tty").text.trim();
  }

  /** Gives an order once the output so far has been written. */
  order(name: string, ...words: readonly string[]): Reply {
    this.output.settle();
    return this.client.order(name, ...words);
  }

  /** Gives the reason if some of the output could not be written after all. */
  finish(): Error | undefined {
    this.output.settle();
    if (this.input !== undefined) closeFile(this.input);
    if (this.pager) closeFile(this.pager.descriptor);
    this.pager?.release();
    this.pager = undefined;
    return this.output.takeFailure();
  }

  private page(descriptor: number, bytes: Uint8Array, checkInterrupt: () => void): void {
    try {
      writeAll(descriptor, bytes, checkInterrupt);
    } catch (error) {
      throw isSystemError(error, "EPIPE") ? new OutputClosed() : error;
    }
  }

  private columns(): number | undefined {
    const { output, error } = this.terminal;
    if (!output && !error) return undefined;
    this.knownColumns ??= Number(
      this.order("ask_terminal", error ? "2" : "1", "stty size").text.split(" ")[1],
    );
    return this.knownColumns || undefined;
  }

  private readAnswer(order: "read_line" | "read_secret"): Uint8Array {
    for (let line = ""; ; ) {
      const { text, status, woken } = this.order(order);
      line += text;
      if (woken) this.interrupts.check();
      if (status === 0 || !woken) return toBytes(status === 0 ? `${line}\n` : line);
    }
  }

  private readSecret(): Uint8Array {
    const release = this.interrupts.hold();
    try {
      return this.readAnswer("read_secret");
    } finally {
      this.err(toBytes("\n"));
      release();
    }
  }
}
