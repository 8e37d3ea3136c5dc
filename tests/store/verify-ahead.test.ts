import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ChecksAhead, checkAhead } from "../../packages/store/src/verify/ahead.ts";
import { Sandbox } from "../support/sandbox.ts";
import { commit, createStore, inTransaction, openStore } from "./support.ts";

/** Long enough for a second thread, with the last byte of a filelog and of the manifests changed. */
function damagedRepository() {
  const sandbox = new Sandbox();
  const store = createStore(sandbox.path, { "format.revlog-compression": "none" });
  inTransaction(store, (transaction) => {
    for (let rev = 0; rev < 3000; rev++) commit(store, transaction, { [`f${rev % 10}`]: `${rev}\n` });
  });
  store.close();
  for (const [name, fromEnd] of Object.entries({ "data/f8.i": 2, "00manifest.d": 43 })) {
    const path = join(sandbox.path, ".hg/store", name);
    const bytes = readFileSync(path);
    bytes[bytes.length - fromEnd] ^= 0x40;
    writeFileSync(path, bytes);
  }
  return sandbox;
}

test("the second thread vouches only for what is sound", () => {
  const store = openStore(damagedRepository().path);
  const ahead = new ChecksAhead(store);
  checkAhead(ahead.work);
  expect(["f7", "f8", "f9", "other"].map((path) => ahead.hasSoundTexts(path))).toEqual([
    true,
    false,
    true,
    false,
  ]);
  expect(ahead.work.manifests).toContain(1);
  expect(ahead.hasSoundManifest(2999)).toBe(false);
  store.close();
});

test("verify reports the same damage with a second thread as without", () => {
  const sandbox = damagedRepository();
  const alone = sandbox.attempt("hg verify --config worker.enabled=no");
  expect(alone.output).toMatch(/manifest@2999: reading full manifest.*f8@2998: unpacking/s);
  expect(sandbox.attempt("hg verify")).toEqual(alone);
});
