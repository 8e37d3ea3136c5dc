import { createHash } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { configure, relayTo, runBeside, startMock, startServer } from "./servers.ts";

function served() {
  const sandbox = new Sandbox();
  const id = sandbox.run("hg init a; cd a; touch f; hg commit -qAm one; hg id -i");
  return { sandbox, id, relay: relayTo(startServer(sandbox, "amalgam", "-R a")) };
}

test("a digest login proves the password without sending it", async () => {
  const { sandbox, id, relay } = served();
  const md5 = (...parts: string[]) => createHash("md5").update(parts.join(":")).digest("hex");
  const seen: string[] = [];
  const { url } = await startMock((request, response) => {
    const header = request.headers.authorization ?? "";
    seen.push(header);
    const field = (name: string) => new RegExp(`\\b${name}="?([^",]*)`).exec(header)?.[1] ?? "";
    const session = ["fresh", field("nc"), field("cnonce"), "auth"];
    const proof = md5(md5("me", "place", "secret"), ...session, md5("GET", request.url ?? ""));
    if (field("response") === proof) return relay(request, response);
    response.writeHead(401, { "WWW-Authenticate": 'Digest realm="place", nonce="fresh", qop="auth"' }).end();
  });
  expect(await runBeside(sandbox, `hg id ${url.replace("//", "//me:secret@")}`)).toBe(id);
  expect(await runBeside(sandbox, `hg id ${url.replace("//", "//me:wrong@")}`)).toMatch(
    /^abort: authorization failed/,
  );
  expect(seen.join()).not.toContain("secret");
});

test("only the current cookies of the server's own host are sent", async () => {
  const { sandbox, id, relay } = served();
  const seen = new Set();
  const { url } = await startMock((request, response) => {
    seen.add(request.headers.cookie);
    relay(request, response);
  });
  configure(sandbox, "[auth]\ncookiefile = cookies\n");
  expect(await runBeside(sandbox, `hg id ${url}`)).toContain("continuing without cookies");
  const cookies = [
    "127.0.0.1 FALSE / FALSE 0 good 1",
    "127.0.0.1 FALSE / FALSE 5 old 2",
    "other FALSE / FALSE 0 far 3",
  ];
  sandbox.run(`printf '%s\\n' '${cookies.join("' '")}' | tr ' ' '\\t' > cookies`);
  expect(await runBeside(sandbox, `hg id ${url}`)).toBe(id);
  expect([...seen]).toEqual([undefined, "good=1"]);
});

test("replies may have long headers and bare line feeds, and http.timeout holds for every request", async () => {
  const sandbox = new Sandbox();
  const server = createServer((socket) =>
    socket
      .on("error", () => {})
      .on("data", (request) => {
        const body = request.includes("capabilities") ? "lookup" : `1 ${"a".repeat(40)}\n`;
        const headers = `Content-Type: application/mercurial-0.1\nContent-Length: ${body.length}\nX: ${"x".repeat(30_000)}`;
        if (!request.includes("/silent?cmd=lookup")) socket.write(`HTTP/1.1 200 OK\n${headers}\n\n${body}`);
      }),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  expect(await runBeside(sandbox, `hg id -i ${url}`)).toBe("aaaaaaaaaaaa\n");
  expect(await runBeside(sandbox, `hg id -i ${url}/silent --config http.timeout=0.5`)).toBe(
    "abort: error: timed out\n[100]\n",
  );
});
