import { EMPTY_BYTES, toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { NULL_ID } from "@amalgam/base/node-id";
import type { PipedProgram } from "@amalgam/base/platform/programs";
import { startPipedShell } from "@amalgam/base/platform/shell";
import { type Chunks, regroup } from "@amalgam/base/streams/chunks";
import type { Ui } from "@amalgam/base/ui";
import type { Capabilities, PeerContext } from "../peer.ts";
import {
  COMMAND_ARGUMENTS,
  decodeCapabilities,
  givenArguments,
  unexpectedResponse,
  type WireArguments,
} from "../wire/encoding.ts";
import { SocketReader, sendChunks } from "../wire/socket.ts";
import { Spool } from "../wire/spool.ts";
import { type StreamCommand, showRemoteOutput, type Transport, type Upload } from "../wire/wire-peer.ts";
import { sshCommand } from "./command.ts";
import { AnswerCopier } from "./extent.ts";

/** How many lines of a login banner may come before the server's greeting. */
const LONGEST_BANNER = 500;
/** How long to wait for the error stream once ssh has ended. A connection master may keep it open for good. */
const LINGER_MILLISECONDS = 100;

/** The command's name on a line, and each argument after a line with its name and length. */
function encodeCommand(command: string, args: WireArguments): Buffer {
  const declared = COMMAND_ARGUMENTS[command] ?? Object.keys(args);
  const encode = ([name, value]: [string, string]) => `${name} ${toBytes(value).length}\n${value}`;
  const named = givenArguments(args).filter(([name]) => declared.includes(name));
  const others = givenArguments(args).filter(([name]) => !declared.includes(name));
  const dictionary = declared.includes("*") ? [`* ${others.length}\n`, ...others.map(encode)] : [];
  return toBytes([`${command}\n`, ...dictionary, ...named.map(encode)].join(""));
}

function* framed(chunks: Chunks): Chunks {
  for (const chunk of regroup(chunks)) yield* [Buffer.from(`${chunk.length}\n`), chunk];
  yield Buffer.from("0\n");
}

const ANSWER_KINDS = {
  getbundle: "bundle",
  narrow_widen: "bundle",
  stream_out: "storeFiles",
  get_cached_bundle_inline: "sizedFile",
} as const;

function remoteError(): HgError {
  return new HgError("remote", "remote error", { hint: "check previous remote output" });
}

/** `hg serve --stdio` at the other end of a child process. */
export class SshTransport implements Transport {
  capabilities: Capabilities = new Map();
  private readonly reader: SocketReader;
  private readonly ended: Promise<void>;
  private partialMessage = EMPTY_BYTES;

  private constructor(
    private readonly ui: Ui,
    readonly url: string,
    private readonly child: PipedProgram,
    readonly access: Transport["access"],
  ) {
    this.reader = new SocketReader(child.stdout);
    // A server that has gone shows in the answer that never comes.
    child.stdin.on("error", () => {});
    child.stderr.on("data", (chunk: Buffer) => this.showMessages(chunk));
    this.ended = new Promise((resolve) => {
      child.once("error", () => resolve());
      child.once("close", () => resolve());
      child.once("exit", () => setTimeout(resolve, LINGER_MILLISECONDS).unref());
    });
  }

  static async connect(context: PeerContext, location: string): Promise<SshTransport> {
    const { ui, config } = context;
    const command = sshCommand(context, location, (path) => [
      "-R",
      path,
      "serve",
      "--stdio",
      ...(context.remoteHidden ? ["--hidden"] : []),
    ]);
    ui.debug(`running ${command}\n`);
    ui.flush();
    const env = { ...ui.env, ...Object.fromEntries(config.items("sshenv")) };
    const child = startPipedShell(ui.withTerminal?.(command, env) ?? command, { cwd: ui.cwd, env });
    const access = () => ({ location, ssh: context.ssh, remotecmd: context.remoteCommand });
    const transport = new SshTransport(ui, location, child, access);
    if (await transport.greet()) return transport;
    await transport.close();
    throw new HgError("abort", "no suitable response from remote hg", {
      hint: config.string("ui", "ssherrorhint"),
    });
  }

  async call(command: string, args: WireArguments = {}): Promise<Buffer> {
    this.send(command, args);
    return this.readAnswer();
  }

  callForStream(command: StreamCommand, args: WireArguments, folder?: string): Promise<Chunks> {
    this.send(command, args);
    return this.readStream(ANSWER_KINDS[command], folder);
  }

  async sendParts(args: WireArguments, bundle: Chunks): Promise<Chunks> {
    const refusal = await this.call("unbundle", args);
    if (refusal.length > 0) throw new HgError("remote", `remote error:\n${toText(refusal)}`);
    await sendChunks(this.child.stdin, framed(bundle));
    return this.readStream("bundle");
  }

  sendChangegroup(args: WireArguments, changegroup: Chunks): Promise<string> {
    return this.upload("unbundle", args, { read: () => changegroup });
  }

  async download(
    command: string,
    args: WireArguments,
    read: (answer: SocketReader) => Promise<void>,
  ): Promise<void> {
    this.send(command, args);
    if ((await this.reader.peek()) === 0x0a) throw remoteError();
    await read(this.reader);
    await this.catchUpWithMessages();
  }

  async upload(command: string, args: WireArguments, body: Pick<Upload, "read">): Promise<string> {
    let refusal = await this.call(command, args);
    if (refusal.length === 0) {
      await sendChunks(this.child.stdin, framed(body.read()));
      refusal = await this.readAnswer();
    }
    if (refusal.length > 0) throw new HgError("abort", `push failed:\n'${toText(refusal)}'`);
    return toText(await this.readAnswer());
  }

  async close(): Promise<void> {
    this.child.stdin.end();
    this.child.stdout.destroy();
    await this.ended;
    this.child.stderr.destroy();
    if (this.partialMessage.length > 0) this.showMessages(Buffer.from("\n"));
  }

  /** The answer to the old `between` marks where a login banner ends. */
  private async greet(): Promise<boolean> {
    this.send("hello", {});
    this.send("between", { pairs: `${NULL_ID}-${NULL_ID}` });
    for (let count = 0, previous = ""; count < LONGEST_BANNER; count++) {
      const line = await this.reader.readLine();
      if (line === "") return false;
      if (previous === "1\n" && line === "\n") return this.capabilities.size > 0;
      if (line.startsWith("capabilities:"))
        this.capabilities = decodeCapabilities(line.slice("capabilities:".length));
      this.ui.debug(`remote: ${line}`);
      previous = line;
    }
    return false;
  }

  private send(command: string, args: WireArguments): void {
    this.ui.debug(`sending ${command} command\n`);
    this.ui.flush();
    this.child.stdin.write(encodeCommand(command, args));
  }

  private async readAnswer(): Promise<Buffer> {
    const line = await this.reader.readLine();
    if (!/^\d+\n$/.test(line)) throw line === "\n" ? remoteError() : unexpectedResponse(line);
    const answer = await this.reader.read(Number(line));
    await this.catchUpWithMessages();
    return answer;
  }

  private readStream(kind: (typeof ANSWER_KINDS)[StreamCommand], folder?: string): Promise<Chunks> {
    return Spool.capture(folder, async (spool) => {
      if ((await this.reader.peek()) === 0x0a) throw remoteError();
      await new AnswerCopier(this.reader, spool)[kind]();
      await this.catchUpWithMessages();
    });
  }

  /** What the server printed before an answer is shown before anything that follows from the answer. */
  private async catchUpWithMessages(): Promise<void> {
    for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
  }

  private showMessages(chunk: Buffer): void {
    const text = Buffer.concat([this.partialMessage, chunk]);
    const end = text.length > 65536 ? text.length : text.lastIndexOf(0x0a) + 1;
    this.partialMessage = text.subarray(end);
    showRemoteOutput(this.ui, toText(text, 0, end));
    this.ui.flush();
  }
}
