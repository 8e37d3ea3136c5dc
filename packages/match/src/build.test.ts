import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { buildMatcher } from "./build.ts";

function folderWith(files) {
  const root = mkdtempSync(join(tmpdir(), "amalgam-match-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), contents);
  }
  return root;
}

const PATHS = ["a.c", "a.o", "d/b.c", "d/b.o", "d/e/c.c", "dx/b.c"];
const chosen = (options) => PATHS.filter(buildMatcher({ root: "/root", ...options }).matches);

test("names are relative to the current folder, and take in what is below them", () => {
  expect(chosen({ cwd: "/root/d", patterns: ["e", "../a.c"], defaultKind: "relpath" })).toEqual([
    "a.c",
    "d/e/c.c",
  ]);
  expect(() => chosen({ patterns: ["../x"] })).toThrow("../x not under root '/root'");
});

test("a glob takes in directories only when it filters", () => {
  expect(chosen({ patterns: ["d*"] })).toEqual([]);
  expect(chosen({ include: ["d*"], exclude: ["**.o", "rootfilesin:dx"] })).toEqual(["d/b.c", "d/e/c.c"]);
});

test("directories that cannot hold a match are not visited", () => {
  const matcher = buildMatcher({ root: "/root", patterns: ["path:d/e", "glob:x/*.c", "rootfilesin:y"] });
  const visits = ["", "d", "d/e/f", "d/g", "x/z", "y", "y/z"].map((path) => matcher.visitDirectory(path));
  expect(visits).toEqual([true, true, "all", false, true, true, false]);
});

test("the groups of one expression do not disturb another's", () => {
  expect(chosen({ patterns: ["re:(a)\\.o", "re:d/e/(.)\\.\\1"] })).toEqual(["a.o", "d/e/c.c"]);
});

test("pattern files may have a byte-order mark, CRLF and no final line end, or be UTF-16", () => {
  const text = "\ufeffsyntax: glob\r\n*.o # objects\r\nsubinclude:d/rules";
  for (const encoding of ["utf8", "utf16le"]) {
    const root = folderWith({ rules: Buffer.from(text, encoding), "d/rules": "^b\\.c$\n" });
    expect(chosen({ root, include: ["include:rules"] })).toEqual(["a.o", "d/b.c", "d/b.o"]);
  }
});

test("an empty list of files matches nothing", () => {
  expect(chosen({ root: folderWith({ list: "" }), patterns: ["listfile:list"] })).toEqual([]);
});

test("a pattern file that includes itself is refused", () => {
  const root = folderWith({ rules: "include:rules\n", inner: "subinclude:inner\n" });
  expect(() => chosen({ root, include: ["include:rules"] })).toThrow("includes itself");
  expect(() => chosen({ root, include: ["include:inner"] })).toThrow("includes itself");
});

test("a bad pattern is named with its file", () => {
  const root = folderWith({ rules: "*.o\n" });
  expect(() => chosen({ root, include: ["include:rules"] })).toThrow("rules: invalid pattern (relre): *.o");
  expect(() => chosen({ patterns: ["{a"] })).toThrow("invalid pattern (glob): {a");
});

test("a relative glob means the same with folders in front", () => {
  const paths = ["gen/a.o", "x/y/gen/a.o", "regen/a.o", "gen/sub/a.o", "x/cache1/f", "xcache", "a.c"];
  for (const front of ["", "**/", "**/**/"]) {
    const include = ["gen/*.o", "cache*", "*.c"].map((glob) => `relglob:${front}${glob}`);
    const { matches } = buildMatcher({ root: "/r", include });
    expect(paths.filter((path) => matches(path))).toEqual(["gen/a.o", "x/y/gen/a.o", "x/cache1/f", "a.c"]);
  }
});
