// An extension's mistake is an error that says whose it is and where, and lets no work through.
import { statSync } from "node:fs";
import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { testRepository } from "./repository.ts";

const HERE = /\n\(at .*mistakes.test.ts:\d+\)\n$/;
const later = async () => false;
const onRepository = (tap) => (host) => host.hooks.repositoryOpened.tap("x", (repo) => tap(repo.hooks));
const command = (run) => (host) => host.commands.add({ name: "z", summary: "", run });

async function withExtensions(...setups) {
  const repo = await testRepository({ extensions: setups.map((setup, at) => ({ name: "xy"[at], setup })) });
  repo.write("a", "a");
  await repo.run(["commit", "-Am", "first", "--config", "extensions.x=!", "--config", "extensions.y=!"]);
  repo.write("a", "b");
  return repo;
}

test.each([
  [
    "the pretxncommit event",
    "commit -m two",
    onRepository((hooks) => hooks.eventNamed("pretxncommit").tap("x", later)),
  ],
  ["the event hook", "commit -m two", onRepository((hooks) => hooks.event.tap("x", later))],
  ["the beforeCommit hook", "commit -m two", onRepository((hooks) => hooks.beforeCommit.tap("x", later))],
  ["the encode hook", "commit -m two", onRepository((hooks) => hooks.encode.tap("x", later))],
  ["revset 'r'", "log -r r()", (host) => host.revsets.add({ name: "r", matcher: () => later })],
  ["revset 'r'", "log -r r()", (host) => host.revsets.add({ name: "r", matcher: later })],
  ["fileset 'f'", "files set:f()", (host) => host.filesets.add({ name: "f", matcher: () => later })],
  ["template keyword 'k'", "log -T {k}", (host) => host.templates.addKeyword({ name: "k", value: later })],
  [
    "template filter 'f'",
    "log -T {desc|f}",
    (host) => host.templates.addFilter({ name: "f", input: "text", apply: later }),
  ],
  ["template function 'f'", "log -T {f()}", (host) => host.templates.addFunction({ name: "f", call: later })],
  ["command 'z'", "z", command(({ repo }) => repo.rewrite({ operation: "z" }, later))],
  ["command 'z'", "z", command(({ repo }) => repo.tryWithLock(later))],
])("a promise in %s is refused: hg %s", async (place, line, setup) => {
  const repo = await withExtensions(setup);
  const { exitCode, stdout, stderr } = await repo.run(line.split(" "));
  expect([exitCode, stdout]).toEqual([255, ""]);
  expect(stderr).toMatch(new RegExp(`extension 'x' failed in ${place}: .* gave a promise`));
  expect(stderr).toMatch(HERE);
  expect((await repo.run(["id", "-n", "--config", "extensions.x=!"])).stdout).toBe("0+\n");
});

test.each([
  ["pretxnchangroup", "there is no event named 'pretxnchangroup'; did you mean"],
  ["pre-push", 'use host.wrapCommand("push", ...)'],
])("the event %s is refused", async (name, message) => {
  const repo = await withExtensions(onRepository((hooks) => hooks.eventNamed(name).tap("x", () => {})));
  const { stderr } = await repo.run(["log"]);
  expect(stderr).toContain(message);
  expect(stderr).toMatch(HERE);
});

test.each([
  ["does not wait", (next, call) => void next(call), [1, 255]],
  ["drops the exit code", async (next, call) => void (await next(call)), [1, 255]],
  ["answers too early", (next, call) => next(call) && 0, [1, 255]],
  [
    "waits for something else",
    (next, call) => next(call) && new Promise((go) => setTimeout(go, 200)),
    [1, 255],
  ],
  [
    "means to overrule it",
    (next, call) =>
      next(call).then(
        () => 0,
        () => {},
      ),
    [0, 0],
  ],
])("a wrapper that %s", async (_kind, wrapper, exitCodes) => {
  const repo = await withExtensions((host) => host.wrapCommand("files", wrapper));
  const results = [await repo.run(["files", "none"]), await repo.run(["files", "-r", "nowhere"])];
  expect(results.map(({ exitCode }) => exitCode)).toEqual(exitCodes);
});

