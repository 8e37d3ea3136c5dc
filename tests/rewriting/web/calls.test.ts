// What `hg histedit --web` does with the page's calls, without a browser.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { MARKERS } from "../support.ts";
import { history, PATIENCE, post, repositoryWith, SHOP, startEditor } from "./support.ts";

test("needs a token, its own Host and Origin, and a sound plan for a repository that has not moved", async () => {
  const sandbox = repositoryWith(
    `${SHOP}\nprintf '#!/bin/sh\\necho "$1" > ../l; mv ../l ../launched' > ../browser; chmod +x ../browser`,
  );
  const launched = `${sandbox.path}/../launched`;
  const { exitCode, address, call } = await startEditor(sandbox, [], {
    BROWSER: `${sandbox.path}/../browser`,
  });
  const statusOf = async (...request) => (await post(address, ...request)).status;
  await expect.poll(() => existsSync(launched), PATIENCE).toBe(true);
  const token = new URL(readFileSync(launched, "utf8")).hash.slice(1);
  expect(address.hostname).toBe("127.0.0.1");
  expect([
    await statusOf("plan", {}),
    await statusOf("watch", {}),
    await statusOf("open", { token }, { origin: "http://localhost" }),
    await statusOf("open", { token }, { host: "localhost" }),
    await statusOf("open", { token }),
    await statusOf("open", { token }),
    await statusOf("open", { token: address.hash.slice(1) }),
  ]).toEqual([403, 403, 403, 403, 200, 403, 200]);

  const { rows } = await call("plan");
  const withFirst = (...first) => ({
    rows: [...first.map((row) => ({ ...rows[0], ...row })), ...rows.slice(1)],
  });
  expect((await call("diff", rows[0])).diff).toContain("+Add a basket");
  expect(await call("constructor")).toBe("unknown call 'constructor'");
  expect(await call("apply", withFirst())).toContain("missing rules");
  expect(await call("apply", withFirst({ part: "all" }))).toBe("the plan is malformed");
  expect(await call("apply", withFirst({ verb: "fold" }))).toContain("there is nothing above");
  expect(await call("apply", withFirst({}, { part: [0] }))).toContain("duplicated command");
  expect(await call("apply", withFirst({ part: [0] }, { part: [0] }))).toContain("each of its changes once");
  sandbox.run("echo more > a; hg commit -m meanwhile");
  expect(await call("apply", { rows: rows.toReversed() })).toContain("repository has moved");
  await call("cancel");
  expect([await exitCode, sandbox.run("hg log -T '{rev}'")]).toEqual([0, "543210"]);
});

const EVERY_KIND = `seq 9 > old; seq 9 > tool; echo gone > gone; printf 'a\\r\\nb\\r\\n\\351' > crlf; hg commit -qAm base
  hg mv old new; sed -i s/1/one/ new tool; chmod +x tool; hg rm gone; printf 'A\\r\\nb\\r\\n\\351\\351' > crlf
  printf '\\0' > binary; ln -s new link; hg commit -qAsm mixed; change later later; hg bookmark -r 1 mark`;

test.for([
  ["stripping", ""],
  ["markers", MARKERS],
])("a split takes every kind of change apart, with %s", async ([, hgrc]) => {
  const sandbox = repositoryWith(EVERY_KIND, hgrc);
  const archive =
    "rm -rf ../all; hg archive --config ui.archivemeta=0 ../all; cd ../all; ls -l --time-style=+; sha1sum *";
  const before = sandbox.run(archive);
  const { call, exitCode } = await startEditor(sandbox);
  const [{ id }, later] = (await call("plan")).rows;
  const { files } = await call("changes", { id });
  expect(
    files.map(({ path, whole, hunks }) => [
      path,
      whole?.text,
      whole?.change,
      ...hunks.map(({ change }) => change),
    ]),
  ).toEqual([
    ["binary", "added", 0],
    ["crlf", undefined, undefined, 1, 2],
    ["gone", "removed", 3, 3],
    ["link", "added", 4, 4],
    ["new", "renamed from old", 5, 6],
    ["tool", "now executable", 7, 8],
  ]);
  const piece = (edited, ...part) => ({ id, verb: "pick", part, edited });
  await call("apply", {
    rows: [piece("edits", 2, 6, 8), later, piece("files", 0, 3, 4, 5, 7), piece(undefined, 1)],
  });
  expect(await exitCode).toBe(0);
  expect(
    sandbox.run(
      "hg verify -q; hg log -r 'not 0' -T '{desc} {phase} {bookmarks}: {files} {file_copies}\\n'",
      "mercurial",
    ),
  ).toBe(
    "edits secret : crlf old tool \nlater secret : later \nfiles secret : binary gone link new old tool new (old)\n" +
      "mixed secret mark: crlf \n",
  );
  expect(sandbox.run(archive)).toBe(before);
});

