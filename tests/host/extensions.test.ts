import { describe, expect, test } from "vitest";
import { Sandbox } from "../support/sandbox.ts";
import { testRepository } from "./repository.ts";

const ALL_FOUR = `
import { defineExtension, HgError } from "amalgam-hg";

const FILE: string = "review-state";

export default defineExtension({
  name: "review",
  setup(host) {
    host.commands.add({
      name: "review",
      summary: "start a review",
      options: { rounds: { short: "n", type: "integer", default: 1, help: "how many rounds" } },
      run: ({ repo, options }) => repo.metadata.write(FILE, String(options.rounds + 1)),
    });
    const added = host.commands.addOptions("commit", { reviewer: { type: "string", help: "who looked" } });
    host.wrapCommand("commit", (next, call) => {
      const { reviewer } = added(call);
      if (!reviewer) throw new HgError("input", "name a reviewer");
      return next({ ...call, options: { ...call.options, message: call.options.message + " r=" + reviewer } });
    });
    host.unfinishedStates.add({
      name: "review",
      file: FILE,
      allowCommit: true,
      abort: ({ repo }) => repo.metadata.remove(FILE),
    });
    host.hooks.summary.tap("review", ({ repo, ui }) => ui.write("review: " + repo.metadata.read(FILE) + " left\\n"));
  },
});`;

test("one file outside the checkout uses all four hook points from an hgrc line", () => {
  const sandbox = new Sandbox("[extensions]\nreview = ~/review.ts\n");
  sandbox.run(`cat > ~/review.ts <<'END'${ALL_FOUR}\nEND\nhg init; echo 1 > f`);
  const transcript = sandbox.transcript(`
    hg revi -n2
    hg summary | tail -1
    hg commit -qAm one
    hg commit -qAm one --reviewer alice
    hg update null
    hg abort
    hg log -T '{desc}\\n'`);
  expect(transcript).toBe(`$ hg revi -n2
$ hg summary | tail -1
review: 3 left
$ hg commit -qAm one
abort: name a reviewer
[10]
$ hg commit -qAm one --reviewer alice
$ hg update null
abort: review in progress
(use 'hg review --continue' or 'hg review --abort')
[20]
$ hg abort
$ hg log -T '{desc}\\n'
one r=alice
`);
});

const greeter = (words) =>
  `{ setup(host) { host.commands.add({ name: "hi", summary: "", run({ ui }) { ui.write(${words}); } }); } }`;
const announcer = (name, more = {}) => ({
  name,
  ...more,
  setup: (host) =>
    host.wrapCommand("id", (next, call) => {
      call.ui.write(`${name} `);
      return next(call);
    }),
});

