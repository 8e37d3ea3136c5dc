import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { PROJECT_ROOT } from "../support/sandbox.ts";

/** What the compiler has against the TypeScript files in a folder, with today's build as their `amalgam-hg`. */
export function complaintsAboutFolder(cwd: string): string {
  const files = readdirSync(cwd, { recursive: true, encoding: "utf8" }).filter((file) =>
    file.endsWith(".ts"),
  );
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(PROJECT_ROOT, join(cwd, "node_modules/amalgam-hg"));
  symlinkSync(join(PROJECT_ROOT, "node_modules/@types"), join(cwd, "node_modules/@types"));
  const options = [
    ...["--strict", "--noEmit", "--allowImportingTsExtensions", "--skipLibCheck", "--types", "node"],
    ...["--module", "preserve", "--target", "es2023", "--lib", "es2023", "--pretty", "false"],
  ];
  const compiler = join(PROJECT_ROOT, "node_modules/typescript/bin/tsc");
  const { stdout, stderr, status } = spawnSync(process.execPath, [compiler, ...options, ...files], { cwd });
  return status === 0 ? "" : `exit status ${status}\n${stdout}${stderr}`;
}
