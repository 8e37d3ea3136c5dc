import { describe, expect, test } from "vitest";
import { comparisonTest } from "../support/compare.ts";
import { type Program, Sandbox } from "../support/sandbox.ts";
import { configure, makeCertificate, OPEN_TO_PUSHES, sshStandIn, startServer } from "./servers.ts";

type Transport = "ssh" | "http" | "https";

const SEED = `
  hg init served
  printf '[phases]\\npublish = False\\n[hooks]\\nchangegroup = echo "received from $HG_SOURCE"\\n' > served/.hg/hgrc
  cd served
  echo one > a; printf '\\0\\377' > binary; hg commit -qAm one; hg phase --public .
  hg bookmark shared; hg move a b; hg commit -m two; hg bookmark --inactive`;

const STATE = "log -T '{node|short} {phase} {bookmarks}\\n'";

function serve(sandbox: Sandbox, server: Program, transport: Transport) {
  if (transport === "ssh") {
    configure(sandbox, sshStandIn(sandbox, server));
    return "ssh://test@example.com/served";
  }
  if (transport === "http") return startServer(sandbox, server, `-R served ${OPEN_TO_PUSHES}`);
  makeCertificate(sandbox);
  configure(sandbox, `[web]\ncacerts = ${sandbox.path}/cert.pem\n`);
  return startServer(sandbox, server, "-R served --config web.allow-push=* --certificate server.pem");
}

/** Clones, pushes and pulls, and gives all that the client printed. */
function exchange(client: Program, server: Program, transport: Transport) {
  // Mercurial 6.3 is to check both ends.
  const sandbox = new Sandbox("[format]\nuse-persistent-nodemap = no\n");
  sandbox.run(SEED);
  const url = serve(sandbox, server, transport);
  let output = sandbox.transcript(`hg clone -u shared ${url} copy`, client);
  sandbox.run("cd copy; echo three > c; hg commit -qAm three; hg bookmark --inactive mine; hg phase -p 1");
  output += sandbox.transcript("hg -R copy push -B mine", client);
  sandbox.run("cd served; hg update -q shared; echo four > d; hg commit -qAm four; hg phase -p 2");
  output += sandbox.transcript("hg -R copy pull", client);
  output += sandbox.run(`hg -R copy ${STATE}; hg -R served ${STATE}`);
  expect(
    sandbox.run(
      "hg -R copy verify -q; hg -R served verify -q; cat errors.log 2>/dev/null || true",
      "mercurial",
    ),
  ).toBe("");
  return output.replaceAll(url, "URL");
}

let expected: string | undefined;

/** Each as the client and as the server. */
const withUs = (...others: Program[]) =>
  others.flatMap((other): Program[][] => [
    ["amalgam", other],
    [other, "amalgam"],
  ]);

describe.each([
  ["ssh", withUs("mercurial7", "mercurial")],
  ["http", withUs("mercurial7")],
  ["https", withUs("mercurial7")],
] as const)("over %s", (transport, pairs) => {
  comparisonTest.each(pairs)("%s's client works with %s's server", (client, server) => {
    expected ??= exchange("mercurial7", "mercurial7", "ssh");
    expect(expected).toContain("remote: received from serve");
    expect(exchange(client, server, transport)).toBe(expected);
  });
});

describe.each([
  ["ssh", withUs("mercurial7")],
  ["http", withUs("mercurial")],
] as const)("over %s", (transport, pairs) => {
  comparisonTest.each(pairs)(
    "%s's client streams from %s's server, and pushes the first bundle format",
    (client, server) => {
      const sandbox = new Sandbox();
      sandbox.run(SEED);
      const url = serve(sandbox, server, transport);
      const legacy = "--config devel.legacy.exchange=bundle1";
      expect(sandbox.run(`hg clone --stream ${url} copy`, client)).toContain("streaming all changes");
      sandbox.run("cd copy; echo three > c; hg commit -qAm three");
      expect(sandbox.run(`hg -R copy push ${legacy}; hg clone -qU ${legacy} ${url} old`, client)).toContain(
        "remote: added 1 changesets",
      );
      const states = ["copy", "served", "old"].map((name) =>
        sandbox.run(`hg -R ${name} verify -q; hg -R ${name} ${STATE}`),
      );
      expect(new Set(states).size).toBe(1);
    },
  );
});

