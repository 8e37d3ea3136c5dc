import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { bothVersionsTest, comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import { commit, contentsAt, createStore, fingerprint, inTransaction, noise, openStore } from "./support.ts";

/** A repository, and a change to it that appends, makes a new filelog, and splits one that it has grown. */
function scenario() {
  const sandbox = new Sandbox();
  const root = join(sandbox.path, "repo");
  const store = createStore(root);
  inTransaction(store, (transaction) => commit(store, transaction, { kept: "1", grown: noise(1, 90_000) }));
  const change = (transaction) => {
    commit(store, transaction, { kept: "2", added: "new", grown: noise(2, 20_000) });
    transaction.writePending();
    commit(store, transaction, { grown: noise(3, 90_000) });
    transaction.append("obsstore", "\x01");
    transaction.writePending();
    expect(existsSync(join(root, ".hg/store/data/grown.d"))).toBe(true);
  };
  return { sandbox, root, store, change, before: fingerprint(root) };
}

test("an abort puts back every byte, and the store goes on working", () => {
  const { root, store, change, before } = scenario();
  const messages = [];
  const transaction = store.begin("commit", (text) => messages.push(text));
  change(transaction);
  transaction.abort();
  expect(messages).toEqual(["transaction abort!\n", "rollback completed\n"]);
  expect(fingerprint(root)).toEqual(before);
  expect(
    readdirSync(join(root, ".hg"), { recursive: true }).filter((name) => name.includes("journal")),
  ).toEqual([]);
  expect(store.changelog.length).toBe(1);
  inTransaction(store, change);
  expect(contentsAt(openStore(root), 2, "grown").equals(noise(3, 90_000))).toBe(true);
});

describe.each(["amalgam", "mercurial", "mercurial7"])("%s", (program) => {
  bothVersionsTest("recovers from our crash", () => {
    const { sandbox, store, change, before } = scenario();
    const transaction = store.begin("commit");
    change(transaction);
    sandbox.run("cp -a repo crashed");
    transaction.abort();
    expect(sandbox.attempt("hg -R crashed bookmark x", program).output).toContain(
      "abandoned transaction found",
    );
    sandbox.run("hg -R crashed recover -q --verify", program);
    expect(fingerprint(join(sandbox.path, "crashed"))).toEqual(before);
  });

  bothVersionsTest("rolls back our transaction", () => {
    const { sandbox, root, store, change, before } = scenario();
    inTransaction(store, change);
    expect(sandbox.run("hg -R repo rollback -f", program)).toBe(
      "repository tip rolled back to revision 0 (undo commit)\n",
    );
    expect(fingerprint(root)).toEqual(before);
  });
});

comparisonTest("we recover from Mercurial's crash, and roll back its commit", () => {
  const sandbox = new Sandbox();
  sandbox.run("hg init; echo a > a; hg commit -qAm a", "mercurial");
  const before = fingerprint(sandbox.path);
  sandbox.attempt(
    `echo b >> a; echo b > b; hg commit -qAm b --config 'hooks.pretxnclose=kill -9 $PPID'`,
    "mercurial",
  );
  expect(sandbox.run("hg recover -q --verify")).toBe("");
  expect(fingerprint(sandbox.path)).toEqual(before);
  sandbox.run("hg commit -qAm b", "mercurial");
  expect(sandbox.run("hg rollback -q; hg status -m")).toBe("M a\n");
  expect(fingerprint(sandbox.path)).toEqual(before);
});

test("other readers see new changesets only after the close, and hooks see them before", () => {
  const { root, store, change } = scenario();
  const transaction = store.begin("commit");
  change(transaction);
  expect(openStore(root).changelog.length).toBe(1);
  expect(contentsAt(openStore(root, { pending: true }), 1, "added").toString()).toBe("new");
  transaction.close();
  expect(openStore(root).changelog.length).toBe(3);
  expect(existsSync(join(root, ".hg/store/00changelog.i.a"))).toBe(false);
});

test("a reader that meets half of an appended revision waits for the rest", () => {
  const { root } = scenario();
  const path = join(root, ".hg/store/00manifest.i");
  const whole = readFileSync(path);
  writeFileSync(path, whole.subarray(0, -5));
  expect(() => openStore(root).manifests).toThrow("index 00manifest is corrupted");
  const pause = vi.spyOn(Atomics, "wait").mockImplementation(() => writeFileSync(path, whole));
  onTestFinished(() => pause.mockRestore());
  expect(contentsAt(openStore(root), 0, "kept").toString()).toBe("1");
});

test("only the outermost level closes, and a failed check undoes generated files", () => {
  const { root, store } = scenario();
  const transaction = store.begin("outer");
  transaction.generate({ name: "notes", location: "plain", contents: () => "text" });
  store.begin("inner").close();
  expect(transaction.running).toBe(true);
  transaction.on("finalize", "fail", () => {
    expect(readFileSync(join(root, ".hg/notes"), "utf8")).toBe("text");
    throw new Error("refused");
  });
  expect(() => transaction.close()).toThrow("refused");
  expect(existsSync(join(root, ".hg/notes"))).toBe(false);
});

test("a hard-linked copy is untouched by adding, splitting and stripping", () => {
  const { sandbox, store, change, before } = scenario();
  sandbox.run("cp -al repo first");
  inTransaction(store, change);
  sandbox.run("cp -al repo second");
  const grown = fingerprint(join(sandbox.path, "second"));
  inTransaction(store, (transaction) => store.strip(1, ["kept", "added", "grown"], transaction));
  expect(store.changelog.length).toBe(1);
  expect(store.files.dataFiles().map((file) => file.name)).toEqual([
    "data/grown.d",
    "data/grown.i",
    "data/kept.i",
  ]);
  expect(fingerprint(join(sandbox.path, "first"))).toEqual(before);
  expect(fingerprint(join(sandbox.path, "second"))).toEqual(grown);
});

test("a revlog that someone else changed without the lock is not written over", () => {
  const { root, store } = scenario();
  const other = openStore(root);
  expect(other.changelog.length).toBe(1);
  inTransaction(store, (transaction) => commit(store, transaction, { kept: "2" }));
  const transaction = other.begin("commit");
  expect(() => commit(other, transaction, { kept: "3" })).toThrow("changed by another process");
  transaction.abort();
  expect(contentsAt(openStore(root), 1, "kept").toString()).toBe("2");
});
