// Partial clones are edited, rewritten and pushed back. The hashes must be those of Mercurial in a full clone.
import { expect } from "vitest";
import { configure, OPEN_TO_PUSHES, sshStandIn, startServer } from "../exchange/servers.ts";
import { comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import { EXTENSIONS, FUNCTIONS, history } from "./support.ts";

const WORK = `
  hg up -q mine; put in/sub/c; hg ci -qm one; put in/new; hg ci -qAm two
  hg rebase -q -s 'desc(both)' -d theirs; AFTER_REBASE
  hg log -r 'desc(both)' -T 'pick {node}\\n' > ../plan; hg log -r 'desc(two)' -T 'pick {node}\\n' >> ../plan
  hg log -r 'desc(mine)' -T 'pick {node}\\n' >> ../plan; hg log -r 'desc(one)' -T 'roll {node}\\n' >> ../plan
  hg histedit -q -r 'desc(both)' --commands ../plan; put in/b; hg ci -q --amend -m amended
  hg push -qf; hg verify -q; hg status`;

/** Both ways, and back to the rebased state. */
const UNDO = `hashes > ../rebased; hg undo -q; hg log -r 'p1(desc(both))' -T '{desc}\\n' | grep -qx base
  hg redo -q; hashes | cmp - ../rebased`;

const CLONES = { narrow: "--narrow --include in", sparse: "--include in" };

for (const hasTrees of [false, true]) {
  comparisonTest(
    `partial clones push back Mercurial's hashes, ${hasTrees ? "with" : "without"} tree manifests`,
    () => {
      const sandbox = new Sandbox(EXTENSIONS);
      const expected = sandbox.run(
        `${FUNCTIONS} ${history("origin", hasTrees)} cp -r origin expected; hg clone -q expected full; cd full
      ${WORK.replace("AFTER_REBASE", "")}; hashes -R ../expected`,
        "mercurial7",
      );
      for (const [index, server] of (["mercurial7", "amalgam"] as const).entries()) {
        configure(sandbox, sshStandIn(sandbox, server));
        for (const [kind, flags] of Object.entries(CLONES)) {
          if (hasTrees && kind === "sparse") continue;
          const name = `${kind}-${server}`;
          sandbox.run(`cp -r origin ${name}`);
          // Over the two formats, narrow clones reach each server in both ways.
          const usesHttp = (hasTrees !== (index === 0)) === (kind === "narrow");
          const url = usesHttp
            ? startServer(sandbox, server, `-R ${name} ${OPEN_TO_PUSHES}`)
            : `ssh://host/${name}`;
          const files = sandbox.run(`${FUNCTIONS} hg clone -q ${flags} ${url} ${name}-clone; cd ${name}-clone
          printf '[extensions]\\nundo =\\n' >> .hg/hgrc; ${WORK.replace("AFTER_REBASE", UNDO)}; files`);
          expect(files).toBe(
            `${kind === "sparse" ? "./.hgignore " : ""}./in/a ./in/b ./in/copy ./in/new ./in/sub/c\n`,
          );
          if (kind === "narrow") {
            const widened = sandbox.run(`cd ${name}-clone; hg tracked -q --addinclude out; cat out/d`);
            expect(widened).toBe("out/d 0\nout/d 1\n");
          }
          const seen = `${FUNCTIONS} hg -R ${name} verify -q;  hashes -R ${name}`;
          expect(sandbox.run(seen, "mercurial7"), name).toBe(expected);
        }
      }
    },
  );
}
