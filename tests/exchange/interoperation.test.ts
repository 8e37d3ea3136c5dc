import { describe, expect } from "vitest";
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
  const sandbox = new Sandbox();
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

describe.each(["ssh", "http", "https"] as const)("over %s", (transport) => {
  comparisonTest.each([
    ["amalgam", "mercurial"],
    ["mercurial", "amalgam"],
  ] as const)("%s's client works with %s's server", (client, server) => {
    expected ??= exchange("mercurial", "mercurial", "ssh");
    expect(expected).toContain("remote: received from serve");
    expect(exchange(client, server, transport)).toBe(expected);
  });
});

describe.each(["ssh", "http"] as const)("over %s", (transport) => {
  comparisonTest.each([
    ["amalgam", "mercurial"],
    ["mercurial", "amalgam"],
  ] as const)(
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
