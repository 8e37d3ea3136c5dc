import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { NULL_ID } from "../../packages/base/src/node-id.ts";
import { Directory } from "../../packages/base/src/platform/directory.ts";
import { Config } from "../../packages/config/src/config.ts";
import {
  newRequirements,
  readLayout,
  writeRequirements,
} from "../../packages/store/src/layout/requirements.ts";
import { Store } from "../../packages/store/src/store.ts";

export function configWith(settings = {}) {
  const config = new Config();
  for (const [key, value] of Object.entries(settings)) {
    const dot = key.indexOf(".");
    config.set(key.slice(0, dot), key.slice(dot + 1), value);
  }
  return config;
}

/** A user who only collects messages. */
export function recordingUi(env = {}) {
  const messages = [];
  const record = (text) => messages.push(text);
  const progress = () => ({ update() {}, increment() {}, done() {} });
  return { env, messages, warn: record, status() {}, note() {}, flush() {}, progress };
}

export function openStore(root, { settings = {}, env = {}, ...options } = {}) {
  return new Store(readLayout(join(root, ".hg")), {
    config: configWith(settings),
    ui: recordingUi(env),
    ...options,
  });
}

export function createStore(root, settings = {}, options = {}) {
  const requirements = newRequirements(configWith(settings));
  mkdirSync(join(root, requirements.has("store") ? ".hg/store" : ".hg"), { recursive: true });
  writeRequirements(new Directory(join(root, ".hg")), requirements);
  return openStore(root, { settings, ...options });
}

export function inTransaction(store, body) {
  const transaction = store.begin("commit");
  const result = body(transaction);
  transaction.close();
  return result;
}

/** Adds a changeset that sets some files, and gives its revision. */
export function commit(store, transaction, files, parent = store.changelog.length - 1, details = {}) {
  const { changelog, manifests } = store;
  const base = manifests.read(changelog.entry(parent).manifest);
  const linkRev = changelog.length;
  const changes = new Map();
  for (const [path, contents] of Object.entries(files)) {
    const ancestry = { parent1: base.find(path)?.id ?? NULL_ID, parent2: NULL_ID, linkRev };
    const id = store.filelog(path).addContents({ ...ancestry, contents: Buffer.from(contents) }, transaction);
    changes.set(path, { id, flag: "" });
  }
  const ancestry = { parent1: base.id, parent2: NULL_ID, linkRev };
  const changeset = {
    manifest: manifests.add(base.withChanges(changes), ancestry, transaction),
    files: Object.keys(files),
    user: "Test",
    date: { time: linkRev, offset: 0 },
    extra: new Map(),
    description: `change ${linkRev}`,
    parent1: changelog.id(parent),
    parent2: NULL_ID,
    ...details,
  };
  return changelog.rev(changelog.addChangeset(changeset, transaction));
}

export function contentsAt(store, rev, path) {
  const filelog = store.filelog(path);
  return filelog.contents(
    filelog.rev(store.manifests.read(store.changelog.entry(rev).manifest).find(path).id),
  );
}

/** Bytes that do not compress, the same for the same seed. */
export function noise(seed, length) {
  return createHash("shake256", { outputLength: length }).update(String(seed)).digest();
}

/** A hash of each of the store's files, apart from the records of transactions. */
export function fingerprint(root) {
  const files = readdirSync(join(root, ".hg/store"), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !/^(undo|journal)/.test(entry.name))
    .map((entry) => join(entry.parentPath, entry.name))
    .filter((path) => readFileSync(path).length > 0);
  const hash = (path) => createHash("sha1").update(readFileSync(path)).digest("hex");
  return Object.fromEntries(files.map((path) => [path.slice(root.length), hash(path)]));
}
