// Extensions that were written against a release must go on compiling and running. The copies under `released`
// are as the release had them, and are never edited.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROJECT_ROOT, Sandbox } from "../support/sandbox.ts";
import { SHORTHANDS } from "../support/shell.ts";

const RELEASED = join(import.meta.dirname, "released");

/** Enables the files of a release from outside the checkout, each under its name. */
function sandboxWith(release: string, files: readonly string[], hgrc = "") {
  const lines = files.map((file) => `${file.split(/[./]/)[0]} = ~/extensions/${file}\n`);
  const sandbox = new Sandbox(`[extensions]\n${lines.join("")}${hgrc}`);
  cpSync(join(RELEASED, release, "extensions"), join(sandbox.path, "../extensions"), { recursive: true });
  return sandbox;
}

function output(sandbox: Sandbox, script: string) {
  return sandbox.attempt(SHORTHANDS + script).output;
}

test.each(readdirSync(RELEASED))("the extensions of %s compile against today's declarations", (release) => {
  const cwd = join(sandboxWith(release, []).path, "../extensions");
  const files = readdirSync(cwd, { recursive: true, encoding: "utf8" }).filter((file) =>
    file.endsWith(".ts"),
  );
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(PROJECT_ROOT, join(cwd, "node_modules/amalgam-hg"));
  symlinkSync(join(PROJECT_ROOT, "node_modules/@types"), join(cwd, "node_modules/@types"));
  const options = [
    ...["--strict", "--noEmit", "--allowImportingTsExtensions", "--skipLibCheck", "--types", "node"],
    ...["--module", "preserve", "--target", "es2023", "--lib", "es2023", "--pretty", "false"],
  ];
  const compiler = join(PROJECT_ROOT, "node_modules/typescript/bin/tsc");
  const { stdout, status } = spawnSync(process.execPath, [compiler, ...options, ...files], { cwd });
  expect([`${stdout}`, status]).toEqual(["", 0]);
});

const LOG = "hg log -T '{desc|firstline}: {files} {bookmarks}\\n'";

test("api-2's split makes pieces, and moves descendants and bookmarks", () => {
  const sandbox = sandboxWith("api-2", ["split/index.ts"]);
  sandbox.run(`${SHORTHANDS}hg init; change a base; echo b > b; change c both; hg bookmark -i mark; change d child
    HGEDITOR='sed -i s/^both/piece/' answer 'y y n a' split -r 1`);
  expect(output(sandbox, `${LOG}; hg status; hg verify -q`)).toBe(
    "child: d \npiece: c mark\npiece: b \nbase: a \n",
  );
  expect(output(sandbox, "hg debugextensions -v")).toContain("/extensions/split/index.ts");
});

test("api-2's uncommit takes a file out of a changeset, and its unamend reverses an amend", () => {
  const sandbox = sandboxWith("api-2", ["uncommit/index.ts"], "[experimental]\nevolution = all\n");
  sandbox.run(`${SHORTHANDS}hg init; change a base; hg copy a b; change c both`);
  expect(output(sandbox, `hg uncommit b; hg status -C; ${LOG}`)).toBe("A b\n  a\nboth: c \nbase: a \n");
  expect(output(sandbox, `hg commit -q --amend -m amended; hg unamend; hg status; ${LOG}`)).toBe(
    "A b\nboth: c \nbase: a \n",
  );
  expect(output(sandbox, "hg debugextensions -v")).toContain("/extensions/uncommit/index.ts");
});

test("api-2's strip is the built-in command under another name", () => {
  const sandbox = sandboxWith("api-2", ["strip/index.ts"]);
  sandbox.run(`${SHORTHANDS}hg init; change a base; change b kept; change c gone`);
  expect(output(sandbox, `hg strip -q 2; hg strip -q --keep --no-backup 1; hg status; ${LOG}`)).toBe(
    "? b\nbase: a \n",
  );
  expect(output(sandbox, "ls .hg/strip-backup")).toMatch(/^\S+-backup\.hg\n$/);
  expect(output(sandbox, "hg debugextensions -v")).toContain("/extensions/strip/index.ts");
});

test("api-2's examples refuse a commit, add a revset and a keyword, and leave a command unfinished", () => {
  const files = ["message-policy.ts", "tickets.cjs", "each.ts"];
  const sandbox = sandboxWith("api-2", files, "[message-policy]\nmust-match = \\d\n");
  sandbox.run(`${SHORTHANDS}hg init; change a WEB-1; change a 2; change a 'WEB-1 WEB-3'`);
  expect(output(sandbox, "hg tag -m words v; hg update -qC; rm .hgtags; hg id -n")).toBe(
    "transaction abort!\nrollback completed\nabort: commit message refused: it must match \\d\n2\n",
  );
  expect(output(sandbox, `hg log -r 'ticket("WEB-1")' -T '{rev}:{join(tickets, ",")} '`)).toBe(
    "0:WEB-1 2:WEB-1,WEB-3 ",
  );
  expect(sandbox.attempt("hg each 'grep -q WEB a || test -e ../excused'").status).toBe(240);
  expect(output(sandbox, "hg id -n; hg update 0")).toBe(
    "1\nabort: each in progress\n(use 'hg each --continue' or 'hg each --abort')\n",
  );
  expect(output(sandbox, "touch ../excused; hg continue")).toMatch(/^checking 1:.*\nchecking 2:.*\n$/);
});
