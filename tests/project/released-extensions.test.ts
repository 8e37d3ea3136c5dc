// Extensions that were written against a release must go on compiling and running. The copies under `released`
// are as the release had them, and are never edited.
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { SHORTHANDS } from "../support/shell.ts";
import { complaintsAboutFolder } from "./compiler.ts";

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
  expect(complaintsAboutFolder(join(sandboxWith(release, []).path, "../extensions"))).toBe("");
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

test("api-3's plan pauses and goes on, and its extra outlasts that and a rebase", () => {
  const sandbox = sandboxWith("api-3", ["revisit.ts", "change-ids.ts"], "[extensions]\nrebase =\n");
  sandbox.run(`${SHORTHANDS}hg init; change a base; change b side; hg update -q 0; hg phase -p 0
    change c one; change d two; hg bookmark mark; hg identify-changes -q`);
  const ids = () => output(sandbox, "hg log -r 'desc(one)::' -T '{changeid} '");
  const before = ids();
  expect(before).toMatch(/^\w{12} \w{12} $/);
  expect(output(sandbox, "hg revisit 2; hg status")).toMatch(/^at 2:\w+ "one"\n\(use .*\)\nA c\n$/);
  sandbox.attempt("echo altered > c; hg continue");
  expect(output(sandbox, `hg continue -q; hg rebase -q -d 1; hg cat c; ${LOG}`)).toBe(
    "altered\ntwo: d mark\none: c \nside: b \nbase: a \n",
  );
  expect(ids()).toBe(before);
});

test("api-3's notes name a changeset through an amend, and its veto refuses one", () => {
  const sandbox = sandboxWith("api-3", ["builds.ts"]);
  sandbox.run("hg init; echo a > a; hg build nightly -m first -u Builder; hg commit -q --amend -m second");
  expect(output(sandbox, "hg log -r nightly -T '{desc} {user}\\n'; cat ../last-build .hg/builds.log")).toBe(
    "second Builder\nnightly\namend 1\n",
  );
  expect(output(sandbox, "echo b > b; hg build -q shipped -m third; hg commit --amend -m fourth")).toBe(
    "abort: cannot amend what has been shipped\n",
  );
});

test("api-3's scheme leads to a server that answers its wire command", () => {
  const sandbox = sandboxWith("api-3", ["greeting.ts"], `[ui]\nssh = sh -c 'eval "$2"' ssh\n`);
  expect(output(sandbox, "hg init server; hg init client; hg -R client greet team://server you")).toBe(
    "1: hello, you\n",
  );
});
