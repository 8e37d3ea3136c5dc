import { spawn } from "node:child_process";
import { once } from "node:events";
import { request } from "node:http";
import { expect, onTestFinished } from "vitest";
import { AMALGAM, Sandbox } from "../../support/sandbox.ts";
import { EXTENSIONS, SHELL_FUNCTIONS } from "../support.ts";

export const PATIENCE = { timeout: 60_000 };

/** Four changesets above a base. The first and the third change the same line. */
export const SHOP = `change a base; change b 'Add a basket'; change c '<img src=x> & debugging'
  change b 'Fix the basket'; change d 'Add the checkout'`;

export function repositoryWith(setup: string, hgrc = "") {
  const sandbox = new Sandbox(EXTENSIONS + hgrc);
  sandbox.run(`${SHELL_FUNCTIONS}\nhg init\n${setup}`);
  return sandbox;
}

/** Each changeset above the base, oldest first. */
export function history(sandbox: Sandbox, template = "{desc}: {files}") {
  return sandbox.run(`hg log -r '1:' -T '${template}\\n'`).trimEnd().split("\n");
}

export function post(address: URL, name: string, body, headers = {}) {
  return new Promise<{ status?: number; text: string }>((resolve, reject) => {
    const options = { method: "POST", agent: false, headers: { origin: address.origin, ...headers } };
    request(`${address.origin}/${name}`, options, async (response) =>
      resolve({ status: response.statusCode, text: (await response.toArray()).join("") }),
    )
      .on("error", reject)
      .end(JSON.stringify(body));
  });
}

/** Starts `hg histedit 1 --web`. */
export async function startEditor(sandbox: Sandbox, flags: string[] = [], env = {}) {
  const child = spawn(AMALGAM, ["histedit", "1", "--web", ...flags], {
    cwd: sandbox.path,
    env: { ...sandbox.env(), ...env },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const exitCode = once(child, "close").then(([code]) => code);
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const printed = (text: string) => expect.poll(() => output, PATIENCE).toContain(text);
  await printed("edit the plan at");
  const address = new URL(/http:\S+/.exec(output)[0]);
  /** Gives the reply, or the text of a refusal. */
  async function call(name: string, body = {}) {
    const { status, text } = await post(address, name, body, { "x-secret": address.hash.slice(1) });
    return status === 200 ? JSON.parse(text) : text;
  }
  return { child, exitCode, address, printed, call };
}
