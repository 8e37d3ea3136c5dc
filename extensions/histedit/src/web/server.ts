// The command's side of the page's server.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { type FromThread, httpThread, type Reply, type ThreadData, type ToThread } from "./http-thread.ts";
import { pageHtml } from "./page.ts";
import type { News } from "./protocol.ts";

export interface PageListener {
  /** Must not fail. */
  answer(name: string, request: Readonly<Record<string, unknown>>): Promise<Reply>;
  /** The number of open pages has changed. */
  watched(count: number): void;
}

const newSecret = () => randomBytes(24).toString("hex");

export class PageServer {
  private readonly secret = newSecret();
  private readonly launchToken = newSecret();
  private readonly thread: Worker;
  /** Rejects if the thread fails. */
  readonly exited: Promise<unknown>;

  constructor(news: News, listener: PageListener) {
    const workerData: ThreadData = {
      html: pageHtml(),
      secret: this.secret,
      launchToken: this.launchToken,
      news,
    };
    const options = { eval: true, workerData, execArgv: [], env: {}, stdout: true, stderr: true };
    this.thread = new Worker(`(${httpThread})(require)`, options);
    this.exited = once(this.thread, "exit");
    this.exited.catch(() => {});
    this.thread.on("message", async (message: FromThread) => {
      if (message.kind === "watchers") listener.watched(message.count);
      if (message.kind !== "call") return;
      this.send({
        kind: "reply",
        call: message.call,
        reply: await listener.answer(message.name, message.request),
      });
    });
  }

  /** The links to print and to hand to a browser. Their tokens are in the fragment, which a browser sends nowhere. */
  async links(): Promise<{ readonly lasting: string; readonly launch: string }> {
    const [{ host }] = await once(this.thread, "message");
    return { lasting: `http://${host}/#${this.secret}`, launch: `http://${host}/#${this.launchToken}` };
  }

  /** Reaches the page at once, even if the command does not yield. */
  publish(news: Partial<News>): void {
    this.send({ kind: "news", news });
  }

  async close(): Promise<void> {
    // The reply to the call that has ended the conversation is sent first.
    await new Promise(setImmediate);
    this.send({ kind: "close" });
    await this.exited;
  }

  private send(message: ToThread): void {
    this.thread.postMessage(message);
  }
}
