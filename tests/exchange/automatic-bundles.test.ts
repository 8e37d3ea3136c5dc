import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import { configure, sshStandIn } from "./servers.ts";

const HGRC = "[extensions]\nclonebundles =\n[clone-bundles]\nauto-generate.formats = v2\n";
const REFRESH = "hg admin::clone-bundles-refresh -q";
const SIZES = `grep -o '[0-9]*_revs' .hg/clonebundles.manifest; ls .hg/bundle-cache | wc -l`;

comparisonTest(
  "inline bundles are made when due, without secrets, and either program goes on from the other",
  () => {
    const sandbox = new Sandbox(`${HGRC}auto-generate.serve-inline = yes\n`);
    configure(sandbox, sshStandIn(sandbox, "amalgam"));
    sandbox.run(`hg init s; cd s; hg debugbuilddag +3; ${REFRESH}`, "mercurial7");
    const commit = "hg commit -q --config ui.allowemptycommit=1 -m";
    const grown = `cd s; ${REFRESH}; ${SIZES}; hg update -q; ${commit} open; ${commit} hidden --secret; ${REFRESH}; ${SIZES}`;
    expect(sandbox.run(`${grown}; ${REFRESH}; ${SIZES}`)).toBe("3_revs\n1\n4_revs\n2\n4_revs\n1\n");
    expect(sandbox.run("hg clone -U ssh://host/s c; hg -R c log -T x", "mercurial7")).toMatch(
      /^applying clone bundle from peer-bundle-cache:.*\nxxxx$/s,
    );
    sandbox.run(`cd s; hg phase -d .; ${REFRESH} --config clone-bundles.auto-generate.formats=none-streamv2`);
    expect(sandbox.run("hg clone -U --stream ssh://host/s d")).toMatch(
      /^applying clone bundle from .*streamv2/,
    );
    expect(
      sandbox.run(
        "cd s; hg admin::clone-bundles-clear; ls .hg/bundle-cache; cat .hg/clonebundles.*",
        "mercurial7",
      ),
    ).toBe("");
  },
);

test("bundles are uploaded in the background after a change, and a failed upload is not advertised", async () => {
  const sandbox = new Sandbox(`${HGRC}upload-command = cp $HGCB_BUNDLE_PATH ../public/
delete-command = rm ../public/$HGCB_BUNDLE_BASENAME\nurl-template = http://files.invalid/{basename}\n`);
  const own = "http://files.invalid/mine\n";
  sandbox.run(`hg init s; cd s; hg debugbuilddag +1; printf '${own}' > .hg/clonebundles.manifest`);
  const manifest = () => readFileSync(join(sandbox.path, "s/.hg/clonebundles.manifest"), "utf8");
  expect(sandbox.attempt(`cd s; ${REFRESH}`).output).toContain("abort: command returned status 1");
  expect(manifest()).toBe(own);
  sandbox.run(
    "mkdir public; cd s; touch a; hg commit -qAm a --config clone-bundles.auto-generate.on-change=yes",
  );
  await vi.waitFor(
    () => expect(manifest()).toMatch(/^http:\S*2_revs\S* BUNDLESPEC=bzip2-v2\n.*mine\n$/),
    30_000,
  );
  await vi.waitFor(() => expect(sandbox.run("ls s/.hg")).not.toContain("generating"), 30_000);
  expect(sandbox.run("cd s; ls ../public | wc -l; hg admin::clone-bundles-clear; ls ../public")).toBe("1\n");
  expect(manifest()).toBe(own);
});
