// `js:` hooks.
import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { testRepository } from "./repository.ts";

const HOOKS = `import { findChangesets, HgError, type HookCall } from "amalgam-hg";
const pause = () => new Promise((go) => setTimeout(go, 5));
export const plain = ({ repo, args }: HookCall<"pretxncommit">) => repo.changeset(args.node).message === "bad";
export async function ask({ repo, ui, args }: HookCall<"pretxncommit">) {
  await pause();
  const [changeset] = findChangesets(repo, [args.node]);
  ui.write(\`\${changeset.message} has \${changeset.file("a")?.read()} in \${repo.query\`::\${changeset}\`.length}\\n\`);
  if (changeset.message === "bad") throw new HgError("state", "no ticket", { hint: "open one" });
  if (changeset.message === "bug") repo.nothing();
  if (changeset.message === "lost") await new Promise(() => {});
  if (changeset.message === "exit") process.exit(0);
  repo.transaction("mark", () => repo.bookmarks.set("asked", changeset));
  return (await repo.outgoing("../other", { heads: [changeset], quiet: true })).length !== 1;
}
export const hidden = () => pause();
export async function around({ ui, args }: HookCall<"pre-log">) {
  await pause();
  ui.write(JSON.stringify([args.pats, args.opts.rev, args.opts.no_merges, args.result]) + "\\n");
}`;

test("a js: hook can refuse, and a python: hook fails closed", async () => {
  const repo = await testRepository();
  repo.write("a", "a");
  repo.write(".hg/hooks.ts", HOOKS);
  await repo.transcript(`
    $ hg commit -qAm bad --config hooks.pretxncommit=js:.hg/hooks.ts:plain
    transaction abort!
    rollback completed
    abort: pretxncommit hook failed
    [255]
    $ hg commit -qAm good --config hooks.precommit=python:guard.check
    abort: precommit hook is written in Python, which Amalgam cannot run
    (make it a shell command or a js: hook, see 'hg help config.hooks')
    [255]
    $ hg commit -qAm good --config hooks.precommit=js:.hg/hooks.ts:hidden
    abort: precommit hook failed: 'hidden' in $ROOT/.hg/hooks.ts gave a promise, so declare it as an async function* (glob)
    [255]
    $ hg commit -qAm good --config hooks.pretxncommit=js:.hg/hooks.ts:plain --config hooks.commit=python:mail.send
    warning: commit hook is written in Python, which Amalgam cannot run
    $ hg log -Mr 0 -T '' a --config hooks.pre-log=js:.hg/hooks.ts:around --config hooks.post-log=js:.hg/hooks.ts:around -q
    [["a"],["0"],true,null]
    0:* (glob)
    [["a"],["0"],true,0]
  `);
});

test("an async hook is waited for inside the transaction, which it can read and write", async () => {
  const repo = await testRepository({ hgrc: "[hooks]\npretxncommit = js:@team/hooks/commit:ask" });
  repo.write("../node_modules/@team/hooks/package.json", '{ "exports": { "./commit": "./commit.ts" } }');
  repo.write("../node_modules/@team/hooks/commit.ts", HOOKS);
  repo.write("a", "text");
  await repo.hg("init", "../other");
  const refusal = async (message) =>
    (await repo.run(["commit", "-Am", message])).stderr.split("abort: pretxncommit hook ")[1];
  expect(await refusal("bad")).toBe("failed: no ticket\n(open one)\n");
  expect(await refusal("bug")).toMatch(/^failed: repo.nothing is not a function\n\(at .*commit.ts:9\)/);
  expect(await refusal("lost")).toMatch(/^failed: it is waiting for something that cannot happen/);
  expect(await refusal("exit")).toMatch(/^failed: it called process.exit/);
  expect(await repo.hg("commit", "-qAm", "good")).toBe("good has text in 1\n");
  expect(await repo.hg("log", "-T", "{desc} {bookmarks}")).toBe("good asked");
});

test("what hooks print stays out of the ssh and command-server streams", () => {
  const sandbox = new Sandbox("[ui]\nssh = sh -c 'exec sh -c \"$1\"'\n");
  const output = sandbox.run(`cat > ~/hook.mjs <<'END'
import { createServer } from "node:http";
export function say() { console.log("said"); }
export async function ask() {
  const server = createServer((_, response) => response.end("green")).listen(0, "127.0.0.1");
  await new Promise((go) => server.once("listening", go));
  process.stdout.write(await (await fetch("http://127.0.0.1:" + server.address().port)).text() + "\\n");
}
END
    hg init server; hg init client; cd client; echo a > a; hg commit -qAm a
    printf '[hooks]\\npre-serve = js:~/hook.mjs:say\\npretxnchangegroup = js:~/hook.mjs:ask\\n' > ../server/.hg/hgrc
    hg push "ssh://here/$PWD/../server" | grep -E 'said|green|added'
    printf 'runcommand\\n\\0\\0\\0\\4root' | hg serve --cmdserver pipe --config hooks.pre-root=js:~/hook.mjs:say | tr '\\0\\5' 05 | grep -ac o0005said`);
  expect(output).toBe(
    "remote: said\nremote: green\nremote: added 1 changesets with 1 changes to 1 files\n1\n",
  );
});

test("config --check names the hooks that cannot run", async () => {
  const repo = await testRepository();
  repo.write(".hg/hooks.ts", HOOKS);
  repo.write(
    ".hg/hgrc",
    `[hooks]
commit.a = python:policy.check
commit.b = js:missing.ts:check
commit.c = js:.hg/hooks.ts:absent
commit.d = js:team-hooks
commit.e = ./notify --all
pretxncomit = true
pre-ci = true
pre-rebase = cd .. && true
commit.fine = js:.hg/hooks.ts:ask
`,
  );
  await repo.transcript(`
    $ hg config --check
    *hgrc:2: the hook commit.a cannot run: it is written in Python; make it a shell command or a js: hook (glob)
    *hgrc:3: the hook commit.b cannot run: $ROOT/missing.ts does not exist (glob)
    *hgrc:4: the hook commit.c cannot run: $ROOT/.hg/hooks.ts exports no function 'absent'* (glob)
    *hgrc:5: the hook commit.d cannot run: no package named 'team-hooks' is installed* (glob)
    *hgrc:6: the hook commit.e cannot run: there is no program './notify' (glob)
    *hgrc:7: the hook pretxncomit cannot run: there is no event named 'pretxncomit'; did you mean * (glob)
    *hgrc:8: the hook pre-ci cannot run: 'ci' is not the full name of a command; did you mean commit? (glob)
    [1]
  `);
});
