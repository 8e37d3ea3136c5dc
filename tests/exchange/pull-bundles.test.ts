import { expect } from "vitest";
import { bothVersionsTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import { configure, sshStandIn, startServer } from "./servers.ts";

bothVersionsTest(
  "either program pulls from the other's prepared bundles, and asks again for the rest",
  async () => {
    const sandbox = new Sandbox("[server]\npullbundle = yes\n");
    sandbox.run(`hg init a; cd a; for n in 0 1 2; do echo $n > f; hg commit -qAm $n; done
    hg bundle -q -t zstd-v2 --base null -r 0 .hg/0.hg; hg bundle -q -t gzip-v2 --base 0 -r 1 .hg/1.hg
    hg log -r 1 -T '0.hg BUNDLESPEC=future-v9\\n1.hg BUNDLESPEC=gzip-v2 heads={node} bases={p1node}
0.hg BUNDLESPEC=zstd-v2 heads={p1node}\\n' > .hg/pullbundles.manifest`);
    const [ours, theirs] = (["amalgam", "mercurial7"] as const).map((server) =>
      startServer(sandbox, server, "-R a"),
    );
    configure(sandbox, sshStandIn(sandbox, "amalgam"));
    const clone = (url: string) => `rm -rf b; hg clone -U ${url} b; hg -R b log -T '{phase} '`;
    const expected = sandbox.run(clone(theirs), "mercurial7");
    expect(expected.match(/adding changesets/g)).toHaveLength(3);
    expect(sandbox.run(clone(theirs))).toBe(expected);
    for (const url of [ours, "ssh://localhost/a"])
      expect(sandbox.run(clone(url), "mercurial7")).toBe(expected);

    const request = `${ours}?cmd=getbundle&bundlecaps=HG20%2Cbundle2%3DHG20%250Achangegroup%253D02`;
    const answerFor = async (engines: string) =>
      (await fetch(request, { headers: { "X-HgProto-1": `0.1 0.2 comp=${engines} partial-pull` } })).text();
    expect(await answerFor("none,zstd")).toContain("Compression=ZS");
    expect(await answerFor("none")).not.toContain("Compression=ZS");
  },
);
