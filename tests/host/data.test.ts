// Extensions' files and notes, in transactions and through rewrites.
import { expect, test } from "vitest";
import { hasMercurial, hasMercurial7 } from "../support/programs.ts";
import { Sandbox } from "../support/sandbox.ts";
import { testRepository } from "./repository.ts";

const EXTENSION = `export default { name: "x", lastingFiles: ["x/log"], setup(host) {
  const notes = (repo) => repo.notes("x", { combine: (values) => values.map((value) => value ?? "-").join("+") });
  const add = (name, run) => host.commands.add({ name, summary: "", run });
  add("note", ({ repo, args: [rev, text] }) => notes(repo)[text ? "set" : "delete"](repo.changeset(rev), text));
  add("change", ({ repo, args: [word] }) => repo.transaction("change", () => {
    const { metadata, storage } = repo;
    if (word !== "one") metadata.rename("x/Folder", "x/" + word);
    metadata.write("x/Folder/file", word);
    for (const name of ["x/lines", "x/log"]) metadata.append(name, word[0]);
    for (const name of ["x-store", "X_store"]) storage.files.write(name, word);
    notes(repo).set(repo.changeset(0), word);
    repo.createChangeset({ parents: [repo.changeset("tip")], message: word, files: new Map([["z", { contents: Buffer.from(word) }]]) });
    if (word === "kill") process.kill(process.pid, "SIGKILL");
    if (word === "fail") throw new Error("no");
  }));
  add("show", ({ repo, ui }) => {
    const { metadata, storage } = repo;
    const files = metadata.list("x").flatMap((name) => /^l/.test(name) ? name : metadata.list("x/" + name).map((file) => name + "/" + file));
    const texts = [...files.map((name) => metadata.read("x/" + name)), storage.files.read("x-store"), storage.files.read("X_store")];
    ui.write([...texts, notes(repo).get(repo.changeset(0))].join() + "\\n");
  });
  host.templates.addKeyword({ name: "note", help: "", value: (changeset, repo) => notes(repo).get(changeset) });
  host.hooks.repositoryOpened.tap("x", (repo) => repo.config.boolean("x", "tell") && repo.hooks.afterRewrite.tap("x", (replacements, operation) => {
    const names = (changesets) => changesets.map(({ message }) => message[0]).join("");
    repo.ui.write(operation + ":" + replacements.map(({ old, successors }) => " " + names(old) + ">" + names(successors)).join("") + "\\n");
  }));
} };`;
const SETTINGS =
  "rebase =\nhistedit =\nundo =\nuncommit =\n[alias]\nnotes = log -r 'all()' -T '{desc|firstline}={note} '\n";
const MARKERS = "[experimental]\nevolution = all\n";

async function repository(hgrc = "") {
  const repo = await testRepository({ hgrc: `x = x.mjs\n${SETTINGS}${hgrc}` });
  repo.write("../x.mjs", EXTENSION);
  await repo.commit("r", { r: "r" });
  return repo;
}

test("files and notes go back with a failure, a rollback and an undo, but for the lasting ones", async () => {
  const repo = await repository();
  await repo.transcript(`
    $ hg change one
    $ hg change fail
    transaction abort!
    rollback completed
    abort: * (glob)
    (at *) (glob)
    [255]
    $ hg show
    one,o,of,one,one,one
    $ hg change two
    $ hg show
    two,ot,oft,one,two,two,two
    $ hg rollback -q
    $ hg show
    one,o,oft,one,one,one
    $ hg undo -q
    $ hg show
    two,ot,oft,one,two,two,two
    $ hg undo -q
    $ hg show
    one,o,oft,one,one,one
    $ hg undo -q
    $ hg show
    oft,,,
    $ echo mine > .hg/x/lines
    $ hg redo -q
    warning: not restoring file:x/lines, which has changed since
    $ hg show
    one,mine
    ,oft,one,one,one
  `);
});

function sandbox() {
  const made = new Sandbox("[extensions]\nrebase =\nhistedit =\n");
  made.run(`cat > ~/x.mjs <<'END'\n${EXTENSION}\nEND\nhg init; echo r > r; hg commit -qAm r`);
  return made;
}

