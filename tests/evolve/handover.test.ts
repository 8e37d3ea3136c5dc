import { expect } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { EVOLVE_HGRC, EVOLVE_SHORTHANDS, evolveTest } from "./support.ts";

const SCENES = {
  orphans: {
    setup: "add a b c d e; hg update -q 1; echo other > d; hg amend -qA",
    command: "evolve",
    options: "",
  },
  rivals: {
    setup: "add a b; echo one > b; hg amend; rival 1; echo two > b; echo n > n; diverge amend -qA",
    command: "evolve",
    options: "--content-divergent",
  },
  published: {
    setup:
      "add a; change a b; hg update -q 0; change a c; hg pick -q -t :other 1; echo z > a; hg amend; hg phase -p --hidden 1",
    command: "evolve",
    options: "--phase-divergent",
  },
  pick: { setup: "add a b; hg update -q 0; change b other", command: "pick", options: "1" },
  fixup: { setup: "add a b; change b later; echo fixed > b", command: "fixup", options: "1" },
};

const OUTCOME = "hg log -G -T '{node|short} {instabilities} {files}\\n'; hg status -mard; hg verify -q";

for (const [name, { setup, command, options }] of Object.entries(SCENES)) {
  evolveTest(`either program finishes or aborts what the other has stopped: ${name}`, () => {
    const sandbox = new Sandbox(EVOLVE_HGRC);
    sandbox.run(`${EVOLVE_SHORTHANDS}\nhg init start; cd start; ${setup}`);
    const before = sandbox.run(`cd start; ${OUTCOME}`);
    const finished = (["amalgam", "mercurial"] as const).map((starter) => {
      const finisher = starter === "amalgam" ? "mercurial" : "amalgam";
      sandbox.run(`cp -R start ${starter}; cd ${starter}; ! hg ${command} ${options}`, starter);
      sandbox.run(`cp -R ${starter} aborted; cd ${starter}; hg resolve --hidden --all --tool :other`);
      sandbox.run(`hg -R aborted ${command} --abort; cd ${starter}; hg ${command} --continue`, finisher);
      expect(sandbox.run(`cd aborted; ${OUTCOME}; cd ..; rm -r aborted`)).toBe(before);
      return sandbox.run(`cd ${starter}; ${OUTCOME}`);
    });
    expect(finished[0]).not.toBe(before);
    expect(finished[0]).toBe(finished[1]);
  });
}
