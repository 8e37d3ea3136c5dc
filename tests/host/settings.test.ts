import { expect, test } from "vitest";
import { TOPICS } from "../../packages/commands/src/help/topics/all.ts";
import { testRepository } from "./repository.ts";

test("config --check finds each kind of mistake, with its line", async () => {
  const repo = await testRepository();
  const lines = [
    "[ui]",
    "usrname = Test",
    "verbose = no",
    "timeout = soon",
    'editor = "vim"',
    "merge = meld ; my favourite",
    "%include nowhere.rc",
    "[dif]",
    "git = 1",
    "[hooks]",
    "commit = true ; true # fine",
    "[command-templates]",
    'log = "{rev}"',
    "graphnode = a\u00a0b",
  ];
  repo.write(".hg/hgrc", lines.join("\r\n"));
  await repo.transcript(`
    $ hg config --check
    $ROOT/.hg/hgrc:2: unknown key ui.usrname (did you mean ui.username?)
    $ROOT/.hg/hgrc:4: ui.timeout must be a whole number, not 'soon'
    $ROOT/.hg/hgrc:5: the quotes are part of the value of ui.editor; without them it is vim
    $ROOT/.hg/hgrc:6: '; my favourite' is part of the value of ui.merge; a comment needs a line of its own
    $ROOT/.hg/hgrc:7: the included file $ROOT/.hg/nowhere.rc does not exist
    $ROOT/.hg/hgrc:9: unknown key dif.git (did you mean diff.git?)
    $ROOT/.hg/hgrc:14: the value of command-templates.graphnode has the invisible character U+00A0
    [1]
  `);
});

test("a file that includes itself is an error", async () => {
  const repo = await testRepository();
  repo.write(".hg/hgrc", "%include hgrc\n");
  expect((await repo.run(["root"])).stderr).toMatch(/hgrc:1: cannot include .*hgrc \(it includes itself\)/);
});

test("config --import-git adds its lines only when told to", async () => {
  const repo = await testRepository();
  repo.write(
    "../.gitconfig",
    "[user]\n\tname = Alice\n\temail = alice@example.com\n[core]\n\tpager = less -S\n",
  );
  const before = repo.read("../.hgrc");
  expect(await repo.hg("config", "--import-git")).toBe(
    "[ui]\nusername = Alice <alice@example.com>\n\n[pager]\npager = less -S\n",
  );
  expect(repo.read("../.hgrc")).toBe(before);
  const onTerminal = ["--config=ui.interactive=1", "--config=ui.formatted=1"];
  await repo.run(["config", "--import-git", ...onTerminal], { input: "y\n" });
  expect(await repo.hg("config", "ui.username")).toBe("Alice <alice@example.com>\n");
});

test("extensions are turned on and off without losing comments or paths", async () => {
  const repo = await testRepository();
  repo.write("mine.js", "exports.setup = () => {};");
  repo.write(".hg/hgrc", "# mine\n[extensions]\n# off for now\nhgext.rebase = !\n");
  await repo.transcript(`
    $ hg rebase
    hg: unknown command 'rebase'
    'rebase' is provided by the following extension:

        rebase        * (glob)

    (use 'hg extensions --enable rebase' to enable it)
    [255]
    $ hg extensions --enable rebase
    enabled rebase in */.hgrc (glob)
    warning: $ROOT/.hg/hgrc:4 overrides this
    $ hg extensions -q --local --enable rebase --enable ./mine.js
    $ hg extensions -q
    mine
    rebase
    $ hg extensions -q --local --disable mine
    $ cat .hg/hgrc
    # mine
    [extensions]
    # off for now
    hgext.rebase =
    mine = !$ROOT/mine.js
    $ hg extensions --enable nothing
    abort: cannot enable nothing: no bundled extension or installed package is named 'nothing' or 'amalgam-hg-nothing'
    [255]
  `);
  expect(JSON.parse(await repo.hg("extensions", "-Tjson", "--config", "extensions.x=x.py"))).toContainEqual(
    expect.objectContaining({ name: "x", status: "failed", origin: "x.py" }),
  );
});

test("a new extension works as soon as it is enabled", async () => {
  const repo = await testRepository();
  await repo.commit("first", { a: "a" });
  await repo.transcript(`
    $ hg --cwd .. extensions -q --new drafts
    $ hg extensions -q --enable ../drafts
    $ hg drafts
    0 first
    $ hg --cwd .. extensions --new drafts
    abort: drafts already exists
    [255]
  `);
});

test("help has every topic, its parts, and a search", async () => {
  const repo = await testRepository();
  for (const { names, title } of TOPICS) {
    const text = await repo.hg("help", names.at(-1));
    expect(text.split("\n")[0]).toBe(title);
    expect(text).not.toContain(" :: ");
  }
  expect(await repo.hg("help", "config.ui.timeout")).toBe("    timeout\n      Seconds to wait for a lock.\n");
  expect(await repo.hg("help", "-k", "hgignore")).toMatch(/^Topics:\n\n(.*\n)* hgignore +Ignoring files/);
  expect(await repo.hg("st", "--help")).toMatch(/^hg status .*\n\naliases: st\n/);
  expect((await repo.run(["help", "nothing"])).stderr).toMatch(/^abort: no such help topic: nothing/);
});

test("a transcript that differs fails, and shows the command", async () => {
  const repo = await testRepository();
  await repo.transcript("$ mkdir sub; cd sub\n$ cat > f <<END\n> text\n> END\n$ hg status .\n? f");
  await expect(repo.transcript("$ hg root\nelsewhere")).rejects.toThrow("$ hg root");
  await expect(repo.transcript("$ false")).rejects.toThrow("[1]");
});
