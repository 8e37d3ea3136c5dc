import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { expect, onTestFinished, test } from "vitest";
import { makeCertificate, runBeside } from "../exchange/servers.ts";
import { comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

function prepare() {
  const sandbox = new Sandbox(`[extensions]
patchbomb =
notify =
[email]
from = Zoë <zoe@example.com>
to = list@example.com
cc =
[smtp]
host = localhost
tls = starttls
username = zoe
password = sésame
`);
  makeCertificate(sandbox);
  return sandbox;
}

/** A server on loopback that takes mail only after TLS and a login, and keeps it as files, as a mail program would. */
async function startServer(sandbox, { refusedSubject = "\0", ...options } = {}) {
  const [logins, envelopes] = [[], []];
  const pem = readFileSync(join(sandbox.path, "server.pem"));
  const server = new SMTPServer({
    key: pem,
    cert: pem,
    disableReverseLookup: true,
    closeTimeout: 100,
    onAuth({ username, password }, { secure }, done) {
      logins.push({ username, secure });
      done(password === "sésame" ? null : new Error("wrong password"), { user: username });
    },
    onRcptTo: ({ address }, _, done) => done(address.startsWith("gone@") ? new Error("no such user") : null),
    async onData(stream, { envelope }, done) {
      const text = (await buffer(stream)).toString("latin1").replaceAll("\r\n", "\n");
      if (text.includes(refusedSubject)) return done(new Error("over quota"));
      writeFileSync(join(sandbox.path, `mail-${envelopes.length}`), text, "latin1");
      envelopes.push([envelope.mailFrom, ...envelope.rcptTo].map(({ address }) => address).join(" "));
      done();
    },
    ...options,
  });
  server.on("error", () => {});
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => new Promise((resolve) => server.close(resolve)));
  return { logins, envelopes, port: `--config smtp.port=${server.server.address().port}` };
}

const TRUST = "--config web.cacerts=$PWD/cert.pem";

comparisonTest("a series sent with TLS and a login imports into Mercurial with the same hashes", async () => {
  const sandbox = prepare();
  const hashes = sandbox.run(String.raw`hg init r; cd r
    printf 'dos\r\nlone\rend \n' > crlf; hg commit -qAm 'Line ends'
    printf 'zwölf\n' > utf8; hg commit -qAm 'Grüße aus 東京' -u 'Jörg <j@example.com>' -d '5 -3600'
    printf 'zw\366lf\n' > latin1; printf '%02000d' 0 > long; hg commit -qAm 'Other bytes'
    hg branch -q stable; hg mv utf8 moved; printf '\0\1' > binary; chmod +x crlf; hg add binary
    printf 'Traps\n\nFrom here on\n.\n..\nends' | hg commit -l -
    hg log -T '{node}\n'`);
  const { logins, envelopes, port } = await startServer(sandbox);
  const output = await runBeside(
    sandbox,
    `echo Hello > intro; hg -R r email ${port} ${TRUST} --git -r 0: -s Series --desc intro --bcc quiet@example.com`,
  );
  expect(output).toMatch(/sending \[PATCH 4 of 4\] Traps \.\.\.\n$/);
  expect(logins).toEqual([{ username: "zoe", secure: true }]);
  expect(envelopes).toEqual(Array(5).fill("zoe@example.com list@example.com quiet@example.com"));
  expect(sandbox.attempt("grep -l quiet@ mail-*").output).toBe("");
  const imported = "hg init $$; hg -R $$ import -q --exact mail-[1-4]; hg -R $$ log -T '{node}\\n'";
  expect(sandbox.run(imported, "mercurial7")).toBe(hashes);
  expect(sandbox.run(imported)).toBe(hashes);
});

test("nothing goes to a server that is not trusted, and a failure says what was sent", async () => {
  const sandbox = prepare();
  sandbox.run("hg init r; hg -R r debugbuilddag -n +3");
  const email = (server, words) => runBeside(sandbox, `hg -R r email ${server.port} -r 0: ${words}`);
  const server = await startServer(sandbox, { refusedSubject: "[PATCH 3 of 3]" });
  const plain = await startServer(sandbox, { disabledCommands: ["STARTTLS"] });

  expect(await email(server, "")).toContain("abort: error: certificate verify failed");
  expect(await email(server, `${TRUST} --config smtp.host=127.0.0.1`)).toContain(
    "certificate is for localhost",
  );
  expect(await email(plain, TRUST)).toMatch(/abort: SMTP: .*STARTTLS/);
  expect(await email(plain, `${TRUST} --config smtp.tls=smtps`)).toContain("abort: SMTP: TLS failed: ");
  expect(await email(server, `${TRUST} --config smtp.password=`)).toContain("abort: no password for zoe");
  expect([...server.logins, ...plain.logins]).toEqual([]);
  expect(await email(server, `${TRUST} --config smtp.password=x`)).toMatch(
    /abort: SMTP: .*535 wrong password/,
  );

  const output = await email(server, `${TRUST} -c gone@example.com`);
  expect(output).toContain(
    "warning: the mail server refused the recipient gone@example.com: 550 no such user",
  );
  expect(output).toContain(`only 2 of 3 messages were sent:
  sent:     [PATCH 1 of 3] r0
  sent:     [PATCH 2 of 3] r1
  not sent: [PATCH 3 of 3] r2
abort: SMTP: Message failed: 450 over quota
`);
  expect(server.envelopes).toHaveLength(2);
});

test("notify sends over smtps during a push, and a failure only warns", async () => {
  const sandbox = prepare();
  const { envelopes, port } = await startServer(sandbox, { secure: true });
  sandbox.run(`hg init r; hg -R r debugbuilddag -n +2; hg init s
    printf '[usersubs]\\nreader@example.com = */s\\n' > subscribers
    printf '[hooks]\\nincoming = python:hgext.notify.hook\\n[notify]\\ntest = no\\nsources = push\\ndomain = example.org\\nconfig = ../subscribers\\n' > s/.hg/hgrc`);
  const push = (words) => runBeside(sandbox, `hg -R r push s ${port} --config smtp.tls=smtps ${words}`);
  const pin = "--config hostsecurity.localhost:fingerprints=sha256:";
  const fingerprint = sandbox
    .run("openssl x509 -in cert.pem -noout -fingerprint -sha256 | cut -d= -f2")
    .trim();

  expect(await push(`-r 0 ${pin}00`)).toMatch(
    /incoming hook failed: certificate for localhost has unexpected/,
  );
  expect(await push(`${pin}${fingerprint}`)).toMatch(/notify: sending 1 subscribers 1 changes\n$/);
  expect(envelopes).toEqual(["debugbuilddag@example.org reader@example.com"]);
  expect(sandbox.run("hg -R s log -T '{rev}'; grep -c '^X-Hg-Notification' mail-0")).toBe("101\n");
});
