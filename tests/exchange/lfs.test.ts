import { expect, test } from "vitest";
import { comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import { OPEN_TO_PUSHES, relayTo, runBeside, startMock, startServer } from "./servers.ts";

/** Without the user's cache, every blob has to come from the server. */
const HGRC = "[extensions]\nlfs =\n[experimental]\nlfs.disableusercache = True\n";

const SEED = `hg init served; hg init a; cd a; printf '[track]\\n** = size(">99")\\n' > .hglfs; seq 500 > big; hg commit -qAm one`;

comparisonTest.each([
  ["amalgam", "mercurial"],
  ["mercurial", "amalgam"],
] as const)("large files go from %s's client to %s's server and back", (client, server) => {
  const sandbox = new Sandbox(HGRC);
  sandbox.run(`${SEED}; hg move big renamed; hg commit -m two`, client);
  const url = startServer(sandbox, server, `-R served ${OPEN_TO_PUSHES}`);
  sandbox.run(`hg -R a push ${url}; hg clone ${url} b; cmp a/renamed b/renamed`, client);
  const other = `hg -R b verify -q; hg -R b status; hg -R b log -T '{lfs_files} {file_copies}\\n'; hg -R served debugrequires | grep lfs`;
  expect(sandbox.run(other, server)).toBe("big renamed renamed (big)\nbig \nlfs\n");
});

test("a relative cache starts from the hgrc that sets it", () => {
  const output = new Sandbox(
    "[extensions]\nlfs =\n",
  ).run(`${SEED}; printf '[lfs]\nusercache = ../../near\n' >> .hg/hgrc
    mkdir inner; cd inner; seq 600 > ../big; hg commit -qm two; cd ../..; find near -type f | wc -l`);
  expect(output.trim()).toBe("1");
});

test("a download is tried again, and a damaged one is never kept", async () => {
  const sandbox = new Sandbox(HGRC);
  sandbox.run(`${SEED}; hg clone -qU . ../b`);
  const url = startServer(sandbox, "amalgam", "-R a");
  const [relay, damage] = [relayTo(url), relayTo(url, (body) => body.reverse())];
  const answers: (typeof relay)[] = [(_, response) => response.writeHead(503).end(), damage, relay];
  const mock = await startMock((request, response) =>
    (request.method === "GET" ? answers.shift() : relay)?.(request, response),
  );
  const update = `hg -R b update -q --config paths.default=${mock.url}`;
  expect(await runBeside(sandbox, `${update}; find b -name big -o -path '*/lfs/*' -type f`)).toMatch(
    /^abort: corrupt remote lfs object.*\nabort: .*\n$/,
  );
  expect(await runBeside(sandbox, `${update}; cmp a/big b/big`)).toBe("");
});

test("an address that has expired is asked for again", async () => {
  const sandbox = new Sandbox(HGRC);
  sandbox.run(`${SEED}; hg clone -qU . ../b`);
  const relay = relayTo(startServer(sandbox, "amalgam", "-R a"));
  const methods: unknown[] = [];
  const mock = await startMock((request, response) =>
    methods.push(request.method) === 2 ? response.writeHead(403).end() : relay(request, response),
  );
  expect(
    await runBeside(sandbox, `hg -R b update -q --config paths.default=${mock.url}; cmp a/big b/big`),
  ).toBe("");
  expect(methods).toEqual(["POST", "GET", "POST", "GET"]);
});

test("a server takes no blob from a client that may not push", () => {
  const sandbox = new Sandbox(HGRC);
  sandbox.run(SEED);
  const { output } = sandbox.attempt(
    `hg -R a push -q ${startServer(sandbox, "amalgam", "-R served")}; find served -path '*lfs*'`,
  );
  expect(output).toMatch(/^abort: LFS HTTP Error 403.*\n$/);
});

test("a rebase keeps a large file large, and its backup restores", () => {
  const sandbox = new Sandbox(`${HGRC}[extensions]\nrebase =\n`);
  sandbox.run(
    `${SEED}; seq 600 > big; hg commit -m two; hg update -q 0; echo x > small; hg commit -qAm three`,
  );
  const output = sandbox.run(
    "cd a; hg rebase -qs 1 -d 2; hg unbundle -q .hg/strip-backup/*; hg verify -q; hg log -T '{desc}:{lfs_files} '",
  );
  expect(output).toBe("two:big two:big three: one:big ");
});
