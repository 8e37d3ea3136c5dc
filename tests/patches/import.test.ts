import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { comparisonTest, expectSameAsMercurial } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";

const STATE = "hg log -T '{node|short} {user} {date|hgdate} {desc}\\n'; hg status -C";

comparisonTest("an export is imported exactly, with or without the working copy", () => {
  expectSameAsMercurial(
    String.raw`hg init a; cd a; seq 9 > one; seq 5 > two; printf '\0x' > binary; mkdir d; echo f > d/f; hg commit -qAm base; cp -r . ../b
    hg mv one three; hg cp two four; echo more >> three; chmod +x two; printf '\0y' > binary; ln -s two link; hg rm -q d/f; hg commit -qAm change
    hg export --git > ../patch; cd ../b
    hg import --exact --bypass ../patch; ${STATE}; hg rollback -q
    hg import --exact ../patch; ${STATE}; hg manifest -v`,
  );
});

comparisonTest("hunks move, use fuzz or are rejected", () => {
  const transcript = expectSameAsMercurial(
    `hg init a; cd a; seq 40 > f; hg commit -qAm base; sed 's/^5$/five/; s/^20$/twenty/; s/^35$/end/' f > ../g
    diff -c --label f --label f f ../g > ../patch; true
    sed -i 's/^18$/eighteen/; s/^35$/other/; 1i new' f; hg commit -qm drift
    hg import -v -p0 --no-commit ../patch; cat f.rej; hg revert -qaC # refused
    hg import -p0 --partial -m partial ../patch; ${STATE}`,
  );
  expect(transcript).toMatch(/offset 1 lines.*with fuzz.*FAILED/s);
});

const MAILBOX = `From alice@example.com Thu Jan  1 00:00:00 1970
From: =?iso-8859-1?q?Alic=E9?= <alice@example.com>
Subject: [PATCH 1 of 2] a subject that
 is folded
Content-Type: multipart/mixed; boundary="edge"

--edge
Content-Type: text/plain

A covering note.
--edge
Content-Type: text/x-patch
Content-Transfer-Encoding: base64

${Buffer.from("--- /dev/null\n+++ b/first\n@@ -0,0 +1 @@\n+one\n").toString("base64")}
--edge--

From alice@example.com Thu Jan  1 00:00:00 1970
From: alice@example.com
Subject: second
Content-Transfer-Encoding: quoted-printable

The body.
---
 first | 1 +

diff --git a/first b/first
--- a/first
+++ b/first
@@ -1 +1,2 @@
 one
+caf=C3=A9 =3D=
 two
`;

test("a mailbox gives a changeset for each mail", () => {
  const sandbox = new Sandbox();
  writeFileSync(join(sandbox.path, "mailbox"), MAILBOX);
  const output = sandbox.run(
    "hg init r; cd r; hg import -q ../mailbox; hg log -T '{user}: {desc}\\n'; cat first",
  );
  expect(Buffer.from(output, "latin1").toString()).toBe(`alice@example.com: second
The body.
Alicé <alice@example.com>: a subject that is folded
A covering note.
one
café = two
`);
});

const EXPORT = `# HG changeset patch
# User Test
# Date 5 0
café

diff --git a/old b/old
--- a/old
+++ b/old
@@ -1,2 +1,2 @@
 one
-two
+2
\\ No newline at end of file
diff --git a/new b/new
new file mode 100644
--- /dev/null
+++ b/new
@@ -0,0 +1 @@
+é
`;

test("a patch gives the same changeset however it was saved", () => {
  const sandbox = new Sandbox();
  sandbox.run("hg init .; printf 'one\\ntwo\\n' > old; hg commit -qAm base");
  const windows = EXPORT.replaceAll("\n", "\r\n");
  const forms = [
    EXPORT,
    windows,
    `\ufeff${windows}`,
    Buffer.from(`\ufeff${windows}`, "utf16le"),
    EXPORT.slice(0, -1),
  ];
  for (const form of forms) {
    writeFileSync(join(sandbox.path, ".hg/saved"), form);
    sandbox.run("hg import -q --bypass .hg/saved");
  }
  expect(sandbox.run("hg log -T '{rev} '; hg cat -r 1 old")).toBe("1 0 one\n2");
});

test("a patch that cannot be read says why", () => {
  const sandbox = new Sandbox();
  writeFileSync(join(sandbox.path, "patch"), EXPORT.replaceAll("\n", "\r"));
  expect(sandbox.attempt("hg init . && hg import patch").output).toContain("(its lines end in CR alone");
});

test.each([
  ["../outside", "path contains illegal component"],
  [".hg/hgrc", "path contains illegal component"],
  ["link/file", "link"],
])("a patch cannot write to %s", (path, complaint) => {
  const sandbox = new Sandbox();
  const patch = `--- /dev/null\n+++ b/${path}\n@@ -0,0 +1 @@\n+text\n`;
  sandbox.run("hg init r; cd r; ln -s .. link; hg commit -qAm base");
  writeFileSync(join(sandbox.path, "patch"), patch);
  for (const flag of ["", "--bypass"]) {
    expect(sandbox.attempt(`cd r; hg import ${flag} -m bad ../patch`).output).toMatch(
      new RegExp(`abort: .*${complaint}`),
    );
  }
  expect(sandbox.run("ls; cd r; hg log -T '{rev}\\n'; test ! -e .hg/hgrc")).toBe("patch\nr\n0\n");
});
