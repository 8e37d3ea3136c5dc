import { expect } from "vitest";
import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const HISTORY = `hg init
hg debugbuilddag -m '+3:fork +2 *fork +2 /4 +1'
hg update -q 3; hg copy mf copied; hg commit -qm copy`;

function expectSameReading(sandbox, lines) {
  expect(sandbox.transcript(lines)).toBe(sandbox.transcript(lines, "mercurial7"));
}

comparisonTest("the inspecting commands describe one repository alike", () => {
  const sandbox = new Sandbox();
  sandbox.run(HISTORY, "mercurial");
  expectSameReading(
    sandbox,
    `hg debugindex -m -v
    hg debugrevlogindex -v mf
    hg debugrevlogindex -f1 -c
    hg debugrevlog mf
    hg debugrevlog -md
    hg debugdeltachain mf -r 1
    hg debugdeltachain mf --all-info
    hg debug-revlog-stats
    hg debugindexdot -c
    hg debugdata copied 0
    hg debugrename
    hg debugancestor 4 6
    hg debugformat -v --config format.use-persistent-nodemap=no
    hg debugrequires`,
  );
});

comparisonTest("verify reports the same damage", () => {
  const sandbox = new Sandbox();
  sandbox.run(`${HISTORY}; cp .hg/store/data/mf.i saved; echo more >> mf; hg commit -qm more`, "mercurial");
  sandbox.run(
    "cp saved .hg/store/data/mf.i; cp saved .hg/store/data/stray.i; echo data/stray.i > .hg/store/fncache",
  );
  expectSameReading(sandbox, "hg verify # refused");
  expect(sandbox.run("hg debugrebuildfncache")).toBe(
    "removing data/stray.i\nadding data/copied.i\nadding data/mf.i\n2 items added, 1 removed from fncache\n",
  );
});

comparisonTest("rollback restores the branch, the bookmarks and the added files", () => {
  expectSameAsMercurial(`hg init; hg rollback
    echo a > a; hg commit -qAm a; hg bookmark mark; hg branch -q side; echo b > b; hg add b; hg commit -m b
    hg rollback -n
    hg rollback
    hg status; hg bookmarks; hg branch
    hg recover`);
});

comparisonTest("an unknown requirement is refused by name", () => {
  expectSameAsMercurial("hg init; echo future-format >> .hg/store/requires; hg verify # refused");
});

comparisonTest("share-safe can be turned off and on, and a share follows its source as configured", () => {
  const sandbox = new Sandbox("[extensions]\nshare =\n");
  const withoutSafe = "--config format.use-share-safe=no";
  sandbox.run(
    `hg init source; hg share -q source share; hg -R source debugupgraderepo --run -q ${withoutSafe}`,
  );
  expect(sandbox.run("hg -R source debugrequires", "mercurial")).not.toContain("share-safe");
  expect(sandbox.attempt("hg -R share root").output).toContain("does not support share-safe");
  sandbox.run("hg -R share root --config share.safe-mismatch.source-not-safe=downgrade-abort");
  sandbox.run("hg -R share verify", "mercurial");
  sandbox.run(`hg -R source root --config format.use-share-safe.automatic-upgrade-of-mismatching-repositories=1
    hg -R share root --config share.safe-mismatch.source-safe=upgrade-abort`);
  expect(sandbox.run("hg -R share debugrequires", "mercurial")).toContain(
    "share-safe\nshared\nsparserevlog\n",
  );
});
