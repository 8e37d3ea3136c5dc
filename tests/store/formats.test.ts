// Repositories of every format that Mercurial 7 can make, and the changes between those that we support.
import { expect, test } from "vitest";
import { comparisonTest, transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import { SHORTHANDS } from "../support/shell.ts";

const flags = (settings: string) =>
  settings.replaceAll(/\S+/g, (item) => `--config ${item.includes(".") ? item : `format.${item}`}`);
const UNSTABLE = "enable-unstable-format-and-corrupt-my-data";
const OLDEST = flags(
  "usefncache=0 usegeneraldelta=0 sparse-revlog=0 revlog-compression=zlib use-share-safe=0 use-persistent-nodemap=0",
);
const STATE = "hg verify -q; hg log -T '{rev} {node} {phase} {bookmarks} {file_copies}\\n' -C; hg status -AC";
const HISTORY = `${SHORTHANDS}
  seq 200000 > big; change .dot/File one; hg copy big copy; change big two; hg bookmark mark; hg phase -p 0
  hg update -q 0; change other three; hg merge -q 1; hg commit -qsm merge; hg rename other moved`;

comparisonTest.each([
  OLDEST,
  flags("usestore=0"),
  flags("dotencode=0 revlog-compression=none bookmarks-in-store=1"),
  flags("use-dirstate-v2=1 use-dirstate-tracked-hint=1 use-internal-phase=1"),
])("both programs work in a repository that is made with %s", (format) => {
  const sandbox = new Sandbox();
  sandbox.transcript(`hg init ${format}${HISTORY}`, "mercurial7");
  const theirs = () => sandbox.transcript(STATE, "mercurial7");
  expect(theirs()).toContain("A moved\n  other\n");
  expect(sandbox.transcript(STATE)).toBe(theirs());
  sandbox.run("hg commit -m four; echo more >> big; hg commit -q --amend -m five; hg bookmark new");
  expect(sandbox.transcript(STATE)).toBe(theirs());
});

comparisonTest("a format that we lack is refused by name, to open and to make", () => {
  const sandbox = new Sandbox();
  const requirements = {
    "exp-use-delta-info-flags=1": "exp-delta-info-revlog",
    "exp-use-hasmeta-flag=1": "exp-filelog-metaflag",
    "dotencode=0 exp-use-very-fragile-and-unsafe-plain-store-encoding=1": "plain",
    [`exp-use-changelog-v2=${UNSTABLE}`]: "exp-changelog-v2",
    [`experimental.revlogv2=${UNSTABLE}`]: "exp-revlogv2.2",
    "exp-use-copies-side-data-changeset=1": "exp-copies-sidedata-changeset",
    "exp-archived-phase=1": "exp-archived-phase",
  };
  for (const [settings, requirement] of Object.entries(requirements)) {
    sandbox.transcript(`rm -rf theirs; hg init theirs ${flags(settings)}`, "mercurial7");
    const { output } = sandbox.attempt(`hg -R theirs log; hg init ours ${flags(settings)}; ls`);
    expect(output).toMatch(
      new RegExp(`unknown to this Mercurial: .*${requirement}.* is not supported\ntheirs\n$`, "s"),
    );
  }
});

transcriptTest(
  "debugupgraderepo converts between formats",
  `hg init ${OLDEST}${HISTORY}
  upgrade() { hg debugupgraderepo -q --run "$@"; hg debugrequires; ${STATE}; }
  upgrade --no-backup ${flags("use-dirstate-v2=1 use-dirstate-tracked-hint=1")}; ls .hg | grep -e upgrade -e hint
  hg commit -m four; upgrade -o re-delta-all --no-manifest; ls -d .hg/upgrade*/store | wc -l
  upgrade ${flags("revlog-compression=zlib sparse-revlog=0 use-share-safe=0")}
  hg debugupgraderepo ${flags("usefncache=0 dotencode=0")} 2>&1 | cut -c-40 # refused
  hg debugupgraderepo ${flags("bookmarks-in-store=1 use-share-safe=0")} # refused
  hg status ${flags("use-dirstate-v2=1 format.use-dirstate-v2.automatic-upgrade-of-mismatching-repositories=1")}; hg id`,
  "[format]\nuse-persistent-nodemap = no\n",
);

comparisonTest("both Mercurials read what an upgrade wrote, and undo still knows what came before it", () => {
  const sandbox = new Sandbox("[extensions]\nundo =\n");
  const before = sandbox.run(`hg init ${OLDEST}${HISTORY}\n${STATE}`);
  sandbox.run(
    "hg commit -m four; hg debugupgraderepo --run; hg debugupgraderepo --run -o re-delta-parent --manifest; hg undo",
  );
  const withoutUndo = STATE.replaceAll("hg ", "hg --config extensions.undo=! ");
  for (const program of ["mercurial", "mercurial7"] as const)
    expect(sandbox.run(withoutUndo, program)).toBe(before);
});

test("an upgrade that died while it moved files is completed, and one that meets damage changes nothing", () => {
  const sandbox = new Sandbox();
  const before = sandbox.run(`hg init r ${OLDEST}; cd r${HISTORY}\n${STATE}`);
  sandbox.run(`cp -a r new; hg -R new debugupgraderepo --run ${flags("use-dirstate-v2=1")}; cp -a r damaged
    cd r/.hg; mkdir upgrade.staged upgrade.replaced; mv store upgrade.replaced; echo upgradeinprogress > requires
    cp -a ../../new/.hg/store ../../new/.hg/dirstate* ../../new/.hg/requires upgrade.staged`);
  expect(sandbox.run(`cd r; ${STATE}`)).toBe(before);
  expect(sandbox.run("cd r/.hg; ls -d upgrade*/store; hg debugrequires")).toMatch(
    /^upgradebackup\.\w+\/store\ndirstate-v2\n/,
  );

  const { output } =
    sandbox.attempt(`cd damaged; sed -i s/three/eerht/ .hg/store/data/other.i; cp -a .hg ../earlier
    hg debugupgraderepo -q --run > /dev/null; diff -r .hg ../earlier`);
  expect(output).toMatch(/^abort: .*integrity check failed on data\/other.*\n$/);
});
