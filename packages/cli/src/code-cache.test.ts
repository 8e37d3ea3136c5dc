import {
  chmodSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { CodeCache, userCacheFolder } from "./code-cache.ts";

function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "amalgam-cache-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

test("a command's cache gathers chunks over runs, and then their bytecode", () => {
  const folder = temporaryFolder();
  const open = () => new CodeCache(folder, "build", "log");
  open().update(new Map([[3, "(function(){return 'three'})"]]));
  open().update(new Map([[5, "(function(){return 'five'})"]]));
  const sourceOnly = statSync(join(folder, "build-log")).size;
  open().update(new Map());
  expect(statSync(join(folder, "build-log")).size).toBeGreaterThan(sourceOnly);
  expect([open().chunks[3](), open().chunks[5]()]).toEqual(["three", "five"]);
  expect(new CodeCache(folder, "other-build", "log").chunks).toEqual({});
});

test("a cache that is cut short is ignored and replaced", () => {
  const folder = temporaryFolder();
  const chunks = new Map([[1, "(function(){return 1})"]]);
  new CodeCache(folder, "build", "log").update(chunks);
  truncateSync(join(folder, "build-log"), 20);
  const damaged = new CodeCache(folder, "build", "log");
  expect(damaged.chunks).toEqual({});
  damaged.update(chunks);
  expect(new CodeCache(folder, "build", "log").chunks[1]()).toBe(1);
  expect(readdirSync(folder)).toEqual(["build-log"]);
});

test("the user's folder is used only while nobody else can write to it", () => {
  const home = temporaryFolder();
  const folder = join(home, ".cache/amalgam-hg");
  expect(userCacheFolder({ HOME: home })).toBe(folder);
  chmodSync(folder, 0o777);
  expect(userCacheFolder({ HOME: home })).toBeUndefined();
  expect(userCacheFolder({ XDG_CACHE_HOME: "relative" })).toBeUndefined();
});

test("a cache with one wrong byte is ignored", () => {
  const folder = temporaryFolder();
  const [open, path] = [() => new CodeCache(folder, "build", "log"), join(folder, "build-log")];
  open().update(new Map([[1, "(function(){return 1})"]]));
  open().update(new Map());
  const sound = readFileSync(path);
  for (const position of [30, sound.length >> 2, sound.length - 1]) {
    writeFileSync(
      path,
      sound.map((byte, index) => (index === position ? byte ^ 2 : byte)),
    );
    expect(open().chunks).toEqual({});
  }
});
