// Keeps the built declarations as those of the current API_VERSION. CONTRIBUTING.md says when.
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { API_VERSION } from "../packages/api/src/interfaces/version.ts";
import { declarationsOf, ENTRIES } from "./build/declarations.ts";

const root = resolve(__dirname, "..");
const folder = `tests/project/released/api-${API_VERSION}`;

if (existsSync(join(root, folder, "index.d.ts")) && !process.argv.includes("--again")) {
  console.error(
    `${folder} has its declarations. Raise API_VERSION, or give --again if it is not released yet.`,
  );
  process.exit(1);
}
mkdirSync(join(root, folder), { recursive: true });
for (const entry of ENTRIES) {
  const name = entry === "index" ? "amalgam-hg" : `amalgam-hg/${entry}`;
  const heading = `// The declarations of \`${name}\` at API version ${API_VERSION}, as released. Never edit this file.\n`;
  writeFileSync(
    join(root, folder, `${entry}.d.ts`),
    heading + declarationsOf(join(root, "dist/types"), entry),
  );
}
console.log(`wrote ${folder}`);
