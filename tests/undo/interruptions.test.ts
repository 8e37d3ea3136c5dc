import { describe, expect, test } from "vitest";
import { fingerprint } from "../reliability/image.ts";
import { Workbench } from "../reliability/workbench.ts";
import { atWritePoints } from "../reliability/write-points.ts";
import { forkedRepository, listed, MARKERS, snapshot } from "./support.ts";

/** Only every so many points are tried, unless `UNDO_EVERY_POINT` is set. */
const STRIDE = process.env.UNDO_EVERY_POINT ? 1 : 5;

/** The states that a kill can leave, but for those that differ only in locks and temporary files. */
async function killsDuring(bench, args) {
  const crashes = await bench.crashes("amalgam", args);
  const stateOf = ({ image }) => fingerprint(image, (name) => !name.endsWith("lock"));
  const distinct = new Map(crashes.map((crash) => [stateOf(crash), crash]));
  return [...distinct.values()].filter((_, index) => index % STRIDE === 0);
}

async function changedRepository(hgrc, command) {
  const repo = await forkedRepository(hgrc);
  if (command !== "rebase -d 1") {
    repo.write("one", "changed\n");
    await repo.hg("rename", "two", "deux");
  }
  await repo.hg(...command.split(" "));
  repo.write("untracked", "mine\n");
  return { repo, bench: new Workbench(repo) };
}

describe.each([
  ["rebase -d 1", ""],
  ["amend", MARKERS],
  ["strip --force 3", ""],
])("after '%s'", (command, hgrc) => {
  test.each(["undo", "redo"])("a killed %s is finished by running it again", async (direction) => {
    const { repo, bench } = await changedRepository(hgrc, command);
    if (direction === "redo") await repo.hg("undo");
    const start = await snapshot(repo);
    const kills = await killsDuring(bench, [direction]);
    const [end, log] = [await snapshot(repo), await listed(repo)];
    for (const { call, path, image } of kills) {
      bench.restore(image);
      await repo.run(["recover"]);
      if (
        (await listed(repo)).join() !== log.join() ||
        repo.read(".hg/store/operation-log/index").includes('doing"')
      )
        await repo.hg(direction);
      expect(await snapshot(repo), `${call} ${path}`).toBe(end);
      await repo.hg(direction === "undo" ? "redo" : "undo");
      expect(await snapshot(repo), `back from ${call} ${path}`).toBe(start);
    }
  });
});

test("an undo on a disk that fills up is finished once there is room", async () => {
  const { repo, bench } = await changedRepository("", "strip --force 3");
  const start = bench.save();
  const count = (await bench.crashes("amalgam", ["undo"])).filter(({ needsSpace }) => needsSpace).length;
  const end = await snapshot(repo);
  for (let failing = 0; failing < count; failing += STRIDE) {
    bench.restore(start);
    let seen = 0;
    const strike = ({ path, needsSpace, writeHalf }) => {
      if (!needsSpace || seen++ < failing) return;
      if (seen === failing + 1) writeHalf();
      throw Object.assign(new Error("ENOSPC: No space left on device"), { code: "ENOSPC", path });
    };
    const { exitCode } = await atWritePoints(repo.root, strike, () => repo.run(["undo"]));
    await repo.run(["recover"]);
    if (exitCode !== 0) await repo.hg("undo");
    expect(await snapshot(repo), `write ${failing}`).toBe(end);
  }
});

test("a killed strip that keeps no backup is undone all the same", async () => {
  const repo = await forkedRepository();
  const bench = new Workbench(repo);
  const [before, log] = [await snapshot(repo), await listed(repo)];
  for (const { call, path, image } of await killsDuring(bench, ["strip", "--no-backup", "1"])) {
    bench.restore(image);
    await repo.run(["recover"]);
    if ((await listed(repo)).length > log.length) await repo.hg("undo");
    expect(await snapshot(repo), `${call} ${path}`).toBe(before);
  }
});
