// What one program has cached must not mislead another, after that one has changed the repository.
import { expect } from "vitest";
import { comparisonTest } from "../support/compare.ts";
import { type Program, Sandbox } from "../support/sandbox.ts";
import { SHORTHANDS } from "../support/shell.ts";

const PROGRAMS = ["mercurial7", "mercurial", "amalgam"] as const;
const SETTINGS = `[format]
use-dirstate-v2 = yes
use-persistent-nodemap = yes
[storage]
dirstate-v2.slow-path = allow
revlog.persistent-nodemap.slow-path = allow
[extensions]
strip =
`;
const READING = `hg branches -c; hg tags; hg heads -T '{node}\\n' --hidden; hg log -r 'branch(two)' -q; hg status
  hg branches --config experimental.branch-cache-v3=yes`;

comparisonTest(
  "branches, tags, the nodemap and the times of folders are right for all, whoever wrote last",
  () => {
    const sandbox = new Sandbox(SETTINGS);
    const take = (program: Program, lines: string) => {
      expect(sandbox.transcript(`cd r${SHORTHANDS}${lines}`, program)).not.toMatch(/abort|^\[\d+\]$/m);
      sandbox.run("rm -rf bare; cp -a r bare; rm -r bare/.hg/cache bare/.hg/store/*.n; touch bare/dir");
      const expected = sandbox.transcript(`cd bare; ${READING}`).replace("cd bare", "cd r");
      for (const reader of PROGRAMS)
        expect(sandbox.transcript(`cd r; ${READING}`, reader), reader).toBe(expected);
      return expected;
    };
    sandbox.run("hg init r");
    take(
      "mercurial7",
      `change dir/a base; hg branch -q two; hg tag -r 0 second; hg strip -q 1; mv .hg/strip-backup/* ../two.hg
    hg branch -q one; hg tag -r 0 first; hg update -q 0; change .hgignore ignored; hg bundle -q --base 0 -r 2 ../tip.hg
    touch dir/ignored; touch -d 2020-01-01 dir; hg debugupdatecaches`,
    );
    // The tip comes back with its hash and its number, after another changeset than before.
    const exchanged = take(
      "amalgam",
      "hg strip -q 1 2; hg unbundle -q ../two.hg; hg unbundle -q ../tip.hg; hg update -q 2; : > .hgignore",
    );
    expect(exchanged).toMatch(/^two .*^second .*^\? dir\/ignored/ms);
    take(
      "mercurial7",
      "hg commit -q --amend -m again; hg branch -q three; hg commit -m three; hg strip -q 1; touch dir/new",
    );
    take(
      "amalgam",
      "hg branch -q two; hg tag third; hg commit -m closed --close-branch; hg phase -fs; rm dir/new",
    );
  },
);
