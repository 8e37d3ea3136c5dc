import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { IdLookup } from "./id-lookup.ts";
import { RevlogIndex, VERSION_1 } from "./revlog-index.ts";

const ids = Array.from({ length: 3000 }, (_, rev) => createHash("sha1").update(`${rev}`).digest("hex"));
// The bytes of this id are also found across the other fields of entries.
ids[5] = `0000${"1".repeat(36)}`;

/** An index that is loaded from its end, as a long one on disk is. */
function lookup() {
  const whole = new RevlogIndex("test", VERSION_1, 0, Buffer.alloc(0));
  const fields = { flags: 0, storedLength: 1, rawLength: 1, parent1: -1, parent2: -1 };
  for (const [rev, id] of ids.entries()) whole.append({ ...fields, id, base: rev, linkRev: rev });
  const load = (target, position) => whole.entries(0, ids.length).copy(target, 0, position);
  return new IdLookup(new RevlogIndex("test", VERSION_1, ids.length, load), undefined);
}

test("ids are found by scanning, and then by the tree", () => {
  for (const rev of [0, 5, 1975, 1976, 2991, 2992, 2999]) expect(lookup().find(ids[rev])).toBe(rev);
  expect(lookup().find(ids[100], 101)).toBeUndefined();
  expect(lookup().find("f".repeat(40))).toBeUndefined();
  expect(lookup().find(ids[100].slice(0, 12))).toBeUndefined();
  const busy = lookup();
  expect(ids.map((id) => busy.find(id))).toEqual([...ids.keys()]);
});

test("a prefix of any length gives every id that starts with it", () => {
  for (const prefix of ["a", "00", "000", "0000", "00001", "3f1", ids[7].slice(0, 13), ids[0]]) {
    const expected = ["0".repeat(40), ...ids].flatMap((id, at) => (id.startsWith(prefix) ? at - 1 : []));
    expect(lookup().withPrefix(prefix)).toEqual(expected);
  }
});

test("a series of short hashes is found whichever way the search has come to take", () => {
  const busy = lookup();
  for (let rev = 0; rev < ids.length; rev += 5) expect(busy.withPrefix(ids[rev].slice(0, 12))).toEqual([rev]);
});
