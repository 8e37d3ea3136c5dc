// Sending answers, with the headers that keep a browser from running what a repository holds.
import type { IncomingMessage, ServerResponse } from "node:http";
import { toBytes } from "@amalgam/base/bytes";
import { sha1 } from "@amalgam/base/node-id";
import { percentEncode } from "@amalgam/base/percent-encoding";
import type { Config } from "@amalgam/config/config";
import type { Html } from "../markup/html.ts";
import type { Download } from "./views.ts";

export const TEXT_TYPE = "text/plain; charset=UTF-8";

const PAGE_POLICY =
  "default-src 'none'; style-src 'self'; img-src 'self' data:; form-action 'self'; base-uri 'none'; frame-ancestors 'self'";
const CONTENT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; sandbox";
const COMPRESSIBLE = /^text\/|json|xml/;
const SMALLEST_COMPRESSED = 1400;
const FAST_COMPRESSION = 3;

/** The plain form of the name, for clients that know no other, cannot hold every character. */
function dispositionOf({ name, disposition }: NonNullable<Download["file"]>): string {
  const plain = name.replace(/[^ -~]|["\\%/]/gu, "_");
  const exact = plain === name ? "" : `; filename*=UTF-8''${percentEncode(name, "")}`;
  const isBare = disposition === "attachment" && /^[\w.+-]+$/.test(plain);
  return `${disposition}; filename=${isBare ? plain : `"${plain}"`}${exact}`;
}

export class Reply {
  constructor(
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
    private readonly settings: Config,
  ) {
    response.setHeader("X-Content-Type-Options", "nosniff").setHeader("Referrer-Policy", "same-origin");
    response.setHeader("Cache-Control", "no-cache");
  }

  page(document: Html): Promise<void> {
    this.response.setHeader("Content-Security-Policy", this.configuredPolicy() ?? PAGE_POLICY);
    return this.send("text/html; charset=UTF-8", Buffer.from(document.source));
  }

  /** With `<` and `>` escaped, so that it can be pasted into a page. */
  json(data: unknown): Promise<void> {
    const text = JSON.stringify(data).replaceAll("<", "\\u003c").replaceAll(">", "\\u003e");
    return this.content({ type: "application/json", body: Buffer.from(`${text}\n`) });
  }

  text(text: string): Promise<void> {
    return this.content({ type: TEXT_TYPE, body: toBytes(text) });
  }

  async redirect(url: string): Promise<void> {
    this.response.writeHead(302, { Location: url, "Content-Length": 0 }).end();
  }

  /** For what never changes under its URL. */
  asset(type: string, text: string): Promise<void> {
    this.response.setHeader("Cache-Control", "public, max-age=31536000, immutable");
    return this.content({ type, body: Buffer.from(text) });
  }

  /** `web.csp` adds to our own policy here. It cannot loosen it. */
  async content({ type, file, body }: Download): Promise<void> {
    const { request, response } = this;
    response.setHeader("Content-Security-Policy", [this.configuredPolicy() ?? [], CONTENT_POLICY].flat());
    if (file) response.setHeader("Content-Disposition", dispositionOf(file));
    if (typeof body !== "function") return this.send(type, body);
    response.setHeader("Content-Type", type);
    if (request.method !== "HEAD") await body(response);
    response.end();
  }

  private configuredPolicy(): string | undefined {
    const { randomBytes }: typeof import("node:crypto") = require("node:crypto");
    const policy = this.settings.string("web", "csp")?.replace(/[^ -~]+/g, " ");
    return policy?.replaceAll("%nonce%", randomBytes(16).toString("base64url")) || undefined;
  }

  /** Names the body by its hash, and tells whether the client has it already. */
  private isUnchanged(body: Buffer): boolean {
    const { request, response, settings } = this;
    const hasNonce = settings.string("web", "csp")?.includes("%nonce%");
    if (response.statusCode !== 200 || !settings.boolean("web", "cache") || hasNonce) return false;
    const tag = `W/"${sha1(body).slice(0, 20)}"`;
    response.setHeader("ETag", tag);
    return request.headers["if-none-match"]?.includes(tag) ?? false;
  }

  private async send(type: string, body: Buffer): Promise<void> {
    const { gzip }: typeof import("node:zlib") = require("node:zlib");
    const { promisify }: typeof import("node:util") = require("node:util");
    const { request, response } = this;
    response.setHeader("Vary", "Accept-Encoding");
    if (this.isUnchanged(body)) return void response.writeHead(304).end();
    const takesGzip = /\bgzip\b(?!;\s*q=0(\.0*)?\s*(,|$))/.test(String(request.headers["accept-encoding"]));
    const compresses = takesGzip && body.length >= SMALLEST_COMPRESSED && COMPRESSIBLE.test(type);
    const sent = compresses ? await promisify(gzip)(body, { level: FAST_COMPRESSION }) : body;
    if (compresses) response.setHeader("Content-Encoding", "gzip");
    response.setHeader("Content-Type", type).setHeader("Content-Length", sent.length).end(sent);
  }
}
