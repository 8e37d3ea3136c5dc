// Mercurial does not know that a killed strip has set changesets aside, and goes on working without them.
import { describe, expect, onTestFinished } from "vitest";
import { bothVersionsTest } from "../support/compare.ts";
import { createRepository } from "./operations.ts";
import { Workbench } from "./workbench.ts";

describe.each(["mercurial", "mercurial7"])("after a recover by %s", (program) => {
  /** The strip of `left 2` has cut the store, and is adding `right 1` and `right 2` back. */
  async function killedStrip() {
    const bench = new Workbench(await createRepository());
    onTestFinished(() => bench.repo.close());
    await bench.killLate("amalgam", ["strip", "2"]);
    await bench.hg(program, ["recover"]);
    return bench;
  }

  bothVersionsTest("our commands ask for ours, which restores changesets, phases and bookmarks", async () => {
    const bench = await killedStrip();
    const { repo } = bench;
    await bench.hg(program, ["bookmark", "meanwhile"]);
    expect(repo.read(".hg/bookmarks")).not.toContain("other");
    expect((await repo.run(["log"])).stderr).toContain("set changesets aside (run 'hg recover'");
    expect((await repo.run(["bookmark", "refused"])).stderr).toContain("run 'hg recover'");
    await repo.hg("recover");
    expect(await bench.hg("amalgam", ["log", "--template", "{desc} {phase} {bookmarks}\\n"])).toBe(
      "right 2 secret other\nright 1 draft \nleft 1 draft meanwhile topic\nbase public \n",
    );
  });

  bothVersionsTest("and a strip of their parent, ours names the bundle and lets it be applied", async () => {
    const bench = await killedStrip();
    const { repo } = bench;
    const [, backup] = /saved backup bundle to (.*)/.exec(await bench.hg(program, ["strip", "0"]));
    const { exitCode, stderr } = await repo.run(["recover"]);
    expect(exitCode).not.toBe(0);
    await repo.hg("unbundle", backup, /hg unbundle '(.*)'/.exec(stderr)[1]);
    expect(await repo.hg("log", "--template", "{desc},")).toBe("right 2,right 1,left 1,base,");
  });
});
