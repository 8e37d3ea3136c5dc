// The page's calls to the command.
import type { Calls, News, Refusal } from "../src/web/protocol.ts";

export class Refused extends Error {
  constructor(readonly refusal: Refusal) {
    super(refusal.message);
  }
}

export function refusalOf(error: unknown): Refusal {
  return error instanceof Refused ? error.refusal : { message: "the command does not answer" };
}

export class Connection {
  private secret = "";

  /** Leaves the lasting link in the address bar, so that a reload, the history and a copy all open the page. */
  async open(): Promise<void> {
    const trade = (token: string) => this.call("open", { token });
    const opened = await trade(location.hash.slice(1)).catch(() =>
      trade(localStorage.getItem("secret") ?? ""),
    );
    this.secret = opened.secret;
    history.replaceState(null, "", `/#${this.secret}`);
    try {
      localStorage.setItem("secret", this.secret);
    } catch {
      // Without storage, only the link that the browser was started with is spent.
    }
  }

  async call<Name extends keyof Calls>(
    name: Name,
    request: Calls[Name]["request"],
  ): Promise<Calls[Name]["reply"]> {
    return (await this.post(name, request)).json();
  }

  /** Returns when the command has ended. */
  async watch(hear: (news: Partial<News>) => void): Promise<void> {
    const reader = (await this.post("watch", {})).body?.pipeThrough(new TextDecoderStream()).getReader();
    let unfinished = "";
    for (let piece = await reader?.read(); piece && !piece.done; piece = await reader?.read()) {
      const lines = (unfinished + piece.value).split("\n");
      unfinished = lines.pop() ?? "";
      for (const line of lines) hear(JSON.parse(line));
    }
  }

  private async post(name: string, request: object): Promise<Response> {
    const headers = { "X-Secret": this.secret, Accept: "application/json" };
    const response = await fetch(`/${name}`, { method: "POST", headers, body: JSON.stringify(request) });
    if (!response.ok) throw new Refused(await response.json());
    return response;
  }
}
