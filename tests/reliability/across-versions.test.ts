// One program runs a transaction that touches every kind of file, and another takes it back or looks into it.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect } from "vitest";
import { sharedPoolEnvironment } from "../support/clients.ts";
import { bothVersionsTest } from "../support/compare.ts";
import { PROGRAMS } from "../support/programs.ts";
import type { Image } from "./image.ts";
import { editToSplit, fillInlineRevlogs, NEWER_FORMATS, SPLIT_FILES } from "./splitting.ts";
import { createEmptyRepository, PAIRS, Workbench } from "./workbench.ts";

const AMEND = ["commit", "--amend", "--secret", "--message=split"];
const LOG =
  "{rev} {node} {phase} {bookmarks} {activebookmark} {obsolete} {ifcontains(rev, revset('.'), '@')}\\n";

const SETUPS = [
  { formats: "dirstate-v1", hgrc: "", cwd: "" },
  { formats: "dirstate-v2 and nodemaps", hgrc: NEWER_FORMATS, cwd: "" },
  { formats: "a share with dirstate-v2", hgrc: NEWER_FORMATS, cwd: "share" },
];

describe.each(SETUPS)("with $formats", ({ hgrc, cwd }) => {
  let bench: Workbench;
  let start: Image;
  let before = "";

  /** Everything that the program shows of the repository. */
  async function view(program) {
    const commands = [
      ["verify", "--quiet"],
      ["log", "--hidden", "--template", LOG],
      ["debugobsolete"],
      ["branch"],
      ["status"],
    ];
    let text = "";
    for (const command of commands) text += await bench.hg(program, command, cwd);
    return text;
  }

  async function expectAsBefore(...programs) {
    for (const program of new Set(programs))
      expect(await view(program), `as ${program} sees it`).toBe(before);
  }

  function expectSplits() {
    expect(SPLIT_FILES.filter((name) => existsSync(join(bench.repo.root, name)))).toEqual(SPLIT_FILES);
  }

  beforeAll(async () => {
    const repo = await createEmptyRepository(`${hgrc}[experimental]\nevolution = all\n`);
    bench = new Workbench(repo);
    await fillInlineRevlogs(repo);
    await repo.hg("commit", "--amend", "--message=has a marker");
    if (cwd) await repo.hg("share", ".", cwd);
    editToSplit(repo, cwd || ".");
    for (const command of [["bookmark", "topic"], ["branch", "feature"], ["addremove"]])
      await bench.hg("amalgam", command, cwd);
    before = await view("amalgam");
    start = bench.save();
  });
  beforeEach(() => bench.restore(start));
  afterAll(() => bench.repo.close());

  bothVersionsTest.each(PAIRS)("$second recovers from a kill of $first", async ({ first, second }) => {
    await bench.killLate(first, AMEND, cwd);
    expectSplits();
    // This may replace the dirstate that the backup was taken from.
    await bench.run(second, ["status"], cwd);
    await bench.hg(second, ["recover"], cwd);
    await expectAsBefore(first, second);
  });

  bothVersionsTest.each(PAIRS)("$second rolls back a transaction of $first", async ({ first, second }) => {
    await bench.hg(first, AMEND, cwd);
    expectSplits();
    await bench.hg(first, ["branch", "later"], cwd);
    expect(await bench.hg(second, ["rollback"], cwd)).toMatch(
      /^repository tip .*\nworking directory now .*\n$/,
    );
    await expectAsBefore(first, second);
    await bench.hg(second, AMEND, cwd);
    expect(await bench.hg(first, ["verify", "--quiet"], cwd)).toBe("");
  });

  bothVersionsTest.each(PAIRS)(
    "$second, in a hook of $first, sees what is pending",
    async ({ first, second }) => {
      const pool = Object.entries(sharedPoolEnvironment()).map(([name, value]) => `${name}="${value}" `);
      const hg = `${pool.join("")}HGRCPATH="${bench.repo.root}/../mercurial.rc" "${PROGRAMS[second]}"`;
      const hook = (event) =>
        `--config=hooks.${event}=(${hg} log --hidden -T "${LOG}"; ${hg} cat Grown | cksum) 2>&1`;
      const during = await bench.hg(first, [...AMEND, "--quiet", hook("pretxnclose")], cwd);
      expect(during).toMatch(/^\d+ \w+ secret topic topic {2}@\n/);
      expect(await bench.hg("amalgam", ["log", "--rev=none()", hook("pre-log")], cwd)).toBe(during);
    },
  );
});
