import { toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { type Chunks, concatenate } from "@amalgam/base/streams/chunks";
import { compressor, decompress, isEngine } from "@amalgam/base/streams/engines";
import { ByteReader } from "@amalgam/base/streams/reader";
import { trimEnd } from "@amalgam/base/strings";
import { formatUrl, parseUrl, type Url } from "@amalgam/config/url";
import { encodeChangegroupBundle } from "@amalgam/store/bundle/container";
import type { Capabilities, PeerContext } from "../peer.ts";
import { decodeCapabilities, encodeForm, type WireArguments } from "../wire/encoding.ts";
import { ERROR_TYPE, FRAMED_TYPE, PLAIN_TYPE } from "../wire/media-types.ts";
import { SocketReader } from "../wire/socket.ts";
import { Spool } from "../wire/spool.ts";
import type { StreamCommand, Transport, Upload } from "../wire/wire-peer.ts";
import { HttpClient, type HttpRequest, type HttpResponse, readResponse } from "./client.ts";
import { withoutPassword, withoutSecrets } from "./credentials.ts";

/** The URL answers, but not as a Mercurial server. */
export class NotAServerError extends HgError {}

/** Spreads a value over the numbered headers `name-1`, `name-2` and so on. */
function numberedHeaders(name: string, value: string, limit: number): [string, string][] {
  const room = Math.max(1, limit - `${name}-000: \r\n`.length);
  return Array.from({ length: Math.ceil(value.length / room) }, (_, index) => [
    `${name}-${index + 1}`,
    value.slice(index * room, (index + 1) * room),
  ]);
}

/** The body starts with the length and name of its compression. */
function unframe(body: Chunks): Chunks {
  const reader = new ByteReader(body);
  const engine = toText(reader.read(reader.read(1)[0]));
  if (!isEngine(engine)) throw new HgError("abort", `unknown stream compression type: ${engine}`);
  return decompress(engine, reader.rest());
}

export class HttpTransport implements Transport {
  capabilities: Capabilities = new Map();
  private readonly client: HttpClient;

  private constructor(
    private readonly context: PeerContext,
    private base: Url,
  ) {
    this.client = new HttpClient(context);
  }

  static async connect(context: PeerContext, location: string): Promise<HttpTransport> {
    const url = parseUrl(location);
    if (url.query || url.fragment)
      throw new HgError("abort", `unsupported URL component: "${url.query || url.fragment}"`);
    const transport = new HttpTransport(context, url);
    context.ui.debug(`using ${transport.url}\n`);
    try {
      transport.capabilities = decodeCapabilities(toText(await transport.call("capabilities")));
    } catch (error) {
      await transport.close();
      throw error;
    }
    return transport;
  }

  get url(): string {
    return withoutPassword(this.base);
  }

  access(): { location: string; insecure?: boolean } {
    return {
      location: formatUrl({ ...this.base, ...this.client.loginAt(this.base) }),
      insecure: this.context.insecure,
    };
  }

  async call(command: string, args: WireArguments = {}): Promise<Buffer> {
    const body = command === "pushkey" ? { length: 0, read: () => [] } : undefined;
    return readResponse(await this.request(command, args, body));
  }

  async callForStream(command: StreamCommand, args: WireArguments, folder?: string): Promise<Chunks> {
    const response = await this.request(command, args);
    const body = await Spool.capture(folder, (spool) => spool.writeAll(response.body));
    if (response.type === FRAMED_TYPE) return unframe(body);
    return command === "stream_out" ? body : decompress("zlib", body);
  }

  async sendParts(args: WireArguments, bundle: Chunks): Promise<Chunks> {
    const response = await this.unbundle(args, bundle);
    const body = await Spool.capture(undefined, (spool) => spool.writeAll(response.body));
    return response.type === FRAMED_TYPE ? unframe(body) : body;
  }

  async sendChangegroup(args: WireArguments, changegroup: Chunks): Promise<string> {
    const engine = this.capabilities.get("unbundle")?.includes("HG10GZ") ? "zlib" : "none";
    return toText(
      await readResponse(await this.unbundle(args, encodeChangegroupBundle(changegroup, compressor(engine)))),
    );
  }

  async upload(command: string, args: WireArguments, body: Upload): Promise<string> {
    return toText(await readResponse(await this.request(command, args, body)));
  }

  async download(
    command: string,
    args: WireArguments,
    read: (answer: SocketReader) => Promise<void>,
  ): Promise<void> {
    const answer = new SocketReader((await this.request(command, args)).body);
    await read(answer);
    // Only an answer that has been read to its end frees the connection for the next request.
    if ((await answer.peek()) !== undefined)
      throw new HgError("abort", `the answer to ${command} is too long`);
  }

  async close(): Promise<void> {
    this.client.close();
  }

  /** Servers want the length of a body before the body. */
  private async unbundle(args: WireArguments, bundle: Chunks): Promise<HttpResponse> {
    const spool = new Spool();
    try {
      await spool.writeAll(bundle);
      return await this.request("unbundle", args, spool);
    } finally {
      spool.close();
    }
  }

  /** Puts the arguments where the server takes them: in the body, in headers, or else in the query. */
  private prepare(
    command: string,
    args: WireArguments,
    data: HttpRequest["body"],
  ): HttpRequest & { query: string } {
    const form = encodeForm(args);
    const headerLimit = Number.parseInt(this.capabilities.get("httpheader") ?? "0", 10);
    const headers: [string, string][] = [];
    let [query, body] = [`cmd=${command}`, data];
    if (this.context.remoteHidden) query += "&access-hidden=1";
    if (form && this.capabilities.has("httppostargs")) {
      headers.push(["X-HgArgs-Post", String(form.length)]);
      body = {
        length: form.length + (data?.length ?? 0),
        read: () => concatenate([toBytes(form)], data?.read() ?? []),
      };
    } else if (headerLimit > 0) headers.push(...numberedHeaders("X-HgArg", form, headerLimit));
    else if (form) query += `&${form}`;
    if (this.capabilities.get("httpmediatype")?.includes("0.2tx") && this.capabilities.has("compression")) {
      headers.push(["X-HgProto-1", "0.1 0.2 comp=zstd,zlib,none,bzip2 partial-pull"]);
    }
    if (headers.length > 0) headers.push(["Vary", headers.map(([name]) => name).join(",")]);
    if (body) headers.push(["Content-Type", PLAIN_TYPE]);
    return { query, body, headers: { Accept: PLAIN_TYPE, ...Object.fromEntries(headers) } };
  }

  private async request(
    command: string,
    args: WireArguments,
    data?: HttpRequest["body"],
  ): Promise<HttpResponse> {
    const { ui } = this.context;
    ui.debug(`sending ${command} command\n`);
    const { query, ...request } = this.prepare(command, args, data);
    const response = await this.client.request({ ...this.base, query }, request);
    const [asked, answered] = [this.base, response.url].map((url) => withoutSecrets(url).replace(/\/+$/, ""));
    if (asked !== answered && !ui.quiet) ui.warn(`real URL is ${withoutSecrets(response.url)}\n`);
    this.base = { ...response.url, query: undefined };
    const { type = "no content-type" } = response;
    if (type === PLAIN_TYPE || type === FRAMED_TYPE) return response;
    const text = await readResponse(response);
    if (type.startsWith(ERROR_TYPE)) throw new HgError("remote", `remote error:\n${trimEnd(toText(text))}`);
    const address = withoutSecrets(this.base);
    const version = /^application\/mercurial-(.*)/.exec(type)?.[1];
    if (version) throw new HgError("abort", `'${address}' uses newer protocol ${version}`);
    const excerpt = `---%<--- (${type})\n${toText(text, 0, 1024)}\n---%<---\n`;
    throw new NotAServerError("abort", `'${address}' does not appear to be an hg repository:\n${excerpt}`);
  }
}
