import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT_ROOT } from "./programs.ts";

/** Packs a copy without its scripts, since `prepare` would rebuild what other tests are running. Gives the file. */
export function packInto(folder: string) {
  const run = (program, args, cwd) => execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" });
  const staging = join(folder, "staging");
  mkdirSync(staging);
  run("cp", ["-a", "bin", "docs", "README.md", "LICENSE", staging], PROJECT_ROOT);
  run("sh", ["-c", `tar c --exclude=dist/cache dist | tar x -C '${staging}'`], PROJECT_ROOT);
  const { scripts: _, ...manifest } = JSON.parse(readFileSync(join(PROJECT_ROOT, "package.json"), "utf8"));
  writeFileSync(join(staging, "package.json"), JSON.stringify(manifest));
  const tarball = run("npm", ["pack", "--silent", "--pack-destination", folder], staging).trim();
  rmSync(staging, { recursive: true });
  return join(folder, tarball);
}
