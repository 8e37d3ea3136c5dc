// Compiles the accelerator's AssemblyScript, unless the last result is from the same sources.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** In pages: it starts with 4 MB, and src/instance.ts can make that 32 MB. */
const MEMORY = ["--initialMemory", "64", "--maximumMemory", "512"];
const OPTIONS = [
  ...["--optimizeLevel", "3", "--converge", "--noAssert", "--runtime", "stub", "--use", "abort="],
  ...["--enable", "simd", ...MEMORY],
];

export function buildAccelerator(root: string): void {
  const folder = join(root, "packages/accelerator");
  const compiler = join(root, "node_modules/assemblyscript");
  const [output, stamp] = [join(folder, "dist/accelerator.wasm"), join(folder, "dist/sources.sha1")];
  const hash = createHash("sha1")
    .update(OPTIONS.join(" "))
    .update(readFileSync(join(compiler, "package.json")));
  for (const name of readdirSync(join(folder, "assembly"), { recursive: true, encoding: "utf8" }).sort()) {
    if (name.endsWith(".ts")) hash.update(readFileSync(join(folder, "assembly", name)));
  }
  const sources = hash.digest("hex");
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, "utf8") === sources) return;
  const command = [join(compiler, "bin/asc.js"), "assembly/index.ts", "--outFile", output, ...OPTIONS];
  execFileSync(process.execPath, command, { cwd: folder, stdio: ["ignore", "ignore", "inherit"] });
  writeFileSync(stamp, sources);
}
