import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { toText } from "@amalgam/base/bytes";
import fc from "fast-check";
import { expect, test } from "vitest";
import { parseExports, readOffer } from "./offer.ts";

const awkward = fc.string({ unit: fc.constantFrom(..."a= \n\t'\"\\$`!é日\x01\x1b"), maxLength: 12 });

test.each(["/bin/sh", "/bin/bash"].filter(existsSync))("reads the variables that %s lists", (shell) => {
  const env = Object.fromEntries(
    fc.sample(awkward, { seed: 1, numRuns: 300 }).map((value, at) => [`V${at}`, value]),
  );
  const { stdout } = spawnSync(shell, ["-c", "export -p"], { env, argv0: "sh" });
  expect(parseExports(toText(stdout))).toMatchObject(env);
});

test("takes no offer that is cut short or damaged for a different one", () => {
  const fields = ["1", "7", "7", "02", "2", "log", "", "0022\n/a\nb\n", "export A='b'\n"];
  const read = (given) => readOffer(() => given.shift());
  expect(read([...fields])).toMatchObject({ args: ["log", ""], umask: 0o22, cwd: "/a\nb", env: { A: "b" } });
  for (let count = 0; count < fields.length; count++) expect(read(fields.slice(0, count))).toBeUndefined();
  for (const at of [0, 1, 2, 4, 7])
    for (const damage of ["-1", "x", "1e9.5"]) expect(read(fields.with(at, damage))).toBeUndefined();
});
