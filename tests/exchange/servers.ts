import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer, type RequestListener, request } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { setTimeout as pause } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { hasEnded } from "../../packages/base/src/platform/machine.ts";
import type { Program, Sandbox } from "../support/sandbox.ts";

export const OPEN_TO_PUSHES = "--config web.allow-push=* --config web.push_ssl=false";

/** Returns once it has ended, which ours does after its workers. */
export async function stopServer(pid: number) {
  for (let turn = 0; !hasEnded(pid); turn++) {
    // A second signal ends one that is still waiting for a client.
    if (turn % 200 === 0) process.kill(pid);
    await pause(10);
  }
}

/** Starts `hg serve` on loopback until the end of the test, and gives its URL. */
export function startServer(sandbox: Sandbox, program: Program, options: string) {
  const pidFile = join(sandbox.path, `server-${Math.random().toString(36).slice(2)}.pid`);
  const output = sandbox.run(
    `hg serve -d -a 127.0.0.1 -p 0 --print-url --pid-file ${pidFile} -E errors.log ${options}`,
    program,
  );
  const pid = Number(readFileSync(pidFile, "utf8"));
  onTestFinished(() => stopServer(pid));
  const scheme = options.includes("--certificate") ? "https" : "http";
  return `${scheme}://localhost:${/:(\d+)\//.exec(output)?.[1]}/`;
}

/** Writes `cert.pem`, a certificate for localhost, and `server.pem`, which has its key too. */
export function makeCertificate(sandbox: Sandbox) {
  sandbox.run(`
    openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=localhost \\
      -addext subjectAltName=DNS:localhost -keyout key.pem -out cert.pem
    cat cert.pem key.pem > server.pem`);
}

/** A stand-in for ssh that runs the command here, with one program as `hg`. Gives the setting for hgrc. */
export function sshStandIn(sandbox: Sandbox, server: Program) {
  const script = `#!/bin/sh\ncd '${sandbox.path}'\nPATH='${sandbox.env(server).PATH}' SSH_CLIENT='127.0.0.1 1 2' exec sh -c "$2"\n`;
  writeFileSync(join(sandbox.path, "ssh"), script, { mode: 0o755 });
  return `[ui]\nssh = ${join(sandbox.path, "ssh")}\n`;
}

export function configure(sandbox: Sandbox, settings: string) {
  writeFileSync(sandbox.env().HGRCPATH, settings, { flag: "a" });
}

/** An HTTP server inside the test's process. Commands that use it must be run with `runBeside`. */
export async function startMock(listener: RequestListener) {
  const server = createServer(listener);
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/` };
}

/** Like `Sandbox.attempt`, and lets this process answer requests meanwhile. */
export function runBeside(sandbox: Sandbox, script: string) {
  return new Promise<string>((resolve) => {
    const options = { cwd: sandbox.path, env: sandbox.env() };
    execFile("sh", ["-c", `exec 2>&1\n${script} || echo "[$?]"`], options, (_, output) => resolve(output));
  });
}

/** Passes a request on to another server, with a chance to change the answer's body. */
export function relayTo(url: string, change = (body: Buffer, _target: string) => body): RequestListener {
  return (incoming, response) => {
    const { pathname, search } = new URL(incoming.url ?? "", url);
    const options = { method: incoming.method, headers: incoming.headers };
    const relayed = request(new URL(pathname + search, url), options, async (answer) => {
      const body = change(await buffer(answer), search);
      response
        .writeHead(answer.statusCode ?? 500, { "Content-Type": answer.headers["content-type"] })
        .end(body);
    });
    incoming.pipe(relayed);
  };
}
