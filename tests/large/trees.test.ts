import { expect } from "vitest";
import { configure, sshStandIn } from "../exchange/servers.ts";
import { comparisonTest, transcriptTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import { EXTENSIONS, FUNCTIONS, history } from "./support.ts";

transcriptTest(
  "tree manifests get Mercurial's hashes through merges, rewrites and strips",
  `${FUNCTIONS} ${history("r", true)} cd r
  hg debugdata -m 0 | tr '\\0' ' '; hg debugindex --dir out; hg manifest -r mine; hg status --rev theirs --rev mine -C
  hg merge -q theirs; hg rm out/deep/e; put in/sub/x; hg ci -Am merge; hg log -r . --git --stat -T '{node}\\n'
  hg up -q theirs; hg rm -q out; put out; hg ci -qAm file-for-folder; hg up -q 0; chmod +x in/sub/c; hg ci -qm mode; hg book -i mode-bits
  hg strip -q 4; hg rebase -q -s 2 -d mode-bits; hg strip -q "desc(folder)"; hashes; hg verify; sort .hg/store/fncache
  hg up -q mine; put in/sub/c; hg ci -q --amend -m amended; hashes
  hg log -r '.^' -T 'pick {node}\\n' > ../plan; hg log -r . -T 'roll {node}\\n' >> ../plan; hg histedit -q -r '.^' --commands ../plan; hashes
  hg debugrebuildfncache; hg debugupgraderepo -q --run --no-backup -o re-delta-all --config experimental.treemanifest=1 >/dev/null; hg verify -q
  hg bundle -qa -t 'none-v2;cg.version=03' ../b.hg; hg debugbundle -a ../b.hg | grep '/$' | sort; cd ..
  hg init new --config experimental.treemanifest=1; hg -R new incoming -q b.hg; hg -R new unbundle b.hg; hashes -R new
  hg init flat; cd flat; put a/b/c a/d; hg ci -qAm flat; cd ..
  hg -R flat pull -qf r # refused
  hg -R r bundle -a -t v1 v1.hg # refused
  hg clone -q --pull flat mixed --config experimental.treemanifest=1; cd mixed; put a/d; hg ci -m tree; hashes; hg status --change .; hg verify`,
  EXTENSIONS,
);

comparisonTest("each program clones the other's tree manifests, by pulling, streaming and linking", () => {
  const sandbox = new Sandbox(EXTENSIONS);
  configure(sandbox, sshStandIn(sandbox, "amalgam"));
  const expected = sandbox.run(`${FUNCTIONS} ${history("r", true)} hashes -R r`);
  const cloning = (
    name: string,
  ) => `${FUNCTIONS} hg clone -q ssh://host/r ${name}1; hg clone -q --stream ssh://host/r ${name}2
    hg clone -q r ${name}3; for n in 1 2 3; do hg -R ${name}$n verify -q; hashes -R ${name}$n; done`;
  expect(sandbox.run(cloning("theirs"), "mercurial7")).toBe(expected.repeat(3));
  sshStandIn(sandbox, "mercurial7");
  expect(sandbox.run(cloning("ours"))).toBe(expected.repeat(3));
  expect(sandbox.run("for n in 1 2 3; do hg -R ours$n verify -q; done", "mercurial")).toBe("");
  const damaged = sandbox.attempt("rm ours1/.hg/store/meta/out/deep/00manifest.i; hg -R ours1 verify");
  expect(damaged.output).toContain("out/deep/@0: parent-directory manifest refers to unknown revision");
  expect(damaged.status).toBe(1);
});
