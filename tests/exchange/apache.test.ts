import { describe, expect } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { apacheTest, login, startApache } from "./apache.ts";
import { configure, makeCertificate, OPEN_TO_PUSHES, startServer } from "./servers.ts";

function served() {
  const sandbox = new Sandbox();
  sandbox.run("hg init a; cd a; touch f; hg commit -qAm one");
  const backend = startServer(sandbox, "amalgam", `-R a ${OPEN_TO_PUSHES}`).replace("localhost", "127.0.0.1");
  return {
    sandbox,
    backend,
    relay: `ProxyPass /a/ ${backend}`,
    output: (script: string) => sandbox.attempt(script).output,
    /** Clones, and pushes a changeset that is too large to be sent before the server can refuse it. */
    expectRoundTrip(url: string) {
      sandbox.run(
        `hg clone -q ${url} b; cd b; head -c 3000000 /dev/urandom > f; hg commit -m two; hg push -q ${url}`,
      );
      expect(sandbox.run("hg -R a log -T '{desc} '")).toBe("two one ");
    },
  };
}

function secured({ path }: Sandbox) {
  return `SSLEngine on\nSSLCertificateFile ${path}/server.pem`;
}

describe("behind Apache", () => {
  apacheTest("a digest login is asked for only at the push, and a wrong one is refused", async () => {
    const { relay, output, expectRoundTrip } = served();
    const { port, log } = await startApache(
      `${relay}\n<Location />\n<If "%{REQUEST_METHOD} == 'POST' || %{QUERY_STRING} == 'cmd=lookup'">\n${login("Digest")}\n</If>\n</Location>`,
    );
    const url = (user: string) => `http://${user}localhost:${port}/a/`;
    expectRoundTrip(url("me:secret@"));
    expect(log()).toMatch(/cmd=unbundle 401\n.*cmd=unbundle 200\n/);
    expect(output(`hg id ${url("me:wrong@")}`)).toBe("abort: authorization failed\n");
    expect(output(`hg id ${url("")}`)).toBe(`abort: http authorization required for ${url("")}\n`);
    const typed = (user: string) =>
      `printf '${user}\\nsecret\\n' | hg id ${url("")} --config ui.interactive=1`;
    expect(output(typed("me"))).toMatch(/realm: place\nuser: password: \w{12}\n$/);
    expect(output(typed("日本"))).toMatch(/abort: authorization failed\n$/);
  });

  apacheTest("cookies come from the file, and from the server for as long as the command runs", async () => {
    const { sandbox, relay, output, expectRoundTrip } = served();
    const { port } = await startApache(`${relay}\nHeader set Set-Cookie "visit=1; Path=/a"\n<Location />
      Require expr %{HTTP_COOKIE} =~ /key=k/ && (%{QUERY_STRING} == 'cmd=capabilities' || %{HTTP_COOKIE} =~ /visit=1/)
      </Location>`);
    const url = `http://localhost:${port}/a/`;
    expect(output(`hg id ${url}`)).toBe("abort: HTTP Error 403: Forbidden\n");
    sandbox.run(
      String.raw`printf '# Netscape HTTP Cookie File\nlocalhost.local\tFALSE\t/a\tFALSE\t\tkey\tk\n' > cookies`,
    );
    configure(sandbox, `[auth]\ncookiefile = ${sandbox.path}/cookies\n`);
    expectRoundTrip(url);
  });

  apacheTest("a client certificate is shown, and a key that cannot be used is named", async () => {
    const { sandbox, relay, output, expectRoundTrip } = served();
    makeCertificate(sandbox);
    const { path } = sandbox;
    sandbox.run(`openssl pkey -in key.pem -aes256 -passout pass:word -out locked.pem; echo junk > junk.pem
      mkdir trusted; cp cert.pem trusted; openssl rehash trusted`);
    const { port } = await startApache(
      `${relay}\n${secured(sandbox)}\nSSLCACertificateFile ${path}/cert.pem\nSSLVerifyClient require`,
    );
    const url = `https://localhost:${port}/a/`;
    expect(output(`hg id ${url}`)).toMatch(/^abort: error: certificate verify failed/);
    expect(output(`SSL_CERT_DIR=missing:trusted hg id ${url}`)).toMatch(
      /^abort: error: .*certificate required\n$/,
    );
    configure(
      sandbox,
      `[web]\ncacerts = ${path}/cert.pem\n[auth]\nx.prefix = localhost\nx.cert = ${path}/cert.pem\nx.key = ${path}/key.pem\n`,
    );
    expectRoundTrip(url);
    const withKey = (key: string, typed: string) =>
      output(`echo ${typed} | hg id ${url} --config auth.x.key=${key} --config ui.interactive=1`);
    expect(withKey("locked.pem", "word")).toMatch(/^passphrase for locked.pem: \w{12}\n$/);
    expect(withKey("locked.pem", "wrong")).toMatch(/abort: error: cannot use the certificate .*locked.pem: /);
    expect(withKey("junk.pem", "")).toMatch(/^abort: error: cannot use the certificate .*junk.pem: /);
  });

  apacheTest("a proxy with a login relays plain requests and tunnels secure ones", async () => {
    const { sandbox, backend, output, expectRoundTrip } = served();
    makeCertificate(sandbox);
    const secure = startServer(sandbox, "amalgam", "-R a --certificate server.pem");
    const { port, log } = await startApache(
      `ProxyRequests on\nAllowCONNECT ${new URL(secure).port}\n<Proxy *>\n${login("Basic")}\n</Proxy>`,
    );
    configure(sandbox, `[web]\ncacerts = cert.pem\n[http_proxy]\nhost = 127.0.0.1:${port}\n`);
    const id = output(`hg id ${backend}`);
    expect([id, log()]).toEqual([sandbox.run("hg -R a id -i"), ""]);
    configure(sandbox, "always = yes\n");
    expect(output(`hg id ${backend}`)).toBe("abort: HTTP Error 407: Proxy Authentication Required\n");
    expect(output(`hg id ${secure}`)).toContain("Tunnel connection failed: 407");
    configure(sandbox, "user = me\npasswd = secret\n");
    expect(output(`hg id ${secure} --config http.timeout=60`)).toBe(id);
    expectRoundTrip(backend);
    expect(log()).toMatch(/^CONNECT .* 200\n(.*\n)*POST .*cmd=unbundle 200$/m);
  });
});
