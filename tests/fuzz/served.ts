// A real `hg serve` on loopback, which is sent damaged requests byte for byte.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { AMALGAM } from "../support/programs.ts";

const STACK_TRACE = /.*\n +at .*/;
const PATIENCE_MILLISECONDS = 300;

export async function serveForFuzzing({ root, env }) {
  const settings = [
    "web.allow-push=*",
    "web.push_ssl=false",
    "web.allow-archive=gz",
    "web.accesslog=/dev/null",
  ];
  const args = [
    "serve",
    "-a",
    "127.0.0.1",
    "-p",
    "0",
    "--print-url",
    ...settings.map((item) => `--config=${item}`),
  ];
  const server = spawn(process.execPath, [AMALGAM, ...args], { cwd: root, env });
  process.on("exit", () => server.kill());
  let errors = "";
  server.stderr.on("data", (bytes) => {
    errors += bytes;
  });
  const { port } = new URL(String(await once(server.stdout, "data")));

  return {
    close: () => server.kill(),
    /** Gives what went wrong, if anything did. */
    async send(request: Buffer): Promise<string | undefined> {
      const socket = connect(Number(port), "127.0.0.1").on("error", () => {});
      // One that is cut short is waited for, as a slow client's would be.
      socket.setTimeout(PATIENCE_MILLISECONDS, () => socket.destroy());
      socket.resume().write(request);
      await new Promise((closed) => socket.once("close", closed));
      const status = await fetch(`http://127.0.0.1:${port}/?cmd=heads`).then(
        async (answer) => (await answer.text()) && answer.status,
        String,
      );
      const said = errors;
      errors = "";
      return STACK_TRACE.exec(said)?.[0] ?? (status === 200 ? undefined : `the next request got ${status}`);
    },
  };
}
