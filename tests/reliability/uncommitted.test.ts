// Commands that overwrite files with uncommitted edits must hold a copy where docs/reliability.md says.
import { createHash } from "node:crypto";
import { expect, onTestFinished, test } from "vitest";
import { takeImage } from "./image.ts";
import { createRepository } from "./operations.ts";
import { atWritePoints } from "./write-points.ts";

/** For each write point of the command, the names of the files that hold the text. */
async function placesOf(text, repo, args, input = "") {
  const places = [];
  const look = () => {
    const holders = [...takeImage(repo.root)].filter(([, contents]) => contents?.includes(text));
    places.push(holders.map(([name]) => name));
  };
  await atWritePoints(repo.root, look, () => repo.run(args, { input }));
  return places;
}

async function repository() {
  const repo = await createRepository();
  onTestFinished(() => repo.close());
  return repo;
}

function expectHeldIn(places, backup: string) {
  const whileOverwritten = places.filter((names) => !names.includes("shared"));
  expect(whileOverwritten.length).toBeGreaterThan(0);
  expect(whileOverwritten.filter((names) => !names.some((name) => name.startsWith(backup)))).toEqual([]);
}

test("a killed interactive commit leaves the changes that were not chosen", async () => {
  const repo = await repository();
  repo.write("shared", "chosen\n2\n3\n4\n5\nunchosen\n");
  const commit = ["commit", "--interactive", "--message=part", "--config=ui.interactive=yes"];
  expectHeldIn(await placesOf("unchosen", repo, commit, "y\ny\nn\n"), ".hg/record-backups/shared.");
});

test("recover says where a killed interactive commit left its files", async () => {
  const repo = await repository();
  expect((await repo.run(["recover"])).stderr).not.toContain("record-backups");
  repo.write(".hg/record-backups/shared.1-1.changed", "edited meanwhile\n");
  expect((await repo.run(["recover"])).stderr).not.toContain("record-backups");
  repo.write(".hg/record-backups/shared.1-1", "unchosen\n");
  expect((await repo.run(["recover"])).stderr).toContain(`${repo.root}/.hg/record-backups`);
});

test.each([
  ["merges cleanly", "mine\n2\n3\n4\n5\n6\n"],
  ["conflicts", "left\n2\n3\n4\n5\nmine\n"],
])("a killed unshelve that %s leaves the user's own edits", async (_how, edited) => {
  const repo = await repository();
  repo.write("shared", "left\n2\n3\n4\n5\nshelved\n");
  await repo.hg("shelve");
  repo.write("shared", edited);
  const backup = `.hg/merge/${createHash("sha1").update("shared").digest("hex")}`;
  expectHeldIn(await placesOf("mine", repo, ["unshelve"]), backup);
});
