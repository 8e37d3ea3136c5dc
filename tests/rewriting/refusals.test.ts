import { hostname } from "node:os";
import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { EXTENSIONS, SHELL_FUNCTIONS } from "./support.ts";

const HISTORY = `${SHELL_FUNCTIONS}
hg init; change a base; change a theirs; hg update -q 0; change b one; change c two; change b three`;

/** Every file that holds anything of the user's. Caches and the dirstate's timestamps do not. */
const FINGERPRINT = `find . -name '*cache' -prune -o -type f ! -name dirstate -exec sha1sum {} + | sort
head -c 40 .hg/dirstate | sha1sum`;

function expectRefusal(preparation, command, message) {
  const sandbox = new Sandbox(EXTENSIONS);
  sandbox.run(`${HISTORY}\n${preparation}`);
  const before = sandbox.run(FINGERPRINT);
  const { output, status } = sandbox.attempt(command);
  expect(output).toMatch(message);
  expect(output).not.toMatch(/^\s+at /m);
  expect(status).not.toBe(0);
  expect(sandbox.run(FINGERPRINT)).toBe(before);
}

const histedit = (plan) => `printf '${plan}' | hg histedit 2 --commands -`;
const REORDER = histedit("pick 3\\npick 2\\npick 4\\n");
const HELD_LOCK = `ln -s "${hostname()}-elsewhere:1" .hg/wlock`;
const TRUNCATE = "truncate -s -5 .hg/store/data/b.i";

test.each([
  ["an unknown verb", "", histedit("pick 2\\nsquish 3\\npick 4\\n"), 'unknown action "squish"'],
  ["a missing rule", "", histedit("pick 2\\npick 4\\n"), "missing rules for changeset"],
  ["an unknown revision to rebase", "", "hg rebase -s 2 -d nowhere", "unknown revision 'nowhere'"],
  ["an unknown revision to edit", "", "hg histedit nowhere", "unknown revision 'nowhere'"],
  ["a damaged rebase state", "echo junk > .hg/rebasestate", "hg rebase -c", ".hg/rebasestate is incomplete"],
  ["a damaged histedit state", "echo v1 > .hg/histedit-state", "hg histedit -c", "damaged at line 2"],
  ["a held lock in rebase", HELD_LOCK, "hg rebase -d 1 --config ui.timeout=0", "lock held by"],
  ["a held lock in histedit", HELD_LOCK, `${REORDER} --config ui.timeout=0`, "lock held by"],
  ["a truncated revlog in rebase", TRUNCATE, "hg rebase -d 1", /abort: .*data\/b/],
  ["a truncated revlog in histedit", TRUNCATE, REORDER, /abort: .*data\/b/],
  ["public changesets", "hg phase -p 2", "hg rebase -d 1", "cannot rebase public changesets"],
  ["uncommitted changes", "echo more >> b", REORDER, "uncommitted changes"],
  ["an unknown requirement", "echo hologram >> .hg/requires", "hg rebase -d 1", "hologram"],
  [
    "an untracked file in the way",
    "hg update -q 1; change new theirs2; hg update -q 4; echo mine > new",
    "hg rebase -d 5",
    "new: untracked file differs",
  ],
  [
    "an untracked file in the way of a split's descendants",
    "hg update -q 2; echo mine > c",
    "yes | hg split --config extensions.split= --config ui.interactive=yes",
    /^c: untracked file differs\nabort: [^\n]*\n$/,
  ],
])("%s gives a clear error and changes nothing", (_name, preparation, command, message) => {
  expectRefusal(preparation, command, message);
});

test("--abort clears a damaged state and keeps every changeset", () => {
  const sandbox = new Sandbox(EXTENSIONS);
  const output = sandbox.run(`${HISTORY}
    echo junk > .hg/rebasestate; hg rebase --abort
    echo junk > .hg/histedit-state; hg histedit --abort
    hg log -T '{rev}'; hg update -q 0`);
  expect(output).toMatch(/^rebase aborted \(no revision.*\nhistedit aborted \(no revision.*\n43210$/);
});

test("a stopped histedit allows commit but not update, and a stopped rebase allows neither", () => {
  const sandbox = new Sandbox(EXTENSIONS);
  sandbox.run(HISTORY);
  sandbox.attempt(histedit("pick 2\\npick 3\\nedit 4\\n"));
  expect(sandbox.attempt("hg update 0").output).toContain("abort: histedit in progress");
  sandbox.run("hg commit -qm split; hg histedit --continue; echo mine > a; hg commit -m clash");
  expect(sandbox.attempt("hg rebase -d 1").status).toBe(240);
  expect(sandbox.attempt("hg update 0").output).toContain("abort: rebase in progress");
  expect(sandbox.attempt("hg commit -m no").output).toContain("abort: rebase in progress");
});

test("a change to a renamed file is a conflict when a new file takes the name that it would go to", () => {
  const sandbox = new Sandbox(EXTENSIONS);
  sandbox.run(`${SHELL_FUNCTIONS}
    hg init; change old base; hg rename old new; hg commit -m renamed
    hg update -q 0; echo precious >> old; change new unrelated`);
  expect(sandbox.attempt("hg rebase -d 1 --tool :union").status).toBe(240);
  expect(sandbox.run("hg resolve --list; cat old")).toBe("R new\nU old\nbase\nprecious\n");
});

test("an edited file that strip --keep left untracked does not stop its undo", () => {
  const sandbox = new Sandbox(`${EXTENSIONS}undo =\n`);
  const output = sandbox.run(`${SHELL_FUNCTIONS}
    hg init; change a base; change b one; echo edited >> b; hg strip -q --keep 1; hg undo -q; hg status; hg redo -q; cat b`);
  expect(output).toBe("M b\none\nedited\n");
});
