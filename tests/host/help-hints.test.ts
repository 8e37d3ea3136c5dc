import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PROJECT_ROOT } from "../support/sandbox.ts";
import { testRepository } from "./repository.ts";

const QUOTED_HELP = /['`"]hg (help [-\w. ]*\w)\\?['`"]/g;

function filesIn(folder: string) {
  const names = readdirSync(join(PROJECT_ROOT, folder), { recursive: true, encoding: "utf8" });
  return names.filter((name) => /(?<!\.test)\.(ts|md)$/.test(name)).map((name) => join(folder, name));
}

test("every help page that a hint or the manual names is there", async () => {
  const sources = ["packages", "extensions"].flatMap((area) =>
    readdirSync(join(PROJECT_ROOT, area)).map((name) => `${area}/${name}/src`),
  );
  const texts = [...sources, "docs"]
    .flatMap(filesIn)
    .map((file) => readFileSync(join(PROJECT_ROOT, file), "utf8"));
  const named = texts.flatMap((text) => [...text.matchAll(QUOTED_HELP)].map(([, line]) => line));
  expect(named).toContain("help -e histedit.config");
  const repo = await testRepository({ extensions: ["histedit"] });
  const missing = [];
  // A word in capitals stands for one that the user fills in.
  for (const line of new Set(named.filter((each) => !/[A-Z]/.test(each)))) {
    if ((await repo.run(line.split(" "))).exitCode !== 0) missing.push(line);
  }
  expect(missing).toEqual([]);
});