const WITH_MARKERS = `[experimental]
evolution = all
[extensions]
clonebundles =
[format]
use-persistent-nodemap = yes
`;

/** Markers both ways, a stream clone, hidden changesets and an inline clone bundle. */
function exchangeMarkers(client: Program, server: Program, transport: Transport) {
  const sandbox = new Sandbox(WITH_MARKERS);
  sandbox.run(`${SEED}; hg commit -q --amend -m again`);
  const url = serve(sandbox, server, transport);
  const state = (name: string) => `hg -R ${name} ${STATE} --hidden; hg -R ${name} debugobsolete | cut -c-81`;
  const lines = `hg clone --stream -U ${url} streamed | grep -v -e "files to" -e seconds; ${state("streamed")}
    hg clone -q ${url} copy; hg -R copy commit -q --amend -m mine; hg -R copy push; ${state("served")}
    hg -R streamed pull; ${state("streamed")}
    hg -R served log --hidden -r 1 -T '{node}' > hidden; hg -R copy pull --remote-hidden -r $(cat hidden) 2>&1 | grep -c 'filtered revision'
    printf '[experimental]\\nserver.allow-hidden-access = *\\n' >> served/.hg/hgrc
    hg -R copy pull --remote-hidden -r $(cat hidden); ${state("copy")}
    mkdir served/.hg/bundle-cache; hg -R served bundle -q --base null -r 0 served/.hg/bundle-cache/first.hg
    echo 'peer-bundle-cache://first.hg BUNDLESPEC=bzip2-v2' > served/.hg/clonebundles.manifest
    hg clone -U ${url} seeded; ${state("seeded")}`;
  // Mercurial's own HTTP server reads its settings only once.
  const [before, after] = lines.split(/(?<=served\/.hg\/hgrc\n)/);
  const first = sandbox.transcript(before, client);
  const again = serve(sandbox, server, transport);
  sandbox.run(`sed -i 's|${url}|${again}|' copy/.hg/hgrc`);
  const output = first + sandbox.transcript(after.replaceAll(url, again), client);
  expect(
    sandbox.transcript(
      "for name in streamed copy seeded served; do hg -R $name verify -q; done",
      "mercurial7",
    ),
  ).toMatch(/done\n$/);
  return output.replaceAll(url, "URL").replaceAll(again, "URL");
}

let expectedWithMarkers: string | undefined;

describe.each(["ssh", "http"] as const)("over %s", (transport) => {
  comparisonTest.each(withUs("mercurial7"))(
    "%s's client shares rewritten history with %s's server",
    (client, server) => {
      expectedWithMarkers ??= exchangeMarkers("mercurial7", "mercurial7", "ssh");
      expect(expectedWithMarkers).toMatch(/streaming all.*obsoleted 1.*finished applying clone bundle/s);
      expect(exchangeMarkers(client, server, transport)).toBe(expectedWithMarkers);
    },
  );
});

test("server.view and web.view keep drafts back, and a client cannot name a file that is not a listed bundle", async () => {
  const sandbox = new Sandbox(WITH_MARKERS);
  sandbox.run(
    `${SEED}; mkdir .hg/bundle-cache; touch .hg/clonebundles.manifest; echo private > .hg/bundle-cache/unlisted`,
  );
  const url = startServer(
    sandbox,
    "amalgam",
    "-R served --config server.view=immutable --config web.view=immutable",
  );
  expect(sandbox.run(`hg clone -qU ${url} copy; hg -R copy log -T '{desc} {bookmarks}'`)).toBe("one ");
  const get = async (target: string) => (await fetch(url + target)).text();
  expect(await get("json-log")).toMatch(/^(?!.*"two").*"one"/s);
  for (const path of ["unlisted", "../hgrc"])
    expect(await get(`?cmd=get_cached_bundle_inline&path=${path}`)).toBe(
      `clonebundle ${path} does not exist\n`,
    );
});
