// The pages for authors of extensions, against the API that they describe.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { HOST_POINTS, REPOSITORY_POINTS } from "../../packages/api/src/hooks/table.ts";
import { API_VERSION } from "../../packages/api/src/interfaces/version.ts";
import { PROJECT_ROOT, Sandbox } from "../support/sandbox.ts";
import { complaintsAboutFolder } from "./compiler.ts";

const pageOf = (name: string) => readFileSync(join(PROJECT_ROOT, "docs", `${name}.md`), "utf8");

/** What a snippet may take as given. */
const SURROUNDINGS = `
declare const host: import("amalgam-hg").Host;
declare const repo: import("amalgam-hg").Repository;
declare const ui: import("amalgam-hg").Ui;
declare const changeset: import("amalgam-hg").Changeset;`;

test("every snippet compiles", () => {
  const folder = join(new Sandbox().path, "snippets");
  mkdirSync(folder);
  writeFileSync(join(folder, "surroundings.d.ts"), SURROUNDINGS);
  for (const page of ["extensions", "extension-data"]) {
    const snippets = [...pageOf(page).matchAll(/^```ts\n([\s\S]*?)^```$/gm)];
    expect(snippets).not.toEqual([]);
    for (const [index, [, code]] of snippets.entries())
      writeFileSync(join(folder, `${page}-${index + 1}.ts`), `${code}export {};\n`);
  }
  expect(complaintsAboutFolder(folder)).toBe("");
});

test("every hook point is listed with its kind, under today's version", () => {
  const page = pageOf("extensions");
  const rows = page.matchAll(/^\| `(\w+)` +\| (veto|series|awaited|notice|filter) /gm);
  const points = Object.entries({ ...HOST_POINTS, ...REPOSITORY_POINTS });
  expect(Array.from(rows, ([, name, kind]) => `${name} ${kind}`).sort()).toEqual(
    points.map(([name, { kind }]) => `${name} ${kind}`).sort(),
  );
  expect(page).toContain(`\`API_VERSION\` is ${API_VERSION}.`);
});
