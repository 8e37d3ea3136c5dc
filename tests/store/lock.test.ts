import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { Directory } from "../../packages/base/src/platform/directory.ts";
import { Lock, lockHolder, lockHost } from "../../packages/store/src/lock.ts";
import { comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import { recordingUi } from "./support.ts";

const AT_ONCE = { description: "repository r", timeout: 0 };

function lockedBy(holder) {
  const directory = new Directory(new Sandbox().path);
  symlinkSync(holder, directory.pathOf("lock"));
  return directory;
}

test("a lock whose process has ended is broken", () => {
  const directory = lockedBy(`${lockHost()}:${spawnSync("true").pid}`);
  const lock = Lock.acquire(directory, "lock", AT_ONCE);
  expect(lockHolder(directory, "lock")).toBe(`${lockHost()}:${process.pid}`);
  lock.release();
  expect(directory.list()).toEqual([]);
});

test("another machine's lock is waited for, and never broken", () => {
  const directory = lockedBy("elsewhere:99999999");
  const ui = recordingUi();
  expect(() => Lock.acquire(directory, "lock", { ...AT_ONCE, timeout: 0.1, ui })).toThrow(
    "repository r: timed out waiting for lock held by 'elsewhere:99999999'",
  );
  expect(ui.messages).toEqual([
    "waiting for lock on repository r held by process '99999999' on host 'elsewhere'\n",
  ]);
});

test("a lock that cannot be made says why", () => {
  const missing = new Directory(`${new Sandbox().path}/missing`);
  expect(() => Lock.acquire(missing, "lock", AT_ONCE)).toThrow(
    "could not lock repository r: No such file or directory",
  );
});

comparisonTest("Mercurial respects our lock, and breaks it once its process is gone", () => {
  const sandbox = new Sandbox();
  sandbox.run("hg init");
  const store = new Directory(`${sandbox.path}/.hg/store`);
  const lock = Lock.acquire(store, "lock", AT_ONCE);
  expect(sandbox.attempt("hg verify --config ui.timeout=0", "mercurial").output).toContain("lock held by");
  lock.release();
  symlinkSync(`${lockHost()}:${spawnSync("true").pid}`, store.pathOf("lock"));
  expect(sandbox.run("hg verify -q --config ui.timeout=0", "mercurial")).toBe("");
});
