// How soon `histedit --web` tells its page whether a plan would conflict.
import type { ChildProcess } from "node:child_process";
import { once } from "node:events";

export interface PreviewTimes {
  /** The first answer, which has to read everything. */
  readonly firstSeconds: number;
  readonly laterSeconds: readonly number[];
}

const LATER_PREVIEWS = 5;

/** Rewords the first changeset again and again, so that every step has to be merged each time. */
export async function timePreviews(server: ChildProcess): Promise<PreviewTimes> {
  const exited = once(server, "exit");
  try {
    const [printed] = await Promise.race([once(server.stdout ?? server, "data"), exited]);
    const [, origin, token] = /(http:\S+)\/#(\w+)/.exec(String(printed)) ?? [];
    if (!origin) throw new Error("histedit --web printed no address");
    const call = async (name: string, request: object, secret = "") => {
      const headers = { origin, "x-secret": secret };
      const response = await fetch(`${origin}/${name}`, {
        method: "POST",
        headers,
        body: JSON.stringify(request),
      });
      if (!response.ok) throw new Error(await response.text());
      return response.json();
    };
    const { secret } = await call("open", { token });
    const { rows } = await call("plan", {}, secret);
    const seconds: number[] = [];
    for (let turn = 0; turn <= LATER_PREVIEWS; turn++) {
      rows[0].edited = `Reworded ${turn}`;
      const started = performance.now();
      const { conflicts, changesets } = await call("preview", { rows }, secret);
      seconds.push((performance.now() - started) / 1000);
      if (conflicts.length > 0 || changesets !== rows.length) throw new Error("the preview is wrong");
    }
    await call("cancel", {}, secret);
    await exited;
    return { firstSeconds: seconds[0], laterSeconds: seconds.slice(1) };
  } finally {
    server.kill();
  }
}
