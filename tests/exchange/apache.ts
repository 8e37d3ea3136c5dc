// Apache in front of `hg serve`, as hosts set it up: logins, TLS and a forward proxy, all on loopback.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { chmodSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished, test, vi } from "vitest";

const APACHE = "/usr/sbin/apache2";
const MODULES =
  `mpm_event authn_core authn_file authz_core authz_user auth_basic auth_digest headers proxy proxy_http
  proxy_connect ssl`.split(/\s+/);

export const apacheTest = test.skipIf(!existsSync(APACHE) && !process.env.CI);

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Directives that let only `me`, whose password is `secret`, through. */
export function login(type: "Basic" | "Digest") {
  return `AuthType ${type}\nAuthName place\nAuthUserFile users.${type}\nRequire valid-user`;
}

/** Runs Apache with one site until the end of the test. Its log has a line `METHOD TARGET STATUS` for each request. */
export async function startApache(site: string) {
  const folder = mkdtempSync(join(tmpdir(), "amalgam-apache-"));
  // Started by root, it reads the users as another account.
  chmodSync(folder, 0o755);
  const port = await freePort();
  const files = {
    "users.Basic": `me:{SHA}${createHash("sha1").update("secret").digest("base64")}\n`,
    "users.Digest": `me:place:${createHash("md5").update("me:place:secret").digest("hex")}\n`,
    conf: `${MODULES.map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`).join("\n")}
      ServerName localhost\nListen 127.0.0.1:${port}\nUser #65534\nGroup #65534\nDefaultRuntimeDir .\nPidFile pid
      ErrorLog errors\nCustomLog access "%m %U%q %>s"\nStartServers 1\nThreadsPerChild 8\nMaxRequestWorkers 16\nMinSpareThreads 1\n${site}\n`,
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  // It signals its whole process group when it stops.
  const apache = spawn(APACHE, ["-d", folder, "-f", "conf", "-DFOREGROUND"], {
    stdio: "inherit",
    detached: true,
  });
  const ended = once(apache, "exit");
  onTestFinished(async () => {
    apache.kill();
    await ended;
    rmSync(folder, { recursive: true });
  });
  await vi.waitUntil(() => existsSync(join(folder, "pid")), { timeout: 30_000 });
  return { port, log: () => readFileSync(join(folder, "access"), "utf8") };
}
