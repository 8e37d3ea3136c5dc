import { readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { NULL_ID } from "../../packages/base/src/node-id.ts";
import { Filelog } from "../../packages/store/src/filelog.ts";
import { FLAG_CENSORED, FLAG_EXTERNAL } from "../../packages/store/src/revlog/flags.ts";
import { verifyStore } from "../../packages/store/src/verify/verify.ts";
import { replacementDelta } from "../../packages/text/src/delta.ts";
import { comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import {
  commit,
  configWith,
  contentsAt,
  createStore,
  fingerprint,
  inTransaction,
  noise,
  openStore,
  recordingUi,
} from "./support.ts";

const ROOT_REVISION = { parent1: NULL_ID, parent2: NULL_ID, linkRev: 0 };

/** A branching history of small edits, and one file that outgrows its inline revlog. Gives each text. */
function growHistory(store, count) {
  const texts = [];
  for (let batch = 0; batch < count; batch += 40) {
    inTransaction(store, (transaction) => {
      for (let rev = batch; rev < batch + 40; rev++) {
        const parent = rev % 7 === 6 ? rev - 4 : rev - 1;
        const lines = texts[parent]?.split("\n") ?? Array.from({ length: 60 }, (_, line) => `line ${line}`);
        lines[(rev * 13) % 60] = noise(rev, 12).toString("hex");
        texts.push(lines.join("\n"));
        const large = rev % 20 === 0 ? { Large: noise(rev, 50_000) } : {};
        commit(store, transaction, { text: texts[rev], [`f/${rev % 30}`]: `${rev}`, ...large }, parent);
      }
    });
  }
  return texts;
}

const FORMATS = {
  "the default format": {},
  "zlib with short chains": { "format.revlog-compression": "zlib", "format.maxchainlen": "5" },
  "no general delta, compression or fncache": {
    "format.usegeneraldelta": false,
    "format.revlog-compression": "none",
    "format.usefncache": false,
  },
  "no store and no sparse revlogs": { "format.usestore": false, "format.sparse-revlog": false },
};

describe.each(Object.entries(FORMATS))("%s", (_name, settings) => {
  comparisonTest("is read back in any order, and Mercurial verifies it", () => {
    const sandbox = new Sandbox();
    const texts = growHistory(createStore(sandbox.path, settings), 160);
    for (const policy of ["accelerated", "pure"]) {
      const store = openStore(sandbox.path, { env: { HGMODULEPOLICY: policy } });
      for (let rev = 159; rev >= 0; rev--) expect(contentsAt(store, rev, "text").toString()).toBe(texts[rev]);
      expect(store.filelog("Large").index.isInline).toBe(false);
      expect(verifyStore(store, { ui: recordingUi(), config: configWith(), full: true })).toBe(true);
      store.close();
    }
    expect(sandbox.run("hg verify -q --full", "mercurial")).toBe("");
  });
});

comparisonTest("what the pure implementations write is the same history, and Mercurial reads it", () => {
  const sandbox = new Sandbox();
  const [pure, accelerated] = ["pure", "accelerated"].map((policy) => {
    const store = createStore(join(sandbox.path, policy), {}, { env: { HGMODULEPOLICY: policy } });
    growHistory(store, 40);
    return store.changelog.id(39);
  });
  expect(pure).toBe(accelerated);
  expect(sandbox.run("hg -R pure verify -q --full", "mercurial")).toBe("");
});

comparisonTest("stays within a tenth of the size that Mercurial makes of the same history", () => {
  const sandbox = new Sandbox();
  growHistory(createStore(join(sandbox.path, "ours")), 600);
  sandbox.run("hg clone -qU --pull ours theirs --config storage.revlog.reuse-external-delta=no", "mercurial");
  const [ours, theirs] = ["ours", "theirs"].map((name) => openStore(join(sandbox.path, name)));
  for (const pick of [
    (store) => store.manifests.revlog,
    (store) => store.filelog("text"),
    (store) => store.changelog,
  ]) {
    expect(pick(ours).index.dataLength()).toBeLessThan(pick(theirs).index.dataLength() * 1.1);
    for (let rev = 0; rev < 600; rev += 37) expect(pick(theirs).read(rev)).toEqual(pick(ours).read(rev));
  }
});

comparisonTest("reads large zstd frames that do not state their size", () => {
  const sandbox = new Sandbox();
  sandbox.run("hg init; seq 900000 > big; hg commit -qAm big", "mercurial");
  for (const policy of ["accelerated", "pure"]) {
    const store = openStore(sandbox.path, { env: { HGMODULEPOLICY: policy } });
    expect(contentsAt(store, 0, "big").equals(readFileSync(join(sandbox.path, "big")))).toBe(true);
    store.close();
  }
});

test("adding a revision twice stores it once", () => {
  const store = createStore(new Sandbox().path);
  const revision = { ...ROOT_REVISION, text: Buffer.from("same") };
  inTransaction(store, (transaction) => {
    expect(store.filelog("a").add(revision, transaction)).toBe(store.filelog("a").add(revision, transaction));
  });
  expect(store.filelog("a").length).toBe(1);
});

test("two objects for one filelog do not overwrite each other", () => {
  const { path } = new Sandbox();
  const store = createStore(path);
  const objects = [store.filelog("a"), new Filelog(store.context, "a")];
  inTransaction(store, (transaction) => {
    for (let turn = 0; turn < 6; turn++) {
      objects[turn % 2].add({ ...ROOT_REVISION, text: Buffer.from(`${turn}`) }, transaction);
    }
  });
  for (const filelog of [store.filelog("a"), openStore(path).filelog("a")]) {
    expect([0, 1, 2, 3, 4, 5].map((rev) => filelog.read(rev).toString()).join("")).toBe("012345");
  }
});

describe("a received delta", () => {
  const received = (text, id = "12".repeat(20)) => ({
    ...ROOT_REVISION,
    id,
    base: NULL_ID,
    delta: replacementDelta(0, Buffer.from(text)),
  });

  test("is refused if it does not match its hash", () => {
    const store = createStore(new Sandbox().path);
    const transaction = store.begin("pull");
    expect(() => store.filelog("a").addDelta(received("forged"), transaction)).toThrow(
      "integrity check failed",
    );
    transaction.abort();
  });

  test("of a long manifest is checked by the time that the transaction closes", () => {
    const { path } = new Sandbox();
    const store = createStore(path);
    const transaction = store.begin("pull");
    store.manifests.revlog.addDelta(received("x".repeat(50_000)), transaction);
    expect(() => transaction.close()).toThrow("integrity check failed on 00manifest:0");
    expect(openStore(path).manifests.revlog.length).toBe(0);
  });

  test("that is a tombstone becomes a censored revision", () => {
    const store = createStore(new Sandbox().path);
    const filelog = store.filelog("a");
    inTransaction(store, (transaction) =>
      filelog.addDelta(received("\x01\ncensored: secret\n\x01\n"), transaction),
    );
    expect(filelog.flags(0)).toBe(FLAG_CENSORED);
    expect(() => filelog.contents(0)).toThrow("censored node: 121212121212");
    expect(filelog.rawText(0).toString()).toContain("censored: secret");
  });
});

test("a flag processor stands between the text and what is stored", () => {
  const { path } = new Sandbox();
  const processor = {
    write: (text) => Buffer.from(text.toString("base64")),
    read: (stored) => Buffer.from(stored.toString(), "base64"),
  };
  const store = createStore(path, {}, { flagProcessors: new Map([[FLAG_EXTERNAL, processor]]) });
  const revision = { ...ROOT_REVISION, text: Buffer.from("hello"), flags: FLAG_EXTERNAL };
  inTransaction(store, (transaction) => store.filelog("a").add(revision, transaction));
  expect(store.filelog("a").read(0).toString()).toBe("hello");
  expect(store.filelog("a").rawText(0).toString()).toBe("aGVsbG8=");
  expect(() => openStore(path).filelog("a").read(0)).toThrow("missing processor for flag '0x2000'");
});

describe("a damaged revlog", () => {
  function damaged(file, damage) {
    const { path } = new Sandbox();
    const store = createStore(path);
    inTransaction(store, (transaction) =>
      commit(store, transaction, { small: "text", large: noise(0, 200_000) }),
    );
    damage(join(path, ".hg/store/data", file));
    return path;
  }
  const cutShort = (file) => truncateSync(file, statSync(file).size - 3);

  test.each([
    ["small.i", "small", "index data/small is corrupted", "index data/small is corrupted"],
    ["large.i", "large", "index data/large is corrupted", "index data/large is corrupted"],
    ["large.d", "large", "partial read of revlog data/large.d", "data/large.d is truncated"],
  ])("with %s cut short is neither read nor written", (file, name, readError, writeError) => {
    const path = damaged(file, cutShort);
    const before = fingerprint(path);
    const store = openStore(path);
    expect(() => contentsAt(store, 0, name)).toThrow(readError);
    const transaction = store.begin("commit");
    expect(() => commit(store, transaction, { [name]: "new" })).toThrow(writeError);
    store.close();
    expect(fingerprint(path)).toEqual(before);
  });

  test("with a changed byte fails its hash check", () => {
    const path = damaged("small.i", (file) =>
      writeFileSync(file, readFileSync(file, "latin1").replace("text", "next"), "latin1"),
    );
    expect(() => contentsAt(openStore(path), 0, "small")).toThrow("integrity check failed on data/small:0");
  });
});

comparisonTest("file names are encoded as Mercurial encodes them", () => {
  const long = "a-rather-long-folder-name/".repeat(5);
  const names = [
    "Upper_Case",
    "aux.txt",
    "com1/lpt9.x/nul",
    "conx",
    ".dot/ space/end./end /x",
    "x.i/y.d/z.hg/f",
    'q?"*:<>|\\~',
    "é/ü",
    `${long}File.Name.TXT`,
    `${long}.hidden`,
    `AUX/trailing./sevench.x/${long}${long}x`,
    `${"n".repeat(130)}.ext`,
    "m".repeat(113),
    "m".repeat(114),
  ];
  const sandbox = new Sandbox();
  for (const dotencode of [true, false]) {
    const store = createStore(join(sandbox.path, `${dotencode}`), { "format.dotencode": dotencode });
    inTransaction(store, (transaction) =>
      commit(store, transaction, Object.fromEntries(names.map((name) => [name, name]))),
    );
    expect(sandbox.run(`hg -R ${dotencode} verify -q`, "mercurial")).toBe("");
  }
});

test.each([false, true])("verify finds a changed byte in a manifest's delta (full: %s)", (full) => {
  const { path } = new Sandbox();
  const store = createStore(path, { "format.revlog-compression": "none" });
  const names = Object.fromEntries(Array.from({ length: 20 }, (_, file) => [`file${file}`, "1"]));
  inTransaction(store, (transaction) => {
    for (const files of [names, { target: "1" }, { file0: "2" }]) commit(store, transaction, files);
  });
  const file = join(path, ".hg/store/00manifest.i");
  writeFileSync(file, readFileSync(file, "latin1").replace("target", "tarfet"), "latin1");
  const ui = recordingUi();
  expect(verifyStore(openStore(path), { ui, config: configWith(), full })).toBe(false);
  expect(ui.messages.filter((message) => message.includes("reading full manifest"))).toHaveLength(
    full ? 2 : 1,
  );
});
