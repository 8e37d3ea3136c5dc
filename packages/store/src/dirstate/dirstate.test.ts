import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Directory } from "@amalgam/base/platform/directory";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Dirstate } from "./dirstate.ts";
import { reliableTime, timeIsUnchanged } from "./entry.ts";
import { ParsedDirstates } from "./parsed.ts";
import { DIRSTATE_V1 } from "./v1.ts";
import { DirstateV2 } from "./v2.ts";

function temporaryDirectory() {
  const path = mkdtempSync(join(tmpdir(), "amalgam-dirstate-"));
  onTestFinished(() => rmSync(path, { recursive: true }));
  return new Directory(path);
}

describe.each([
  ["v1", () => DIRSTATE_V1],
  ["v2", (directory) => new DirstateV2(directory)],
])("%s", (_, formatIn) => {
  const open = (directory) => new Dirstate(directory, formatIn(directory));

  function written(directory) {
    const dirstate = open(directory);
    dirstate.setParentIds("1".repeat(40), "2".repeat(40));
    dirstate.markClean("d/clean", { mode: 0o100755, size: 3, mtimeMs: 5000 }, 9000);
    dirstate.track("d/e/caf\udce9");
    dirstate.setCopySource("d/e/caf\udce9", "é");
    dirstate.setState("é", { inParent1: true });
    dirstate.setState("d", { inParent1: true, fromMerge: true });
    dirstate.setState("merged", { tracked: true, inParent1: true, fromMerge: true });
    dirstate.setState("other", { tracked: true, fromMerge: true });
    dirstate.write();
    return dirstate;
  }

  test("every kind of entry is read back", () => {
    const directory = temporaryDirectory();
    expect(written(directory).snapshot()).toEqual(open(directory).snapshot());
  });

  test("writing again leaves no further file, and is noticed by a reader", () => {
    const directory = temporaryDirectory();
    const first = written(directory);
    const count = directory.list().length;
    written(directory);
    expect(directory.list()).toHaveLength(count);
    expect(first.isStale()).toBe(true);
  });

  test.each([0, 60_000])("what was parsed %i ms after a write is used again only until it changes", (age) => {
    const directory = temporaryDirectory();
    written(directory);
    vi.setSystemTime(Date.now() + age);
    onTestFinished(() => vi.useRealTimers());
    const parsed = new ParsedDirstates();
    const list = () => new Dirstate(directory, formatIn(directory), "dirstate", parsed).list();
    expect(list()).toBe(list());
    const name = directory.list().sort().at(-1);
    const changed = directory.read(name).toString("latin1").replace("other", "otter");
    // The clock is false, so only replacing the file is sure to change its identity.
    if (age > 0) directory.write(name, Buffer.from(changed, "latin1"));
    else writeFileSync(directory.pathOf(name), changed, "latin1");
    expect(list().paths.strings).toContain("otter");
  });

  test("a truncated file is refused", () => {
    const directory = temporaryDirectory();
    written(directory);
    const name = directory.list().sort().at(-1);
    directory.write(name, directory.read(name).subarray(0, -1));
    expect(() => open(directory).entries).toThrow("working directory state appears damaged");
  });
});

test("a name cannot be both a tracked file and a directory", () => {
  const dirstate = new Dirstate(temporaryDirectory(), DIRSTATE_V1);
  dirstate.track("a/b/c");
  expect(() => dirstate.track("a")).toThrow("directory 'a' already in dirstate");
  expect(() => dirstate.track("a/b/c/d")).toThrow("file 'a/b/c' in dirstate clashes with 'a/b/c/d'");
  dirstate.untrack("a/b/c");
  expect(dirstate.track("a")).toBe(true);
});

test("a time is trusted only if no later change could share it", () => {
  expect(reliableTime(10_500, 10_500)).toBeUndefined();
  expect(reliableTime(10_000, 10_500)).toBeUndefined();
  expect(reliableTime(12_000, 10_500)).toBeUndefined();
  expect(reliableTime(9_500, 10_500)).toMatchObject({ seconds: 9, secondIsAmbiguous: false });
  const sameSecond = reliableTime(10_250, 10_500);
  expect([10_250, 10_750, 10_000].map((time) => timeIsUnchanged(sameSecond, time))).toEqual([
    true,
    false,
    false,
  ]);
});
