// The process that listens passes each request to a worker over a private socket, and the answer back. Each of
// the two tells the other what HTTP does not in one header.
import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { HttpRefusal } from "./access.ts";
import { type Front, type Logs, logAnswer, logFailure, sendFailure } from "./http-server.ts";
import type { Assignment, Errand, WorkerPool } from "./worker-pool.ts";

const OWN_HEADER = "x-amalgam-relay";
const OF_ONE_CONNECTION = /^(connection|keep-alive|expect|upgrade|x-amalgam-relay)$/i;
const TRANSFER =
  /[?&;]cmd=(getbundle|narrow_widen|changegroup|stream_out|unbundle|pushkey|archive|getlfile|putlfile)|\/archive\/|\/info\/lfs\/|\/lfs\/objects\//;
/** A worker that has grown to this many bytes is replaced. */
const LARGEST_WORKER = 500e6;

function errandOf({ url = "" }: IncomingMessage): Errand {
  return TRANSFER.test(url) ? "transfer" : /[?&;]cmd=/.test(url) ? "command" : "page";
}

function passedOn({ rawHeaders }: IncomingMessage, isDropped: (name: string) => boolean): string[] {
  return rawHeaders.filter((_, at) => !isDropped(rawHeaders[at - (at % 2)]));
}

async function connect({ ready }: Assignment): Promise<Socket> {
  const { createConnection }: typeof import("node:net") = require("node:net");
  const { once }: typeof import("node:events") = require("node:events");
  const socket = createConnection(await ready);
  await once(socket, "connect");
  return socket;
}

/** Sends the request, and gives the answer once it begins. */
function ask(socket: Socket, request: IncomingMessage): Promise<IncomingMessage> {
  const http: typeof import("node:http") = require("node:http");
  const { remoteAddress, localPort } = request.socket;
  const origin = { remoteAddress, localPort, ...("encrypted" in request.socket ? { encrypted: true } : {}) };
  const headers = passedOn(request, (name) => OF_ONE_CONNECTION.test(name));
  return new Promise((answered, failed) => {
    const question = http.request({
      createConnection: () => socket,
      method: request.method,
      path: request.url,
      headers: [...headers, "Connection", "keep-alive", OWN_HEADER, JSON.stringify(origin)],
    });
    question.maxHeadersCount = 0;
    request.pipe(question.once("response", answered).on("error", failed));
  });
}

class Relay {
  private assignment: Assignment | undefined;
  private socket: Socket | undefined;
  private withdraw: (() => void) | undefined;
  private isOver = false;

  constructor(
    private readonly pool: WorkerPool,
    private readonly request: IncomingMessage,
    private readonly response: ServerResponse,
  ) {
    // The answer to a request that waits behind another on its connection never closes.
    request.socket.once("close", this.end);
    response.once("close", this.end);
  }

  /** Undefined if the client has gone before a worker had room. */
  async answer(): Promise<IncomingMessage | undefined> {
    // A worker that cannot be reached has seen nothing of the request, so another may have it.
    this.socket = await this.reachWorker().catch((error) => {
      if (error instanceof HttpRefusal || this.isOver) throw error;
      this.assignment?.retire();
      this.release();
      return this.reachWorker();
    });
    if (this.isOver) return void this.socket.destroy();
    const answer = await ask(this.socket, this.request);
    if (Number(answer.headers[OWN_HEADER]) > LARGEST_WORKER) this.assignment?.retire();
    return answer;
  }

  send(answer: IncomingMessage): void {
    const headers = passedOn(
      answer,
      (name) => OF_ONE_CONNECTION.test(name) || /^transfer-encoding$/i.test(name),
    );
    this.response.writeHead(answer.statusCode ?? 500, answer.statusMessage, headers);
    answer.on("error", () => this.response.destroy()).once("end", () => this.release());
    answer.pipe(this.response);
  }

  get wasAbandoned(): boolean {
    return this.isOver;
  }

  release(): void {
    const { assignment } = this;
    this.assignment = undefined;
    this.socket?.destroy();
    if (this.socket) this.request.unpipe().resume();
    assignment?.release();
  }

  private readonly end = (): void => {
    this.isOver = true;
    this.request.socket.off("close", this.end);
    this.withdraw?.();
    this.release();
  };

  private async reachWorker(): Promise<Socket> {
    const assignment = await new Promise<Assignment>((take) => {
      this.withdraw = this.pool.request(errandOf(this.request), (given) => {
        this.assignment = given;
        take(given);
      });
    });
    return connect(assignment);
  }
}

/** Has the pool's workers answer every request. */
export function relayingTo(pool: WorkerPool, logs: Logs, { serverName }: Front): RequestListener {
  return async (request, response) => {
    const relay = new Relay(pool, request, response);
    try {
      const answer = await relay.answer();
      if (!answer) return;
      logAnswer(logs, request, answer.statusCode ?? 500);
      relay.send(answer);
    } catch (error) {
      relay.release();
      if (relay.wasAbandoned) return;
      logFailure(logs, request, error);
      if (serverName && !response.headersSent) response.setHeader("Server", serverName);
      await sendFailure(request, response, error instanceof HttpRefusal ? error : new Error());
      logAnswer(logs, request, response.statusCode);
    }
  };
}

/** In a worker, makes each request look as if it had come straight from its client. */
export function relayed(handle: RequestListener): RequestListener {
  return (request, response) => {
    for (const [name, value] of Object.entries(JSON.parse(String(request.headers[OWN_HEADER]))))
      Object.defineProperty(request.socket, name, { value });
    delete request.headers[OWN_HEADER];
    response.setHeader(OWN_HEADER, process.memoryUsage.rss());
    handle(request, response);
  };
}
