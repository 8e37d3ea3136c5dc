import fc from "fast-check";
import { expect, test } from "vitest";
import { applyPatches } from "./apply.ts";
import { applyBinaryHunk } from "./binary.ts";
import { diffFile, formatFileDiff } from "./file-diff.ts";
import { parsePatch } from "./parse.ts";

const LABELS = { revisions: [], beforeDate: "", afterDate: "" };
const SILENT = { verbose: false, note() {}, warn() {} };

/** Applies a patch to files given by name, and gives whether it all applied. */
function patch(files, text, options = {}) {
  const target = {
    exists: (path) => files.has(path),
    read: (path) => files.get(path),
    write: (path, file) => files.set(path, file),
    remove: (path) => files.delete(path),
  };
  return applyPatches(
    parsePatch(text),
    target,
    { strip: 1, prefix: "", eol: "strict", fuzz: 2, ...options },
    SILENT,
  );
}

const file = (text) => ({ contents: Buffer.from(text, "latin1"), flag: "" });
const contents = fc
  .array(fc.constantFrom("a\n", "b\r\n", "\n", "-- c\n", "++ d", "\xe9", "\r", "\\ e\n", "@@\n"), {
    maxLength: 25,
  })
  .chain((parts) => fc.constantFrom("", "", "", "\0").map((end) => parts.join("") + end));

test("a git diff turns one version into the other", () => {
  fc.assert(
    fc.property(contents, contents, fc.nat(3), (before, after, context) => {
      const path = "some b/name";
      const pair = { before: { path, ...file(before) }, after: { path, ...file(after) } };
      const diff = diffFile(pair, LABELS, { git: true, context });
      const files = new Map([[path, file(before)]]);
      expect(patch(files, diff ? formatFileDiff(diff) : "")).toBe(true);
      expect(files.get(path)).toEqual(file(after));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("line ends can be overlooked", () => {
  const text = "--- a/f\n+++ b/f\n@@ -1,2 +1,2 @@\n a\n-b\n+c\n";
  const files = new Map([["f", file("a\r\nb\r\n")]]);
  expect(patch(files, text)).toBe(false);
  expect(patch(files, text, { eol: "auto" })).toBe(true);
  expect(files.get("f")).toEqual(file("a\r\nc\r\n"));
});

test("a file that has grown is not deleted with the lines that a patch knew", () => {
  const files = new Map([["f", file("old\nnew work\n")]]);
  patch(files, "--- a/f\n+++ /dev/null\n@@ -1 +0,0 @@\n-old\n");
  expect(files.get("f")).toEqual(file("new work\n"));
});

test("a rename that fails keeps the file", () => {
  const files = new Map([["old", file("my work\n")]]);
  const header = "diff --git a/old b/new\nrename from old\nrename to new\n";
  expect(patch(files, `${header}--- a/old\n+++ b/new\n@@ -1 +1 @@\n-a\n+b\n`)).toBe(false);
  expect(files).toEqual(new Map([["old", file("my work\n")]]));
});

test("git's quoted names are understood", () => {
  const name = String.raw`caf\303\251`;
  const files = new Map();
  patch(
    files,
    `diff --git "a/${name}" "b/${name}"\nnew file mode 100755\n--- /dev/null\n+++ "b/${name}"\n@@ -0,0 +1 @@\n+x\n`,
  );
  expect(files).toEqual(new Map([["café", { ...file("x\n"), flag: "x" }]]));
});

test("a binary delta copies and inserts, and only on its own base", () => {
  const hunk = { kind: "delta", data: Buffer.from([6, 5, 0x91, 2, 3, 2, 0x58, 0x59]) };
  expect(applyBinaryHunk(Buffer.from("abcdef"), hunk).toString()).toBe("cdeXY");
  expect(() => applyBinaryHunk(Buffer.from("abc"), hunk)).toThrow("another version");
});

test("damaged hunks are refused", () => {
  expect(() => parsePatch("--- a/f\n+++ b/f\n@@ -1,2 +1,2 @@\n a\n")).toThrow("bad hunk #1: incomplete hunk");
  expect(() => parsePatch("--- a/f\n+++ b/f\n@@ what @@\n")).toThrow("bad hunk #1");
});
