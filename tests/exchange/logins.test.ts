import { createHash } from "node:crypto";
import { expect, test } from "vitest";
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
