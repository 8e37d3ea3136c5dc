import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { ManifestClaims } from "./manifest-claims.ts";

const idOf = (number) => createHash("sha1").update(String(number)).digest("hex");

test("each revision of each file is claimed once, by the changeset that first had it", () => {
  const claims = new ManifestClaims();
  const expected = new Map(["a", "é/b", "c"].map((path) => [path, new Map([[idOf(0), undefined]])]));
  for (const path of expected.keys()) claims.add(path, idOf(0), undefined);
  for (let link = 0; link < 9000; link++) {
    const id = idOf(link % 3 === 0 ? link >> 1 : link);
    const text = Buffer.from(`a\0${id}\nc\0${id}x\né/b\0${id}l\n`);
    expect(claims.addLines(text, 0, text.length, link)).toBe(text.length);
    for (const ids of expected.values()) if (!ids.has(id)) ids.set(id, link);
  }
  for (const [path, ids] of expected) expect([...claims.get(path)]).toEqual([...ids]);
});

test("lines are taken up to an unknown path or a cut, and a bad flag is refused", () => {
  const claims = new ManifestClaims();
  claims.add("a", idOf(0), 0);
  const first = `a\0${idOf(1)}\n`;
  const take = (rest) => claims.addLines(Buffer.from(first + rest), 0, first.length + rest.length, 1);
  expect([take(`b\0${idOf(1)}\n`), take("a\0abc")]).toEqual([first.length, first.length]);
  expect(claims.has("b")).toBe(false);
  expect(() => take(`a\0${idOf(2)}?\n`)).toThrow("invalid manifest");
});
