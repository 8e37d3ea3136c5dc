import { readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import {
  configure,
  makeCertificate,
  OPEN_TO_PUSHES,
  relayTo,
  runBeside,
  sshStandIn,
  startMock,
  startServer,
} from "./servers.ts";

function seeded() {
  const sandbox = new Sandbox();
  sandbox.run("hg init a; echo 'the first line' > a/f; hg -R a commit -qAm one");
  return sandbox;
}

test("a damaged or cut bundle changes nothing", () => {
  const sandbox = seeded();
  sandbox.run("hg -R a bundle -qa -t none-v2 good.hg; hg init b");
  const good = readFileSync(join(sandbox.path, "good.hg"), "latin1");
  writeFileSync(join(sandbox.path, "damaged.hg"), good.replace("first", "worst"), "latin1");
  writeFileSync(join(sandbox.path, "cut.hg"), good.slice(0, good.indexOf("first")), "latin1");
  expect(sandbox.attempt("hg -R b unbundle damaged.hg").output).toContain(
    "abort: integrity check failed on data/f",
  );
  expect(sandbox.attempt("hg -R b unbundle cut.hg").output).toContain("abort: stream ended unexpectedly");
  expect(sandbox.run("hg -R b log; find b/.hg/store -name '*.i' -size +0")).toBe("");
});

test("a damaged or cut answer leaves no clone behind", async () => {
  const sandbox = seeded();
  const url = startServer(sandbox, "amalgam", "-R a --config server.compressionengines=none");
  const tamper = async (change: (text: string) => string, options = "") => {
    const mock = await startMock(
      relayTo(url, (body, target) =>
        target.includes("getbundle") ? Buffer.from(change(body.toString("latin1")), "latin1") : body,
      ),
    );
    return runBeside(sandbox, `hg clone -q ${options} ${mock.url} b; test -e b`);
  };
  expect(await tamper((text) => text.slice(0, -30))).toMatch(/stream ended unexpectedly.*\n\[1\]/);
  expect(await tamper((text) => text.replace("first", "worst"), "--stream")).toMatch(
    /integrity check failed.*\n\[1\]/,
  );
  expect(await tamper((text) => text.replace("data/f.i", "../hgrc\n"), "--stream")).toMatch(
    /unexpected file.*\n\[1\]/,
  );
});

test("a location never reaches ssh as an option, nor the remote shell as code", () => {
  const sandbox = seeded();
  configure(sandbox, sshStandIn(sandbox, "amalgam"));
  expect(sandbox.attempt("hg clone ssh://-oOption/a b").output).toContain("potentially unsafe url");
  expect(sandbox.attempt("hg clone ssh://test@-oOption/a b").output).toContain("illegal ssh hostname");
  expect(sandbox.attempt("hg clone 'ssh://example.com/a;touch%20marker' b; ls").output).not.toMatch(
    /^marker$/m,
  );
  expect(sandbox.attempt("hg -R a serve --stdio --config ui.verbose=1 </dev/null").output).toContain(
    "potentially unsafe",
  );
});

test("a login stays with its server, and out of the output and the clone", async () => {
  const sandbox = seeded();
  const relay = relayTo(startServer(sandbox, "amalgam", "-R a"));
  const seenElsewhere: unknown[] = [];
  const elsewhere = await startMock((request, response) => {
    seenElsewhere.push(request.headers.authorization);
    response.writeHead(401, { "WWW-Authenticate": 'Basic realm="other"' }).end();
  });
  const guarded = await startMock((request, response) => {
    if (request.headers.authorization !== `Basic ${btoa("test:secret")}`)
      response.writeHead(401, { "WWW-Authenticate": 'Basic realm="hg"' }).end();
    else if (request.url?.startsWith("/moved")) response.writeHead(302, { Location: elsewhere.url }).end();
    else relay(request, response);
  });
  const url = guarded.url.replace("//", "//test:secret@");
  const output = await runBeside(
    sandbox,
    `hg clone --debug ${url} b; cat b/.hg/hgrc; hg -R b pull ${url}moved`,
  );
  expect(output).toContain("added 1 changesets");
  expect(output).toContain(`abort: http authorization required for ${elsewhere.url}`);
  expect(output).not.toContain("secret");
  expect(seenElsewhere).toEqual([undefined]);
  const auth = `--config auth.a.prefix=${guarded.url} --config auth.a.username=test --config auth.a.password`;
  expect(await runBeside(sandbox, `hg -R b pull -q ${auth}=secret; hg -R b pull -q ${auth}=wrong`)).toBe(
    "abort: authorization failed\n[255]\n",
  );
});

test("a certificate must be trusted, pinned or waived, and a proxy only tunnels", async () => {
  const sandbox = seeded();
  makeCertificate(sandbox);
  const url = startServer(sandbox, "amalgam", "-R a --certificate server.pem");
  const ask = (options: string, location = url) =>
    runBeside(sandbox, `hg -R a incoming -q ${options} ${location}`);
  expect(await ask("")).toContain("certificate verify failed");
  expect(await ask("--config web.cacerts=cert.pem", url.replace("localhost", "127.0.0.1"))).toContain(
    "certificate is for localhost",
  );
  const pin = "--config hostsecurity.localhost:fingerprints=sha256";
  const [, fingerprint] = /unexpected fingerprint sha256:(\S+)/.exec(await ask(`${pin}:00`)) ?? [];
  expect(await ask(`${pin}:${fingerprint}`)).toBe("[1]\n");
  const tunnels: unknown[] = [];
  const proxy = await startMock(() => {});
  proxy.server.on("connect", (request, socket) => {
    tunnels.push(request.url);
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    socket
      .on("error", () => {})
      .pipe(connect(Number(new URL(url).port), "127.0.0.1").on("error", () => {}))
      .pipe(socket);
  });
  expect(await ask(`--insecure --config http_proxy.always=1 --config http_proxy.host=${proxy.url}`)).toMatch(
    /^warning: connection security.*\n\[1\]\n$/,
  );
  expect(tunnels).toEqual([new URL(url).host]);
});

test("pushing is off until it is configured, and secret changesets are not served", () => {
  const sandbox = seeded();
  const secret = sandbox
    .run(
      "hg clone -q a b; echo 2 > b/f; hg -R b commit -m two; echo 3 > a/f; hg -R a commit -sm hidden; hg -R a id -i --debug",
    )
    .trim()
    .slice(-40);
  const push = (options: string) =>
    sandbox.attempt(`hg -R b push -q ${startServer(sandbox, "amalgam", `-R a ${options}`)}`).output;
  expect(push("--config web.allow-push=*")).toBe("abort: HTTP Error 403: ssl required\n");
  expect(push(`${OPEN_TO_PUSHES} --config web.deny_push=*`)).toBe("abort: authorization failed\n");
  const url = startServer(sandbox, "amalgam", "-R a --config web.push_ssl=false");
  expect(sandbox.attempt(`hg -R b push -q ${url}`).output).toBe("abort: authorization failed\n");
  expect(sandbox.attempt(`hg debuggetbundle ${url} out.hg -H ${secret}`).output).toContain(
    "unknown revision",
  );
});

test("a push that loses a race is refused whole", () => {
  const sandbox = seeded();
  sandbox.run(
    "hg clone -q a b; hg clone -q a c; echo b > b/f; hg -R b commit -m b; echo c > c/f; hg -R c commit -m c",
  );
  const url = startServer(sandbox, "amalgam", `-R a ${OPEN_TO_PUSHES}`);
  const { output } = sandbox.attempt(`hg -R b push ${url} --config 'hooks.preoutgoing=hg -R ../c push -q'`);
  expect(output).toContain("remote repository changed while pushing");
  expect(sandbox.run("hg -R a log -T '{desc} '")).toBe("c one ");
});

test("a client that stalls in the middle of a push holds up nobody", async () => {
  const sandbox = seeded();
  const url = startServer(sandbox, "amalgam", `-R a ${OPEN_TO_PUSHES}`);
  const stalled = connect(Number(new URL(url).port), "127.0.0.1");
  await new Promise((resolve) =>
    stalled.write(
      "POST /?cmd=unbundle&heads=666f726365 HTTP/1.1\r\nContent-Length: 999\r\n\r\nHG20",
      resolve,
    ),
  );
  const output = await runBeside(
    sandbox,
    `hg clone -q ${url} b; echo 2 > b/f; hg -R b commit -m two; hg -R b push`,
  );
  stalled.destroy();
  expect(output).toContain("remote: added 1 changesets");
});

test("a plain web server's files serve as a repository, and as a clone bundle", async () => {
  const sandbox = seeded();
  const files = await startMock(({ url = "" }, response) => {
    try {
      response.end(readFileSync(join(sandbox.path, decodeURIComponent(url))));
    } catch {
      response.writeHead(404).end();
    }
  });
  expect(await runBeside(sandbox, `hg clone -q static-${files.url}a b; cat b/f`)).toBe("the first line\n");
  sandbox.run(
    `hg -R a bundle -qa seed.hg; echo '${files.url}seed.hg BUNDLESPEC=bzip2-v2' > a/.hg/clonebundles.manifest; echo 2 > a/f; hg -R a commit -m two`,
  );
  const url = startServer(sandbox, "amalgam", "-R a --config extensions.clonebundles=");
  expect(await runBeside(sandbox, `hg clone ${url} c`)).toMatch(
    /finished applying clone bundle\nsearching for changes\n.*added 1 changesets/s,
  );
});
