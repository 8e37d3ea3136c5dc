// The conversation with a mail server, through nodemailer. `smtp.ts` is the other side.
import type { Socket } from "node:net";
import { asBuffer } from "@amalgam/base/bytes";
import { HgError, isHgError } from "@amalgam/base/errors";
import { BlockingPort, type PortEnd } from "@amalgam/base/platform/blocking-port";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import { Config } from "@amalgam/config/config";
import { parseUrl } from "@amalgam/config/url";
import { tlsPolicy } from "@amalgam/exchange/http/tls";
import type SMTPConnection from "nodemailer/lib/smtp-connection";
import type { Answer, Connect, Request } from "./smtp-protocol.ts";

const QUIT_MILLISECONDS = 1000;

type Done<Result> = (error?: Error | null, result?: Result) => void;

class Conversation {
  readonly warnings: string[] = [];
  private connection: SMTPConnection | undefined;
  /** Fails the step that is under way. Between steps it is the next one that finds the connection closed. */
  private fail: (error: Error) => void = () => {};

  async take(request: Request): Promise<void> {
    if (request.step === "connect") return this.connect(request);
    const { connection } = this;
    if (!connection || connection.destroyed) {
      if (request.step === "quit") return;
      throw new HgError("remote", "the mail server closed the connection");
    }
    if (request.step === "login") {
      if (!connection.allowsAuth)
        throw new HgError("remote", "the mail server offers no login", { hint: "is smtp.tls set?" });
      await this.step((done) => connection.login({ user: request.user, pass: request.password }, done));
    } else if (request.step === "send") {
      const envelope = { from: request.envelope.from, to: [...request.envelope.to] };
      const info = await this.step<SMTPConnection.SentMessageInfo>((done) =>
        connection.send(envelope, asBuffer(request.message), done),
      );
      for (const { recipient, response } of info?.rejectedErrors ?? [])
        this.warnings.push(`warning: the mail server refused the recipient ${recipient}: ${response}\n`);
    } else {
      await new Promise((settle) => {
        setTimeout(settle, QUIT_MILLISECONDS);
        connection.once("end", settle).quit();
      });
    }
  }

  private step<Result>(start: (done: Done<Result>) => void): Promise<Result | undefined> {
    return new Promise((settle, fail) => {
      this.fail = fail;
      start((error, result) => (error ? fail(error) : settle(result)));
    });
  }

  private async connect({ server, settings, insecure, env, cwd }: Connect): Promise<void> {
    const net: typeof import("node:net") = require("node:net");
    const { TLSSocket }: typeof import("node:tls") = require("node:tls");
    const library: typeof import("nodemailer/lib/smtp-connection") = require("nodemailer/lib/smtp-connection");
    const { host, port, tls, localName } = server;
    const config = new Config();
    config.setAll(settings);
    const warn = (text: string | Uint8Array) => void this.warnings.push(String(text));
    const url = parseUrl(`smtp://${net.isIPv6(host) ? `[${host}]` : host}:${port}`);
    const ui = { env, cwd, warn, password: () => "" };
    const policy = tls === "none" ? undefined : tlsPolicy({ ui, config, insecure }, url, new Map());
    // nodemailer would ask the name servers itself, past the system's own ways to find a host.
    const socket = await this.step<Socket>((done) => {
      const opened = net.connect({ host, port }, () => done(null, opened)).once("error", done);
    }).catch((error) => {
      // A host with several addresses fails once for each.
      const first = error.errors?.[0] ?? error;
      const reason = isSystemError(first) ? reasonOf(first) : first.message;
      throw new HgError("remote", `cannot connect to the mail server ${host}, port ${port}: ${reason}`);
    });
    const connection = new library.default({
      connection: socket,
      host,
      port,
      name: localName,
      secure: tls === "smtps",
      requireTLS: tls === "starttls",
      ignoreTLS: tls === "none",
      tls: policy?.options,
    });
    connection.on("error", (error) => this.fail(error));
    connection.on("end", () =>
      setImmediate(this.fail, new HgError("remote", "the mail server closed the connection")),
    );
    await this.step((done) => connection.connect(done));
    // Only a greeting has been sent so far. No other step is taken without `this.connection`.
    const secured = connection._socket;
    if (policy && secured instanceof TLSSocket) policy.verify(secured);
    else if (policy) throw new HgError("security", `the connection to ${host} is not encrypted`);
    this.connection = connection;
  }
}

function failureOf(error: unknown): Answer["error"] {
  if (isHgError(error)) return { kind: error.kind, message: error.message, hint: error.hint };
  const { message } = error as Error;
  // OpenSSL wraps its reason in addresses and source files.
  const reason = /:SSL routines:[^:]*:([^:]+)/.exec(message)?.[1];
  if (!reason) return { kind: "remote", message: `SMTP: ${message.replace(/\s+/g, " ").trim()}` };
  return { kind: "remote", message: `SMTP: TLS failed: ${reason}`, hint: "check smtp.tls and smtp.port" };
}

export function serveSmtp(end: PortEnd): void {
  const port = new BlockingPort<Answer>(end);
  const conversation = new Conversation();
  const answer = (error?: Answer["error"]) => port.send({ warnings: conversation.warnings.splice(0), error });
  // The main thread would wait for ever for a thread that has died.
  process.on("uncaughtException", (error) => answer(failureOf(error)));
  end.port.on("message", (request: Request) =>
    conversation.take(request).then(
      () => answer(),
      (error) => answer(failureOf(error)),
    ),
  );
}
