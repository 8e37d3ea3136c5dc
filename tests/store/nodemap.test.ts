import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { NULL_ID } from "../../packages/base/src/node-id.ts";
import { NodeTree } from "../../packages/store/src/revlog/node-tree.ts";
import { comparisonTest } from "../support/compare.ts";
import { Sandbox } from "../support/sandbox.ts";
import { createStore, inTransaction, noise, openStore } from "./support.ts";

const WITH_NODEMAP = "[storage]\nrevlog.persistent-nodemap.slow-path = allow\n";

function addChangesets(store, count, seed = "") {
  const { changelog } = store;
  inTransaction(store, (transaction) => {
    for (let added = 0; added < count; added++) {
      const description = noise(`${seed}${changelog.length}`, 60).toString("hex");
      const fields = {
        manifest: NULL_ID,
        user: "Test",
        date: { time: 0, offset: 0 },
        extra: new Map(),
        files: [],
      };
      const parents = { parent1: changelog.id(changelog.length - 1), parent2: NULL_ID };
      changelog.addChangeset({ ...fields, ...parents, description }, transaction);
    }
  });
}

function storeWithNodemap(path) {
  const store = createStore(path, { "format.use-persistent-nodemap": true });
  addChangesets(store, 2000);
  return store;
}

test("lookups agree with a search of every id, before and after the tree is in use", () => {
  const { path } = new Sandbox();
  storeWithNodemap(path).close();
  const { changelog } = openStore(path);
  const ids = Array.from({ length: 2001 }, (_, position) => changelog.id(position - 1));
  const matching = (prefix) => ids.flatMap((id, position) => (id.startsWith(prefix) ? [position - 1] : []));
  for (let rev = -1; rev < 2000; rev += 7) {
    const id = ids[rev + 1];
    expect(changelog.rev(id)).toBe(rev);
    expect(changelog.hasId(`${id.slice(0, 39)}${id.endsWith("0") ? "1" : "0"}`)).toBe(false);
    expect(changelog.revsWithPrefix(id.slice(0, 2))).toEqual(matching(id.slice(0, 2)));
  }
  for (const rev of [...matching("00"), 5, 500, 1999]) {
    const length = changelog.uniquePrefixLength(rev);
    expect(matching(ids[rev + 1].slice(0, length))).toEqual([rev]);
    expect(matching(ids[rev + 1].slice(0, length - 1)).length).toBeGreaterThan(1);
  }
});

test("the tree grows by appending, and is written anew when too much of it is dead", () => {
  const { path } = new Sandbox();
  const store = storeWithNodemap(path);
  const first = store.changelog.nodemap.docket();
  addChangesets(store, 1);
  const second = store.changelog.nodemap.docket();
  expect(second).toMatchObject({ dataId: first.dataId, tipRev: 2000 });
  expect(second.deadLength).toBeGreaterThan(0);
  addChangesets(store, 300);
  expect(store.changelog.nodemap.docket()).toMatchObject({ deadLength: 0, tipRev: 2300 });
  expect(readdirSync(join(path, ".hg/store")).filter((name) => name.endsWith(".nd"))).toHaveLength(1);
});

comparisonTest("Mercurial accepts our nodemap after additions and a strip, and we accept its own", () => {
  const sandbox = new Sandbox(WITH_NODEMAP);
  const store = storeWithNodemap(sandbox.path);
  const counts = (count) => `revisions in index:   ${count}\nrevisions in nodemap: ${count}\n`;
  addChangesets(store, 3);
  expect(sandbox.run("hg debugnodemap --check", "mercurial7")).toBe(counts(2003));
  inTransaction(store, (transaction) => store.strip(1990, [], transaction));
  addChangesets(store, 20, "other");
  expect(sandbox.run("hg debugnodemap --check", "mercurial7")).toBe(counts(2010));
  sandbox.run("hg update -q; echo a > a; hg commit -qAm a", "mercurial");
  const { changelog } = openStore(sandbox.path);
  expect(changelog.nodemap.load()).toBeInstanceOf(NodeTree);
  expect(sandbox.run("hg debugnodemap --check")).toBe(counts(2011));
  expect(sandbox.run("hg debugnodemap --metadata")).toBe(
    sandbox.run("hg debugnodemap --metadata", "mercurial"),
  );
});