describe("loading", () => {
  test.each([
    ["CommonJS", "hi = hi.js", { "hi.js": `module.exports = ${greeter('"hello"')};` }],
    [
      "an ES module with files and libraries of its own",
      "hi = $HOME/folder",
      {
        "folder/index.mjs": `import { a } from "./a.js"; import b from "b"; export default ${greeter("a + b")};`,
        "folder/a.ts": 'export const a: string = import.meta.url.endsWith("a.ts") ? "hel" : "";',
        "folder/node_modules/b/package.json": '{ "exports": { "require": "./b.cjs" } }',
        "folder/node_modules/b/b.cjs": 'module.exports = "lo";',
      },
    ],
    [
      "a package beside the hgrc",
      "hgext.hi =",
      {
        "node_modules/amalgam-hg-hi/package.json":
          '{ "exports": { ".": { "types": "./x.d.ts", "import": "./x.js" } } }',
        "node_modules/amalgam-hg-hi/x.js": `export default ${greeter('"hello"')};`,
      },
    ],
    [
      "a global package",
      "hi =",
      { "prefix/lib/node_modules/hi/index.js": `module.exports = ${greeter('"hello"')};` },
    ],
  ])("%s", async (_kind, line, files) => {
    const repo = await testRepository();
    for (const [path, contents] of Object.entries(files)) repo.write(`../${path}`, contents);
    repo.write("../.hgrc", `[extensions]\n${line}\n`);
    const result = await repo.run(["hi"], { env: { npm_config_prefix: `${repo.root}/../prefix` } });
    expect(result).toEqual({ exitCode: 0, stdout: "hello", stderr: "" });
  });

  test("never takes a package from the working copy", async () => {
    const repo = await testRepository();
    repo.write("node_modules/hi/index.js", `module.exports = ${greeter('"hello"')};`);
    repo.write(".hg/hgrc", "[extensions]\nhi =\n");
    expect((await repo.run(["hi"])).stderr).toContain(
      "no bundled extension or installed package is named 'hi'",
    );
  });

  test("notices that a compiled file has changed", async () => {
    const repo = await testRepository();
    for (const word of ["one", "two"]) {
      repo.write("hi.ts", `export default ${greeter(`"${word}"`)};`);
      expect(await repo.hg("hi", "--config", "extensions.hi=hi.ts")).toBe(word);
    }
  });

  test("warns once of a failure, keeps nothing of it, and goes on", async () => {
    const half = {
      name: "half",
      setup(host) {
        host.commands.add({ name: "half", summary: "", run() {} });
        throw new Error("oops");
      },
    };
    const future = { name: "future", apiVersion: 99, setup() {} };
    const repo = await testRepository({
      extensions: [half, future],
      hgrc: "old = old.py\ncolor =\ngone = !\n",
    });
    const { exitCode, stderr } = await repo.run(["half"]);
    expect(exitCode).toBe(255);
    expect(stderr.split("\n").slice(0, 4)).toEqual([
      expect.stringMatching(/^\*\*\* failed to import extension "old" from old.py: it is a Python extension/),
      expect.stringMatching(
        /^\*\*\* failed to import extension "future": it needs version 99 of the extension API/,
      ),
      expect.stringMatching(
        /^\*\*\* failed to set up extension "half": oops \(at .*extensions.test.ts:\d+\)$/,
      ),
      "hg: unknown command 'half'",
    ]);
    expect((await repo.run(["clone", "-q", ".", "../copy"])).stderr.match(/"half"/g)).toHaveLength(1);
    expect((await repo.run(["root", "--config", "extensions.old:required=1"])).stderr).toMatch(
      /^abort: failed/,
    );
  });

  test("stacks wrappers in load order, which `after` can change", async () => {
    const repo = await testRepository({
      extensions: [announcer("a", { after: ["b", "absent"] }), announcer("b"), announcer("c")],
    });
    expect(await repo.hg("identify", "-n")).toBe("c a b -1\n");
  });

  test("enables what an extension requires, unless that is disabled or missing", async () => {
    const repo = await testRepository({ extensions: [announcer("a", { requires: ["rebase"] })] });
    expect(await repo.hg("help", "rebase")).toContain("--dest");
    const disabled = await repo.run(["identify", "-n", "--config", "extensions.rebase=!"]);
    expect(disabled.stdout).toBe("-1\n");
    expect(disabled.stderr).toContain('it requires the extension "rebase", which is disabled');
    const lacking = await testRepository({ extensions: [announcer("b", { requires: ["nowhere"] })] });
    expect((await lacking.run(["identify"])).stderr).toContain('"nowhere", which could not be loaded');
  });
});

test("an extension's command replaces a built-in one, also where there are aliases", async () => {
  const mine = {
    name: "mine",
    setup: (host) => host.commands.add({ name: "status", summary: "", run: () => 7 }),
  };
  const repo = await testRepository({ extensions: [mine], hgrc: "[alias]\ns = status" });
  expect([(await repo.run(["status"])).exitCode, (await repo.run(["s"])).exitCode]).toEqual([7, 7]);
});

test("a failure names the extension and the hook, and not the wrappers around it", async () => {
  const fail = () => JSON.parse("null").length;
  const faulty = {
    name: "faulty",
    setup(host) {
      host.hooks.summary.tap("faulty", fail);
      host.wrapCommand("identify", fail);
    },
  };
  const repo = await testRepository({ extensions: [faulty, announcer("outer")] });
  expect((await repo.run(["summary"])).stderr).toMatch(
    /^abort: extension 'faulty' failed in the summary hook: Cannot/,
  );
  expect((await repo.run(["id"])).stderr).toMatch(
    /^abort: extension 'faulty' failed in its wrapper of 'identify'/,
  );
});
