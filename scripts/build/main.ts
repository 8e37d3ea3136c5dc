import { rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { buildAccelerator } from "./accelerator.ts";
import { bundle } from "./bundle.ts";

const root = resolve(__dirname, "../..");
const dist = join(root, "dist");

async function main(): Promise<void> {
  rmSync(dist, { recursive: true, force: true });
  buildAccelerator(root);
  await bundle(root, dist);
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