const PRESENT = { amalgam: true, mercurial: hasMercurial, mercurial7: hasMercurial7 };

test.for(Object.keys(PRESENT))("%s recovers them after a kill", (program, { skip }) => {
  skip(!PRESENT[program]);
  const place = sandbox();
  place.attempt("for word in one kill; do hg change $word --config extensions.x=~/x.mjs; done");
  place.run("hg recover -q", program);
  expect(place.run("hg show --config extensions.x=~/x.mjs")).toBe("one,o,ok,one,one,one\n");
});

test.each([
  ["by stripping", ""],
  ["with markers", MARKERS],
])("notes follow rewrites %s, and each is announced once", async (_how, hgrc) => {
  const repo = await repository(`${hgrc}[x]\ntell = yes\n`);
  const rev = (name) => repo.hg("log", "-r", `desc('re:^${name}')`, "-T", "{node}");
  const step = async (...args) =>
    `${(await repo.hg(...args, "-q")).trim()} | ${await repo.hg("notes")}`.trim();
  const edit = async (...rules) => {
    repo.write(
      "../plan",
      (await Promise.all(rules.map(async (rule) => `${rule.slice(0, -1)}${await rev(rule.at(-1))}\n`))).join(
        "",
      ),
    );
    return step("histedit", "2", "--commands", "../plan");
  };
  await repo.commit("m", { m: "m" });
  await repo.hg("update", "0");
  for (const name of "abcde") await repo.commit(name, { [name]: name });
  for (const name of "abd") await repo.hg("note", await rev(name), name.toUpperCase());
  expect(await edit("pick b", "pick a", "roll c", "fold d", "drop e")).toBe(
    "histedit: acd>a b>b e> | r= m= b=B a=A+-+D",
  );
  expect(await step("rebase", "-d", "1")).toBe("rebase: b>b a>a | r= m= b=B a=A+-+D");
  expect(await step("commit", "--amend", "-m", "z")).toBe("amend: a>z | r= m= b=B z=A+-+D");
  expect(await step("uncommit", "c")).toBe("uncommit: z>z | r= m= b=B z=A+-+D");
  await repo.hg("note", ".");
  expect(await step("commit", "--amend", "-m", "y")).toBe("amend: z>y | r= m= b=B y=");
  for (const _ of "123") await repo.hg("undo");
  expect(
    await step("rebase", "--collapse", "-m", "w", "-s", await rev("b"), "-d", "0", "--config", "x.tell=no"),
  ).toBe("| r= m= w=B+A+-+D");
});

test("a note that was undone is not inherited by the same rewrite made again", async () => {
  const repo = await repository();
  for (const line of ["note . A", "commit --amend -m s", "undo", "undo", "commit --amend -m s"])
    await repo.hg(...line.split(" "));
  expect(await repo.hg("notes")).toBe("s= ");
});

test.skipIf(!hasMercurial).each([
  ["by stripping", ""],
  ["with markers", "--config experimental.evolution=all"],
])("notes follow Mercurial's rewrites %s", (_how, flags) => {
  const place = sandbox();
  const ours = `hg --config extensions.x=~/x.mjs ${flags}`;
  place.run(
    `for name in a b; do hg update -q 0; echo 1 > $name; hg commit -qAm $name; done; ${ours} note 1 A; ${ours} note 2 B`,
  );
  place.run(
    `hg update -q 1; hg ${flags} commit -q --amend -m c; hg ${flags} rebase -q --keep -r 'desc(b)' -d .`,
    "mercurial",
  );
  expect(place.run(`${ours} log -r 'all()' -T '{desc}={note} '`)).toBe("r= b=B c=A b= ");
});

test("damaged notes are an error, and not an absence of notes", async () => {
  const repo = await repository();
  repo.write(".hg/store/changeset-notes", '{"version":1}\n["set"\n');
  expect((await repo.run(["notes"])).stderr).toMatch(/changeset-notes is damaged at line 2/);
  repo.write(".hg/store/changeset-notes", '{"version":2}\n');
  expect((await repo.run(["note", ".", "A"])).stderr).toMatch(/was written by a later release/);
});