test("a split that stops is continued or aborted by either program, and an abort gives the plan back", async () => {
  const sandbox = repositoryWith("change a base; echo b > b; change c both");
  const before = history(sandbox, "{node}");
  async function stop() {
    const { call, exitCode } = await startEditor(sandbox);
    const [{ id }] = (await call("plan")).rows;
    const saved = sandbox.attempt("cat .hg/histedit-draft").output;
    await call("apply", {
      rows: [
        { id, verb: "edit", part: [1] },
        { id, verb: "pick", part: [0] },
      ],
    });
    expect(await exitCode).toBe(240);
    return saved;
  }
  for (const program of ["amalgam", "mercurial"] as const) {
    await stop();
    sandbox.run("hg histedit --abort", program);
    expect(history(sandbox, "{node}")).toEqual(before);
  }
  expect(JSON.parse(await stop())).toMatchObject({ stage: "editing", rows: [{ part: [1] }, { part: [0] }] });
  sandbox.run("hg histedit --continue; hg verify", "mercurial");
  expect(history(sandbox)).toEqual(["both: c", "both: b"]);
});

test("answers and messages outlast a stop, keep a file's line ends and bytes, and serve no other histedit", async () => {
  const sandbox = repositoryWith(`
    version() { printf "$1\\r\\n\\351\\r\\n$1\\r\\n.\\r\\n$1" > text; printf "\\0$1" > binary; hg commit -qAm $1; }
    version base; change other other; version one; version two`);
  const { call, exitCode } = await startEditor(sandbox);
  const [other, one, two] = (await call("plan")).rows;
  const rows = [
    { ...other, verb: "edit" },
    { ...one, verb: "drop" },
    { ...two, edited: "Typed" },
  ];
  const { files, conflicts } = await call("preview", { rows });
  expect(conflicts).toMatchObject([{ id: two.id, paths: ["binary", "text"] }]);
  const keys = files.flatMap((file) => file.conflicts.map(({ key }) => key));
  const given = [
    { take: "other" },
    { take: "typed", typed: "x\ny" },
    { take: "local", typed: "unused" },
    { take: "both" },
  ];
  const answers = (count) =>
    Object.fromEntries(keys.slice(0, count).map((key, index) => [key, given[index]]));
  expect((await call("preview", { rows, answers: answers(3) })).conflicts).toMatchObject([
    { paths: ["text"] },
  ]);
  await call("apply", { rows, answers: answers(4) });
  expect(await exitCode).toBe(240);

  const plan = `edit ${other.id}\\ndrop ${one.id}\\npick ${two.id}\\n`;
  const afresh = `cp -a . ../copy; cd ../copy; hg histedit -q --abort; printf '${plan}' | hg histedit 1 --commands -
    hg histedit -c; hg resolve -l`;
  expect(sandbox.attempt(afresh).output).toMatch(/U binary\nU text\n$/);
  expect(
    sandbox.run("HGEDITOR=false hg histedit -qc; hg log -r . -T '{desc} '; cat binary text; hg status"),
  ).toBe("Typed \0twox\r\ny\r\n\xe9\r\nbase\r\n.\r\nbase\r\ntwo");
});

test("a draft of version 1 is fitted to the stack, and whatever does not fit is put among the typed texts", async () => {
  const sandbox = repositoryWith(SHOP);
  const ids = history(sandbox, "{node}");
  const file = `${sandbox.path}/.hg/histedit-draft`;
  const rows = [
    { id: ids[2], verb: "pick", edited: "Kept", covers: [] },
    { id: "f".repeat(40), verb: "pick", edited: "Amended away" },
    { id: ids[1], verb: "drop" },
  ];
  writeFileSync(file, JSON.stringify({ version: 1, stage: "editing", rows, answers: {} }));
  const first = await startEditor(sandbox);
  expect(JSON.parse(readFileSync(file, "utf8")).rows).toEqual([
    { id: ids[0], verb: "pick" },
    rows[0],
    rows[2],
    { id: ids[3], verb: "pick" },
  ]);
  expect(sandbox.run("cat .hg/typed-text/*.commit.txt")).toContain("Amended away");
  await first.call("cancel");
  expect([await first.exitCode, existsSync(file)]).toEqual([0, false]);

  writeFileSync(file, '{"version": 1, "rows": [{"edited": "Cut sho');
  await (await startEditor(sandbox)).printed("cannot be read, and was moved to .hg/typed-text");
  expect(sandbox.run("cat .hg/typed-text/*.histedit-draft.txt")).toContain("Cut sho");
});

test("what was to be folded into a changeset that comes out empty leaves the one above alone", async () => {
  const sandbox = repositoryWith(
    "change a base; change b Kept; change c Debug; hg rm c; hg commit -m Revert; change d More",
  );
  const { call, exitCode } = await startEditor(sandbox);
  const [kept, debug, revert, more] = (await call("plan")).rows;
  const rows = [kept, { ...debug, verb: "drop" }, { ...revert, edited: "Typed" }, { ...more, verb: "fold" }];
  expect(await call("preview", { rows })).toMatchObject({
    emptied: [revert.id],
    changesets: 2,
    differing: [],
  });
  await call("apply", { rows });
  expect([await exitCode, history(sandbox)]).toEqual([0, ["Kept: b", "Typed: d"]]);
});

test("a hook sees each piece of a split once, with its own files", async () => {
  const sandbox = repositoryWith("change a base; echo b > b; change c both");
  const { call, exitCode } = await startEditor(sandbox, [
    "--config=hooks.pretxncommit=echo $(ls) >> ../seen",
  ]);
  const [{ id }] = (await call("plan")).rows;
  await call("apply", { rows: [[1], [0]].map((part) => ({ id, verb: "pick", part })) });
  expect([await exitCode, sandbox.run("cat ../seen"), history(sandbox)]).toEqual([
    0,
    "a c\na b c\n",
    ["both: c", "both: b"],
  ]);
});
