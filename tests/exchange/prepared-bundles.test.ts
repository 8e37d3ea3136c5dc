import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { runBeside, startMock, startServer } from "./servers.ts";

const HISTORY = "hg init a; cd a; for n in 0 1 2; do echo $n > f; hg commit -qAm $n; done";

test("a clone starts from the bundle that it prefers, and does without one only if it may", async () => {
  const sandbox = new Sandbox("[extensions]\nclonebundles =\n");
  sandbox.run(`${HISTORY}; hg bundle -q --base null -r 1 -t gzip-v2 ../good.hg`);
  const { url: store } = await startMock((request, response) =>
    request.url === "/good.hg"
      ? response.end(readFileSync(join(sandbox.path, "good.hg")))
      : response.writeHead(404).end(),
  );
  const offer = (...lines: string[]) =>
    sandbox.run(`printf '%s\\n' '${lines.join("' '")}' > a/.hg/clonebundles.manifest`);
  offer(`${store}gone.hg BUNDLESPEC=gzip-v2 site=far`, `${store}good.hg BUNDLESPEC=gzip-v2 site=near`);
  const url = startServer(sandbox, "amalgam", "-R a");
  const clone = (flags = "") =>
    runBeside(sandbox, `rm -rf b; hg clone -U ${url} b ${flags} && hg -R b log -T '{desc}'`);

  expect(await clone("--config ui.clonebundleprefers=site=near")).toMatch(
    /^applying clone bundle from \S+good\.hg\n.*added 2 changesets.*added 1 changesets.*\n210$/s,
  );
  expect(await clone()).toMatch(/HTTP error fetching bundle: .*404.*\nabort: error applying bundle\n/);
  expect(await clone("--config ui.clonebundlefallback=yes")).toMatch(
    /falling back to normal clone\n.*\n210$/s,
  );
  expect(await clone("--config ui.clonebundleprefers=site")).toContain(
    "abort: invalid ui.clonebundleprefers item: site",
  );
  const digest = sandbox.run("sha256sum good.hg").slice(0, 64);
  offer(`${store}good.hg DIGEST=md5:0,sha256:${digest}`);
  expect(await clone()).toMatch(/^applying clone bundle.*\n210$/s);
  offer(`${store}good.hg DIGEST=sha256:${"0".repeat(64)}`);
  expect(await clone()).toMatch(/\nabort: file with digest 0+ expected, but \w+ found for \d+ bytes\n/);
  offer(`${store}good.hg BUNDLESPEC=future-v9`);
  expect(await clone()).toMatch(/^no compatible clone bundles available on server.*\n210$/s);
});
