// Makes one executable of the running Node and the program in `dist`: `release/hg`, or the file that is named.
// `--node` names another Node of the same version to build on, such as Windows' `node.exe`.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  chmodSync,
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { TARGET } from "./modules.ts";

/** The names under which Node looks for a program inside itself. */
const RESOURCE = "NODE_SEA_BLOB";
const INJECTION = {
  sentinelFuse: "NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2",
  machoSegmentName: "NODE_SEA",
};

const root = resolve(__dirname, "../..");
const dist = join(root, "dist");
const { values, positionals } = parseArgs({ options: { node: { type: "string" } }, allowPositionals: true });
const node = values.node ?? process.execPath;

async function prepareBlob(folder: string): Promise<Buffer> {
  const [main, output, settings] = ["hg.cjs", "hg.blob", "sea.json"];
  const hash = createHash("sha1")
    .update(readFileSync(join(dist, "program.dat")))
    .digest("hex");
  await build({
    entryPoints: {
      hg: join(root, "packages/cli/src/standalone.ts"),
      amalgam: join(root, "packages/cli/src/standalone-program.ts"),
    },
    outdir: folder,
    outExtension: { ".js": ".cjs" },
    bundle: true,
    platform: "node",
    target: TARGET,
    minifyWhitespace: true,
    define: { AMALGAM_BUILD: JSON.stringify(`standalone-${hash.slice(0, 12)}`) },
  });
  const names = ["program.dat", ...readdirSync(join(dist, "vendor")).map((name) => `vendor/${name}`)];
  const assets = Object.fromEntries(names.map((name) => [name, join(dist, name)]));
  assets["amalgam.cjs"] = join(folder, "amalgam.cjs");
  // A code cache suits only the Node that made it.
  const flags = { useCodeCache: node === process.execPath, disableExperimentalSEAWarning: true };
  writeFileSync(join(folder, settings), JSON.stringify({ main, output, assets, ...flags }));
  execFileSync(process.execPath, ["--experimental-sea-config", settings], { cwd: folder, stdio: "pipe" });
  return readFileSync(join(folder, output));
}

async function makeExecutable(file: string, blob: Buffer): Promise<void> {
  const postject: { inject(file: string, name: string, data: Buffer, options: object): Promise<void> } =
    require("postject");
  const isSigned = process.platform === "darwin" && !node.endsWith(".exe");
  copyFileSync(node, file);
  chmodSync(file, 0o755);
  if (isSigned) execFileSync("codesign", ["--remove-signature", file]);
  await postject.inject(file, RESOURCE, blob, INJECTION);
  if (isSigned) execFileSync("codesign", ["--sign", "-", file]);
}

async function main(): Promise<void> {
  if (node === process.execPath && Reflect.get(process.config.variables, "node_shared")) {
    throw new Error(`${process.execPath} needs Node's shared library: use a build from nodejs.org`);
  }
  const target = resolve(
    positionals[0] ?? join(root, node.endsWith(".exe") ? "release/hg.exe" : "release/hg"),
  );
  mkdirSync(dirname(target), { recursive: true });
  const folder = mkdtempSync(`${target}-`);
  try {
    await makeExecutable(join(folder, "hg"), await prepareBlob(folder));
    renameSync(join(folder, "hg"), target);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  console.log(
    `${target}: ${Math.round(statSync(target).size / 2 ** 20)} MB, with ${values.node ?? `Node ${process.version}`}`,
  );
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
