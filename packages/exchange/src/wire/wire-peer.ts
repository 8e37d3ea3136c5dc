import { asBuffer, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { type NodeId, sha1 } from "@amalgam/base/node-id";
import type { Chunks } from "@amalgam/base/streams/chunks";
import { ByteReader } from "@amalgam/base/streams/reader";
import { splitLines, splitOnce } from "@amalgam/base/strings";
import type { Ui } from "@amalgam/base/ui";
import { readVarint } from "@amalgam/repo/bundle/stream-receive";
import type { Remote, WireValues } from "@amalgam/repo/history/wire";
import { decodeKeys } from "@amalgam/store/bundle/payloads";
import type { BundleRequest, Capabilities, ExpectedHeads, Peer, WideningRequest } from "../peer.ts";
import {
  decodeBranchHeads,
  decodeIds,
  encodeBundleRequest,
  encodeWideningRequest,
  escapeBatched,
  FORCE,
  HASHED,
  unescapeBatched,
  unexpectedResponse,
  type WireArguments,
} from "./encoding.ts";
import type { SocketReader } from "./socket.ts";

export type StreamCommand = "getbundle" | "narrow_widen" | "stream_out" | "get_cached_bundle_inline";

export interface Upload {
  readonly length: number;
  read(): Chunks;
}

/** Without `httppostargs` a batch travels in headers, whose size servers limit. */
const CALLS_PER_BATCH = 100;

/** Carries the commands of the wire protocol. */
export interface Transport {
  readonly url: string;
  readonly capabilities: Capabilities;
  access: Remote["access"];
  call(command: string, args?: WireArguments): Promise<Buffer>;
  callForStream(command: StreamCommand, args: WireArguments, folder?: string): Promise<Chunks>;
  /** Runs `unbundle` with a bundle of parts. */
  sendParts(args: WireArguments, bundle: Chunks): Promise<Chunks>;
  /** Runs `unbundle` with a changegroup. Gives the result on a line, and then the server's messages. */
  sendChangegroup(args: WireArguments, changegroup: Chunks): Promise<string>;
  /** Runs a command with a body. The answer is like that of `sendChangegroup`. */
  upload(command: string, args: WireArguments, body: Upload): Promise<string>;
  /** Runs a command whose answer is an uncompressed stream, of which `read` must take all. */
  download(
    command: string,
    args: WireArguments,
    read: (answer: SocketReader) => Promise<void>,
  ): Promise<void>;
  close(): Promise<void>;
}

/** Shows what a server printed. */
export function showRemoteOutput(ui: Ui, output: string): void {
  for (const line of splitLines(output)) ui.status(`remote: ${line}\n`);
}

export function hashOfHeads(heads: readonly NodeId[]): string {
  return sha1(Buffer.from(heads.toSorted().join(""), "hex"));
}

function decodeKnown(text: string, count: number): boolean[] {
  if (text.length !== count || /[^01]/.test(text)) throw unexpectedResponse(text);
  return [...text].map((digit) => digit === "1");
}

/** A repository behind ssh or HTTP. */
export class WirePeer implements Peer {
  readonly canPush = true;
  private readonly substitutes = new Map<string, string>();

  constructor(
    private readonly ui: Ui,
    readonly transport: Transport,
  ) {}

  get url(): string {
    return this.transport.url;
  }

  get capabilities(): Capabilities {
    return this.transport.capabilities;
  }

  get wire(): Omit<Remote, "url" | "root" | "capabilities"> {
    return {
      access: () => this.transport.access(),
      call: (command, args) => this.ask(command, args),
      callEach: (command, calls) => this.askEach(command, calls),
      download: (command, args, receive) =>
        this.transport.download(command, args, async (answer) => {
          const size = await answer.readLine();
          if (!/^\d{1,15}\n$/.test(size)) throw unexpectedResponse(size);
          await answer.copy(Number(size), receive);
        }),
      upload: async (command, args, body) => {
        function* read(): Chunks {
          for (const piece of body.read()) yield asBuffer(piece);
        }
        return this.pushResult(await this.transport.upload(command, args, { length: body.length, read }));
      },
      substitute: (command, replacement) => void this.substitutes.set(command, replacement),
    };
  }

  async heads(): Promise<NodeId[]> {
    return decodeIds(await this.ask("heads"));
  }

  async known(ids: readonly NodeId[]): Promise<boolean[]> {
    return decodeKnown(await this.ask("known", { nodes: ids.join(" ") }), ids.length);
  }

  async headsAndKnown(ids: readonly NodeId[]): Promise<[NodeId[], boolean[]]> {
    if (!this.capabilities.has("batch")) return [await this.heads(), await this.known(ids)];
    const [heads, known] = await this.batch([
      ["heads", {}],
      ["known", { nodes: ids.join(" ") }],
    ]);
    return [decodeIds(heads), decodeKnown(known, ids.length)];
  }

  async lookup(symbol: string): Promise<NodeId> {
    const answer = await this.ask("lookup", { key: symbol });
    const [success, value] = splitOnce(answer.replace(/\n$/, ""), " ");
    if (!value) throw unexpectedResponse(answer);
    if (success === "0") throw new HgError("abort", value);
    return decodeIds(value)[0];
  }

  async branchHeads(): Promise<Map<string, NodeId[]>> {
    return decodeBranchHeads(await this.ask("branchmap"));
  }

  async listKeys(namespace: string): Promise<Map<string, string>> {
    if (!this.capabilities.has("pushkey")) return new Map();
    return decodeKeys(await this.transport.call("listkeys", { namespace }));
  }

  async pushKey(namespace: string, key: string, oldValue: string, newValue: string): Promise<boolean> {
    if (!this.capabilities.has("pushkey")) return false;
    return this.pushResult(await this.ask("pushkey", { namespace, key, old: oldValue, new: newValue })) !== 0;
  }

  cloneBundles(): Promise<string> {
    return this.ask(
      this.capabilities.has("clonebundles_manifest") ? "clonebundles_manifest" : "clonebundles",
    );
  }

  async inlineCloneBundle(path: string, folder?: string): Promise<Chunks> {
    const reader = new ByteReader(
      await this.transport.callForStream("get_cached_bundle_inline", { path }, folder),
    );
    readVarint(reader);
    return reader.rest();
  }

  getBundle(request: BundleRequest, folder?: string): Promise<Chunks> {
    return this.transport.callForStream("getbundle", encodeBundleRequest(request), folder);
  }

  widen(request: WideningRequest, folder?: string): Promise<Chunks> {
    return this.transport.callForStream("narrow_widen", encodeWideningRequest(request), folder);
  }

  streamOut(folder?: string): Promise<Chunks> {
    return this.transport.callForStream("stream_out", {}, folder);
  }

  pushParts(bundle: Chunks): Promise<Chunks> {
    return this.transport.sendParts({ heads: FORCE }, bundle);
  }

  async pushChangegroup(changegroup: Chunks, expected: ExpectedHeads): Promise<number> {
    let heads = FORCE;
    if (expected !== "force") {
      heads = this.capabilities.has("unbundlehash")
        ? `${HASHED} ${hashOfHeads(expected)}`
        : expected.join(" ");
    }
    return this.pushResult(await this.transport.sendChangegroup({ heads }, changegroup));
  }

  close(): Promise<void> {
    return this.transport.close();
  }

  private async ask(command: string, args?: WireArguments): Promise<string> {
    return toText(await this.transport.call(this.substitutes.get(command) ?? command, args));
  }

  private async batch(calls: readonly (readonly [command: string, args: WireValues])[]): Promise<string[]> {
    const encoded = calls.map(([command, args]) => {
      const pairs = Object.entries(args).map((pair) => pair.map(escapeBatched).join("="));
      return `${this.substitutes.get(command) ?? command} ${pairs.join(",")}`;
    });
    const answer = await this.ask("batch", { cmds: encoded.join(";") });
    const answers = answer.split(";").map(unescapeBatched);
    if (answers.length !== calls.length) throw unexpectedResponse(answer);
    return answers;
  }

  private async askEach(command: string, calls: readonly WireValues[]): Promise<string[]> {
    const answers: string[] = [];
    while (answers.length < calls.length) {
      const next = calls.slice(answers.length, answers.length + CALLS_PER_BATCH);
      if (!this.capabilities.has("batch")) answers.push(await this.ask(command, next[0]));
      else answers.push(...(await this.batch(next.map((args) => [command, args]))));
    }
    return answers;
  }

  private pushResult(answer: string): number {
    const [result, output = ""] = splitOnce(answer, "\n");
    if (!/^-?\d+$/.test(result))
      throw new HgError("abort", `push failed: ${unexpectedResponse(answer).message}`);
    showRemoteOutput(this.ui, output);
    return Number(result);
  }
}
