import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, test, vi } from "vitest";
import { freePort } from "../exchange/apache.ts";
import { startMock } from "../exchange/servers.ts";
import { Sandbox } from "../support/sandbox.ts";
import { hasHgGit } from "./round-trip.ts";

const SSHD = "/usr/sbin/sshd";

export const gitTest = test.skipIf(!hasHgGit && !process.env.CI);
export const sshdTest = test.skipIf(!existsSync(SSHD) && !process.env.CI);

/**
 * `change FILE TEXT` commits with hg, and `upstream BRANCH FILE TEXT` has someone else push a commit to `origin.git`.
 * `heads` lists the branches there.
 */
export const PRELUDE = String.raw`
export GIT_AUTHOR_DATE='1000000000 +0100' GIT_COMMITTER_DATE='1000000000 +0100' ROOT=$PWD
change() { echo "$2" > "$1"; hg commit -qAm "$2"; }
upstream() (cd "$ROOT/other" && git fetch -qp && { git checkout -qB $1 origin/$1 2>/dev/null || git checkout -qB $1; } && echo "$3" > $2 && git add . && git commit -qm "$3" && git push -q origin $1)
heads() { git -C "$ROOT/origin.git" for-each-ref --format='%(refname:short) %(subject)' "$@"; }
graph() { hg log -G -T '{desc} {phase} [{bookmarks}] {join(tags, " ")}\n' "$@"; }
`;

/** It has `origin.git`, with one commit on main, and Git's clone of that in `other`. */
export function gitSandbox(hgrc = "") {
  const sandbox = new Sandbox(`[extensions]\nhggit =\nrebase =\n${hgrc}`);
  const settings = "[user]\nname = Other\nemail = other@example.org\n[init]\ndefaultBranch = main\n";
  writeFileSync(join(sandbox.env().HOME, ".gitconfig"), settings);
  sandbox.run(
    `${PRELUDE} git init -q --bare origin.git; git clone -q origin.git other; upstream main a first`,
  );
  return sandbox;
}

/** Runs the lines that start with `$ ` after the prelude, and expects the others as their output. */
export function expectTranscript(sandbox: Sandbox, indented: string) {
  const expected = `$ . ./prelude${indented.replace(/^ {4}/gm, "")}\n`;
  writeFileSync(join(sandbox.path, "prelude"), PRELUDE);
  expect(sandbox.transcript(expected.match(/(?<=^\$ ).*/gm)?.join("\n") ?? "")).toBe(expected);
}

async function startListening(sandbox: Sandbox, port: number, [program, ...args]: readonly string[]) {
  const server = spawn(program, args, { env: sandbox.env(), stdio: "ignore" });
  const ended = once(server, "exit");
  onTestFinished(async () => {
    server.kill();
    await ended;
  });
  await vi.waitFor(async () => {
    const socket = connect(port, "127.0.0.1");
    await once(socket, "connect").finally(() => socket.destroy());
  }, 30_000);
}

export async function startGitDaemon(sandbox: Sandbox) {
  const port = await freePort();
  const options = ["--listen=127.0.0.1", `--port=${port}`, "--export-all", "--enable=receive-pack"];
  await startListening(sandbox, port, ["git", "daemon", ...options, `--base-path=${sandbox.path}`]);
  return `git://127.0.0.1:${port}/origin.git`;
}

/** Gives the ssh command by which the host `forge` is this server. */
export async function startSshd(sandbox: Sandbox) {
  const [port, { path }] = [await freePort(), sandbox];
  // Started by root, it needs the empty folder that its service would make.
  if (process.getuid?.() === 0) mkdirSync("/run/sshd", { recursive: true, mode: 0o755 });
  sandbox.run(`
    for key in host user; do ssh-keygen -q -t ed25519 -N '' -f $key.key; done
    echo "[127.0.0.1]:${port} $(cat host.key.pub)" > known_hosts`);
  const server = `ListenAddress 127.0.0.1:${port}\nHostKey ${path}/host.key\nAuthorizedKeysFile ${path}/user.key.pub
    PidFile none\nStrictModes no\nPasswordAuthentication no\nKbdInteractiveAuthentication no\nKexAlgorithms curve25519-sha256\n`;
  const client = `Host forge\nHostName 127.0.0.1\nPort ${port}\nIdentityFile ${path}/user.key\nIdentitiesOnly yes
    UserKnownHostsFile ${path}/known_hosts\nBatchMode yes\n`;
  writeFileSync(join(path, "sshd_config"), server);
  writeFileSync(join(path, "ssh_config"), client);
  await startListening(sandbox, port, [SSHD, "-D", "-f", join(path, "sshd_config")]);
  return `ssh -F ${path}/ssh_config`;
}

/** `git http-backend`, for `me` with the password `secret` alone. */
export async function startHttpBackend(sandbox: Sandbox) {
  const { url } = await startMock(async (request, response) => {
    const body = await buffer(request);
    if (request.headers.authorization !== `Basic ${btoa("me:secret")}`) {
      response.writeHead(401, { "WWW-Authenticate": 'Basic realm="git"' }).end();
      return;
    }
    const { pathname, search } = new URL(request.url ?? "", "http://127.0.0.1");
    const env = {
      ...sandbox.env(),
      GIT_PROJECT_ROOT: sandbox.path,
      GIT_HTTP_EXPORT_ALL: "1",
      REMOTE_USER: "me",
      REQUEST_METHOD: request.method,
      PATH_INFO: pathname,
      QUERY_STRING: search.slice(1),
      CONTENT_TYPE: request.headers["content-type"],
      HTTP_CONTENT_ENCODING: request.headers["content-encoding"],
      HTTP_GIT_PROTOCOL: String(request.headers["git-protocol"] ?? ""),
    };
    const backend = execFile("git", ["http-backend"], { env, encoding: "buffer" }, (_, output) => {
      const end = output.indexOf("\r\n\r\n");
      const headers = output
        .toString("latin1", 0, end)
        .split("\r\n")
        .map((line) => line.split(": "));
      const { Status = "200", ...rest } = Object.fromEntries(headers);
      response.writeHead(Number.parseInt(Status, 10), rest).end(output.subarray(end + 4));
    });
    backend.stdin?.on("error", () => {}).end(body);
  });
  return `${url}origin.git`;
}
