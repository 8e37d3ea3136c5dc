import { createTestRepository } from "amalgam-hg/testing";
import { expect, onTestFinished, test } from "vitest";

async function stack() {
  const repo = await createTestRepository({ extensions: ["run", "stack", "histedit"] });
  onTestFinished(() => repo.close());
  await repo.commit("base", { state: "good\n" });
  await repo.hg("phase", "--public", ".");
  await repo.commit("one", { a: "" });
  await repo.commit("two", { state: "bad\n" });
  await repo.commit("three", { state: "good\n", b: "" });
  return repo;
}

test("results are shown in order, remembered by contents and command, and drawn in smartlog", async () => {
  const repo = await stack();
  repo.write("state", "uncommitted\n");
  repo.write(
    ".hg/check",
    'echo >> "$HG_ROOT/.hg/count"; cat state; echo dirt > state.new; grep -q good state; s=$?; rm state; exit $s',
  );
  const check = ["run", "--", 'sh "$HG_ROOT/.hg/check"'];
  const first = await repo.run(check);
  expect(first.stdout.replace(/:\w{12}/g, "")).toBe(
    'passed 1 "one"\nfailed 2 "two" (status 1)\n  bad\npassed 3 tip "three"\n2 passed, 1 failed\n',
  );
  expect([first.exitCode, await repo.hg("status"), repo.read("state")]).toEqual([
    1,
    "M state\n",
    "uncommitted\n",
  ]);

  await repo.hg("amend", "--to", "1", "-m", "ONE", "-X", "state");
  expect((await repo.hg("smartlog")).match(/\[\w+: sh/g)).toEqual([
    "[passed: sh",
    "[failed: sh",
    "[passed: sh",
  ]);
  expect((await repo.run(check)).stdout.match(/remembered/g)).toHaveLength(3);
  expect(repo.read(".hg/count")).toHaveLength(3);
  await repo.hg("amend");
  await repo.hg("run", "-r", "1", "--", "test", "-f", "a");
  expect(await repo.hg("log", "-r", "all()", "-T", "{runs};")).toBe(";passed passed;failed;;");
  await repo.run(["run", "--force", ...check.slice(1)]);
  expect(repo.read(".hg/count")).toHaveLength(6);
  await repo.hg("run", "--forget");
  expect((await repo.run(["run", "no-such-program"])).stdout).toMatch(/status 127/);
  expect(await repo.hg("log", "-T", "{runs}")).toBe("");
});

test("the commands run side by side", async () => {
  const repo = await stack();
  const meet =
    'echo >> "$HG_ROOT/.hg/here"; until [ $(wc -l < "$HG_ROOT/.hg/here") = 3 ]; do sleep 0.05; done';
  expect(await repo.hg("run", "-j", "3", meet)).toMatch(/3 passed, 0 failed/);
});

test("a signal ends the commands, removes the checkouts and records nothing", async () => {
  const repo = await stack();
  repo.write(".hg/tmp/.keep", "");
  repo.write(
    ".hg/interrupt",
    `TMPDIR=$PWD/.hg/tmp hg run -j 2 'echo $$ >> "$HG_ROOT/.hg/pids"; exec sleep 60' &
    until [ "$(cat .hg/pids 2>/dev/null | wc -l)" -eq 2 ]; do sleep 0.05; done
    kill -INT $!; wait $!; echo "status $?"
    for pid in $(cat .hg/pids); do grep -s '(sleep) [RS]' /proc/$pid/stat; done; ls .hg/tmp`,
  );
  await repo.transcript(`
    $ sh .hg/interrupt
    interrupted!
    status 255
  `);
  expect(await repo.hg("log", "-T", "{runs}")).toBe("");
});
