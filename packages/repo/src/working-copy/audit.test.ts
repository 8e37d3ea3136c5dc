import { mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { auditSpelling, PathAuditor } from "./audit.ts";

test.each([
  "../a",
  "a/../../b",
  "/etc/a",
  ".hg/hgrc",
  ".HG/hgrc",
  ".hg./a",
  ".h\u200cg/a",
  "HG~1/a",
  "a//b",
  "",
])("%j is refused", (path) => expect(() => auditSpelling(path)).toThrow("path contains illegal component"));

test("another repository's files are refused, and names that only resemble .hg are not", () => {
  expect(() => auditSpelling("a/.Hg/hgrc")).toThrow("is inside nested repo 'a'");
  expect(() => auditSpelling(".hgignore")).not.toThrow();
  expect(() => auditSpelling("a..b/hg~1")).not.toThrow();
});

test("a path may end in a link, but may not go through one or into a nested repository", () => {
  const root = mkdtempSync(join(tmpdir(), "amalgam-audit-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const auditor = new PathAuditor(root);
  expect(() => auditor.audit("link/a")).not.toThrow();
  mkdirSync(join(root, "nested/.hg"), { recursive: true });
  symlinkSync("nested", join(root, "link"));
  expect(() => auditor.audit("link")).not.toThrow();
  expect(() => auditor.audit("link/a")).toThrow("traverses symbolic link 'link'");
  expect(() => auditor.audit("nested/d/a")).toThrow("is inside nested repo 'nested'");
});
