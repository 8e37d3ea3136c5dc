import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { hasMercurial, MERCURIAL, Sandbox } from "../support/sandbox.ts";
import { EXTENSIONS, SHELL_FUNCTIONS } from "./support.ts";

const HISTORY = `${SHELL_FUNCTIONS}
hg init; change a base; change b one; change b three; hg bookmark mine; hg phase -fs .
hg update -q 0; change c other; hg update -q mine`;

const STATE = `hg verify -q; hg log -T '{desc}:{phase}:{bookmarks} '; hg parents -T '@{rev}'; hg status`;

/** Runs the listener just before the strip. */
function sandboxWith(listener: string): Sandbox {
  const sandbox = new Sandbox(`${EXTENSIONS}watcher = $HOME/watcher.cjs\n`);
  const tap = `repo.hooks.beforeStrip.tap("watcher", () => { ${listener} })`;
  writeFileSync(
    join(sandbox.env().HOME, "watcher.cjs"),
    `module.exports = { setup: (host) => host.hooks.repositoryOpened.tap("watcher", (repo) => ${tap}) };`,
  );
  sandbox.run(HISTORY);
  return sandbox;
}

const WITHOUT_WATCHER = "--config extensions.watcher=!";
const COUNT = `repo.ui.shell("${MERCURIAL} ${WITHOUT_WATCHER} log -T x 2>/dev/null; echo");`;
const stateOf = (sandbox: Sandbox) =>
  sandbox.run(STATE.replaceAll("hg ", `hg ${WITHOUT_WATCHER} `), "mercurial");

test.skipIf(!hasMercurial).each([
  ["are not in the revlogs before the cut", "", "xxxx\n"],
  ["are there when a hook could look", "--config hooks.txnclose=true", "xxxxxx\n"],
])("the new changesets %s", (_name, flags, seen) => {
  const sandbox = sandboxWith(COUNT);
  expect(sandbox.run(`hg rebase -q -d 3 ${flags}`)).toBe(seen);
  expect(stateOf(sandbox)).toBe("three:secret:mine one:draft: other:draft: base:draft: @3");
});

const BOTH_STACKS = "three:secret:mine one:draft: other:draft: three:secret: one:draft: base:draft: @5";

test.skipIf(!hasMercurial)("a refused strip leaves both stacks, and nothing to recover", () => {
  const sandbox = sandboxWith('throw new Error("not today");');
  expect(sandbox.attempt("hg rebase -q -d 3").output).toContain("not today");
  expect(stateOf(sandbox)).toBe(BOTH_STACKS);
  expect(sandbox.attempt("hg recover").output).toBe("no interrupted transaction available\n");
});

test.skipIf(!hasMercurial)("after a kill they come back with their phases and bookmarks", () => {
  const sandbox = sandboxWith('process.kill(process.pid, "SIGKILL");');
  sandbox.attempt("hg rebase -q -d 3");
  // Mercurial forgets the bookmarks that it cannot place, whenever it writes any.
  sandbox.run(
    `hg ${WITHOUT_WATCHER} verify -q; hg ${WITHOUT_WATCHER} bookmark -r 0 x; hg ${WITHOUT_WATCHER} bookmark -d x`,
    "mercurial",
  );
  sandbox.run("hg recover");
  expect(stateOf(sandbox)).toBe(BOTH_STACKS);
});
