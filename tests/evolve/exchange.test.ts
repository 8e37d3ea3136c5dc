import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { configure, OPEN_TO_PUSHES, startServer } from "../exchange/servers.ts";
import { Sandbox } from "../support/sandbox.ts";
import { EVOLVE_HGRC, evolveTest } from "./support.ts";

/** A history with merges whose parents are of all depths, and a marker on some of its changesets. */
const PAIR = `
  mark() { hg -R $1 debugobsolete -q $(printf %040d $2) $(hg -R $1 log -r $3 -T '{node}'); }
  hg init server; hg -R server debugbuilddag '+3:a +2:b <a +4:c /b +1 <a +1:d /c +2:e <b +3 /e +1:f <e +2 /f /9 +2 +250'
  hg -R server phase --public 9; for rev in 0 4 12 100 101; do mark server 1$rev $rev; done; hg clone -qU server client`;

/** Has ssh run the server's program here, and keep what it is sent and what it answers. */
function recordingSsh(sandbox: Sandbox, server: "amalgam" | "mercurial") {
  const script = `#!/bin/sh\ncd '${sandbox.path}'\ntee sent | PATH='${sandbox.env(server).PATH}' sh -c "$2" | tee answered\n`;
  writeFileSync(join(sandbox.path, "ssh"), script, { mode: 0o755 });
  configure(sandbox, `[ui]\nssh = ${join(sandbox.path, "ssh")}\n[paths]\nthere = ssh://localhost/server\n`);
  // Each marker names its user.
  return (file: string) => readFileSync(join(sandbox.path, file), "latin1").split("userTest").length - 1;
}

for (const [client, server] of [
  ["amalgam", "amalgam"],
  ["amalgam", "mercurial"],
  ["mercurial", "amalgam"],
] as const) {
  evolveTest(`only markers that differ travel between ${client} and a server of ${server}`, () => {
    const sandbox = new Sandbox(EVOLVE_HGRC);
    const markersIn = recordingSsh(sandbox, server);
    const exchange = () => {
      sandbox.run("hg -R client pull there", client);
      const pulled = markersIn("answered");
      sandbox.attempt("hg -R client push there", client);
      return [pulled, markersIn("sent")];
    };
    sandbox.run(PAIR);
    expect(exchange()).toEqual([0, 0]);
    // Evolve's own hashes show no sign of a lone marker unless it is at the end of its ranges.
    const [theirs, ours] = client === "amalgam" ? ["15", "1"] : ["tip", "tip^"];
    sandbox.run(`${PAIR.split("\n")[1]}\nmark server 2 ${theirs}; mark client 3 ${ours}`);
    expect(exchange()).toEqual([1, 1]);
    expect(sandbox.run("hg -R client debugobsolete | sort")).toBe(
      sandbox.run("hg -R server debugobsolete | sort"),
    );
  });
}

evolveTest("markers travel over HTTP, to and from servers with and without evolve", () => {
  const sandbox = new Sandbox(EVOLVE_HGRC);
  sandbox.run(
    "hg init one; cd one; touch a b; hg commit -qAm base a; hg commit -qAm a; hg amend -m b; cd ..; hg clone -q one two; hg clone -q one served",
  );
  const plain = "--config extensions.evolve=! --config experimental.evolution=all";
  for (const [round, [program, options]] of (
    [
      ["amalgam", ""],
      ["mercurial", ""],
      ["mercurial", plain],
    ] as const
  ).entries()) {
    const url = startServer(sandbox, program, `-R served ${OPEN_TO_PUSHES} ${options}`);
    sandbox.run(`hg -R one amend -m round${round}; hg -R one push ${url}`);
    expect(sandbox.run(`hg -R two pull -u ${url}`)).toContain(
      "\n1 new obsolescence markers\nobsoleted 1 changesets\n",
    );
    expect(sandbox.run(`hg -R two pull -q ${url}; hg -R two log -r 'children(0)' -T '{desc}'`)).toBe(
      `round${round}`,
    );
  }
});