test("runCommand takes global options, can be captured, and is not lost without an await", async () => {
  const repo = await withExtensions(
    command(async ({ ui, runCommand, args }) => {
      if (args.length > 0) return void runCommand(args);
      const id = await ui.capture(() => runCommand(["log", "-q", "--config", "ui.logtemplate={rev}"]));
      await runCommand(["update", "--quiet", "-y", "--clean", "."]);
      ui.status(`<${id}>\n`);
    }),
  );
  await repo.transcript(`
    $ hg z
    <0>
    $ hg z update nowhere
    abort: unknown revision 'nowhere'
    [255]
    $ hg z -- log --encoding ascii
    abort: runCommand cannot take --encoding
    (it takes --quiet, *) (glob)
    [255]
  `);
});

test.each([
  ["its own missing file", () => statSync("/nowhere/at/all"), /ENOENT.*\/nowhere/],
  [
    "the cause",
    () => Promise.reject(new Error("fetch failed", { cause: new Error("refused") })),
    /fetch failed: refused/,
  ],
])("a command's failure names the extension and %s", async (_kind, run, message) => {
  const { stderr } = await (await withExtensions(command(run))).run(["z"]);
  for (const part of [/^abort: extension 'x' failed in command 'z'/, message, HERE])
    expect(stderr).toMatch(part);
});

test("a clash of options names both sides, and leaves the help", async () => {
  const adding = (key) => (host) =>
    host.commands.addOptions("commit", { [key]: { type: "boolean", help: "" } });
  const repo = await withExtensions(adding("signOff"), adding("sign-off"));
  expect((await repo.run(["commit"])).stderr).toContain(
    "extension 'y' adds --sign-off to 'commit', but extension 'x' has that",
  );
  expect(await repo.hg("help", "commit")).toContain("--sign-off");
});

test("a wrapper of a mistyped command is reported, and one of a disabled command is not", async () => {
  const repo = await testRepository({ hgrc: "x = x.mjs" });
  repo.write(
    "../x.mjs",
    `export function setup(host) { for (const name of ["psuh", "rebase", "qpush"]) host.wrapCommand(name, () => 1); }`,
  );
  expect((await repo.run(["root"])).stderr).toMatch(
    /^\*\*\* extension "x" extends 'psuh', which is no command \(.*push.*\)\n$/,
  );
});

test("what an extension leaves behind it neither blames the program nor is cut short", () => {
  const sandbox = new Sandbox("[extensions]\nx = ~/x.mjs\n");
  const output = sandbox.run(`cat > ~/x.mjs <<'END'
export function setup({ commands }) {
  commands.add({ name: "stray", summary: "", repository: "none", run: () => new Promise(() => setTimeout(() => null.x)) });
  commands.add({ name: "float", summary: "", run({ repo }) { repo.transaction("x", () => new Promise((go) => setTimeout(go, 9999))); } });
  commands.add({ name: "chatty", summary: "", repository: "none", run({ ui }) {
    ui.write("first\\n");
    for (let line = 0; line < 3000; line++) console.log("x".repeat(99));
    process.stdout.write("la");
    ui.write("st\\n");
    process.exit(0);
  } });
}
END
    hg stray 2>&1 | sed "s,$HOME,~,"; hg chatty | { sleep 1; uniq -c | cut -c1-13; }`);
  expect(sandbox.attempt("hg init; hg float")).toEqual({
    status: 255,
    output: expect.stringContaining(
      "command 'float' of extension 'x' ended with the repository still locked",
    ),
  });
  expect(output).toMatch(
    /^abort: extension 'x' failed: Cannot read .*\n\(at ~\/x.mjs:2\)\n +1 first\n +3000 xxxxx\n +1 last\n$/,
  );
});

test("a setting's help is shown with its section and with its extension", async () => {
  const repo = await withExtensions((host) =>
    host.configItems.add(
      { section: "x", name: "strict", type: "boolean", default: true, help: "Refuse more." },
      { section: "ui", name: "x-width", type: "integer", help: "How wide." },
    ),
  );
  expect(await repo.hg("help", "config.x.strict")).toBe("    strict\n      Refuse more. (default: yes)\n");
  expect(await repo.hg("help", "config.ui")).toMatch(/username.*x-width\n +How wide/s);
  expect(await repo.hg("help", "-e", "x")).toMatch(/settings:\n\n x.strict +Refuse more/);
});
