// What a rollback does to working copies, whichever program ran the transaction and whichever takes it back.
import { cpSync, existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { noise } from "../store/support.ts";
import { bothVersionsTest } from "../support/compare.ts";
import { AMALGAM, PROGRAMS } from "../support/programs.ts";
import type { Image } from "./image.ts";
import { NEWER_FORMATS } from "./splitting.ts";
import { createEmptyRepository, PAIRS, Workbench } from "./workbench.ts";

let bench: Workbench;

/** Runs commands, with `; ` between them, and gives what the last one printed. */
async function steps(program, lines: string, cwd = "") {
  let output = "";
  for (const line of lines.split("; ")) output = await bench.hg(program, line.split(" "), cwd);
  return output;
}

async function checkout(program, cwd = "") {
  const parent = await steps(program, "log -r. -T{rev}", cwd);
  return `${parent} ${await steps(program, "branch", cwd)}${await steps(program, "status -mard", cwd)}`;
}

/** Each test starts on the default branch (0), with a child on `stable` (1). */
function useRepository(hgrc: string) {
  let start: Image;
  beforeAll(async () => {
    bench = new Workbench(await createEmptyRepository(hgrc));
    await bench.repo.commit("first", { a: "a\n" });
    await steps("amalgam", "branch stable");
    await bench.repo.commit("stable", { b: "b\n" });
    await steps("amalgam", "update default");
    start = bench.save();
  });
  beforeEach(() => bench.restore(start));
  afterAll(() => bench.repo.close());
}

describe.each([
  ["dirstate-v1", ""],
  ["dirstate-v2", NEWER_FORMATS],
  ["no store folder", "[format]\nusestore = no\nuse-share-safe = no\n"],
])("with %s", (_formats, hgrc) => {
  useRepository(hgrc);

  describe.each(PAIRS)("$second after $first", ({ first, second }) => {
    const programs = new Set([first, second]);

    bothVersionsTest("leaves a working copy whose parent stays", async () => {
      bench.repo.write("a", "changed\n");
      await steps(first, "commit -m changed; update stable; rename b c");
      await steps(second, "rollback --force");
      for (const program of programs) expect(await checkout(program)).toBe("1 stable\nA c\nR b\n");
    });

    bothVersionsTest("moves one that was updated to a pulled changeset", async () => {
      await steps("amalgam", "clone . remote");
      await steps("amalgam", "branch pulled; commit -m pulled", "remote");
      await steps(first, "pull remote; update stable; update pulled");
      await steps(second, "rollback");
      for (const program of programs) expect(await checkout(program)).toBe("0 default\n");
    });

    bothVersionsTest("leaves no parent once the first commit is gone", async () => {
      await steps("amalgam", "init new");
      bench.repo.write("new/file", "text\n");
      await steps(first, "commit -Am first", "new");
      await steps(second, "rollback", "new");
      for (const program of programs)
        expect(await checkout(program, "new")).toMatch(/^-1 default\n(A file\n)?$/);
    });
  });
});

describe("in shares", () => {
  useRepository(NEWER_FORMATS);
  const writers = Object.keys(PROGRAMS);

  bothVersionsTest.each(writers)(
    "we leave our own files when another share's %s is rolled back",
    async (writer) => {
      await steps("amalgam", "share . other; bookmark mine; branch work");
      await steps(writer, "bookmark theirs; branch theirs-too; commit -m theirs", "other");
      await expect(steps("amalgam", "rollback")).rejects.toThrow("made in another working copy");
      expect(await steps("amalgam", "rollback --force")).toBe("rolling back unknown transaction\n");
      expect(await checkout("amalgam")).toBe("0 work\n");
      expect(await steps("amalgam", "log -T{rev}{bookmarks},")).toBe("1,0mine,");
    },
  );

  bothVersionsTest.each(writers)("we recover from a kill of %s in another share", async (writer) => {
    await steps("amalgam", "share . other; bookmark mine; branch work");
    await steps(writer, "bookmark theirs; branch theirs-too", "other");
    await bench.killLate(writer, ["commit", "-m", "theirs"], "other");
    expect(await steps("amalgam", "recover --verify")).toMatch(/not restoring .*dirstate/);
    expect(await checkout("amalgam")).toBe("0 work\n");
    expect(await steps("amalgam", "log -T{rev}{bookmarks},")).toBe("1,0mine,");
  });

  test("a shared bookmark goes back", async () => {
    await steps("amalgam", "share --bookmarks . other; bookmark -i moving");
    await steps("amalgam", "update moving; branch new; commit -m new; rollback", "other");
    expect(await steps("amalgam", "log -T{rev}{bookmarks},")).toBe("1,0moving,");
  });
});

describe("in one working copy", () => {
  useRepository("");

  test("a journal of our first release, with its size of 0 beside a backup, is recovered", async () => {
    const store = join(bench.repo.root, ".hg/store");
    cpSync(join(store, "data/a.i"), join(store, "journal.backup.inline-0"));
    const { size } = statSync(join(store, "data/a.i"));
    bench.repo.write(".hg/store/journal", `data/a.i\0${size}\ndata/a.i\x000\ndata/a.d\x000\n`);
    bench.repo.write(".hg/store/journal.backupfiles", "2\n\0data/a.i\0journal.backup.inline-0\x000\n");
    bench.repo.write(".hg/store/data/a.i", "split");
    bench.repo.write(".hg/store/data/a.d", "split");
    expect(await steps("amalgam", "recover --verify -q; cat a")).toBe("a\n");
  });

  bothVersionsTest.each([false, true])(
    "Mercurial 6.3 is killed in a split, index replaced: %s",
    async (isReplaced) => {
      bench.repo.write("a", noise(1, 140_000));
      const crashes = await bench.crashes("mercurial", ["commit", "-m", "large"]);
      const at = crashes.findIndex(({ call, path }) => call === "rename" && path.endsWith("data/a.i"));
      const journal = ".hg/store/journal";
      bench.restore(crashes[isReplaced ? at + 1 : at].image.set(journal, crashes[at].image.get(journal)));
      expect(await steps("amalgam", "recover -q --verify")).toBe("");
      expect(await steps("amalgam", "cat a")).toBe("a\n");
    },
  );

  test("a rollback whose backup is missing changes nothing", async () => {
    await bench.repo.commit("large", { a: noise(1, 140_000) });
    const store = join(bench.repo.root, ".hg/store");
    rmSync(
      join(
        store,
        readdirSync(store).find((name) => name.includes("inline")),
      ),
    );
    await expect(steps("amalgam", "rollback")).rejects.toThrow("cannot restore data/a.i");
    expect(existsSync(join(store, "journal"))).toBe(false);
    expect(await steps("amalgam", "verify -q; log -T{rev}")).toBe("210");
  });

  bothVersionsTest("a hook of Mercurial 7 shows us the branch that is pending", async () => {
    await steps("amalgam", "export stable -o ../patch; strip stable");
    const hook = `--config=hooks.pretxnclose="${AMALGAM}" branch`;
    expect(await bench.hg("mercurial7", ["import", "--quiet", "--exact", "../patch", hook])).toBe("stable\n");
  });

  test("an aborted transaction puts the branch back with the dirstate", async () => {
    await steps("amalgam", "export stable -o ../patch; strip stable");
    const refused = "import --exact ../patch --config hooks.pretxnclose=false";
    await expect(steps("amalgam", refused)).rejects.toThrow("rollback completed");
    expect(await checkout("amalgam")).toBe("0 default\n");
  });
});
