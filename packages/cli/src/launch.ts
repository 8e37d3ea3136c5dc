// Runs the bundle through V8's code cache. Each command has a cache of its own, written after its first
// successful run, which holds just the functions that the command uses.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Script } from "node:vm";

declare const AMALGAM_BUILD: string;

const bundleFile = join(__dirname, "amalgam.cjs");
const commandWord = process.argv.slice(2).find((argument) => /^[a-z]{1,20}$/.test(argument)) ?? "hg";
const cacheFile = join(__dirname, "cache", `${AMALGAM_BUILD}-${process.version}-${commandWord}`);

function readCache(): Buffer | undefined {
  try {
    return readFileSync(cacheFile);
  } catch {
    return undefined;
  }
}

function writeCache(script: Script): void {
  try {
    mkdirSync(dirname(cacheFile), { recursive: true });
    writeFileSync(`${cacheFile}.${process.pid}`, script.createCachedData());
    renameSync(`${cacheFile}.${process.pid}`, cacheFile);
  } catch {
    // A read-only installation only starts more slowly.
  }
}

const cachedData = readCache();
const source = `(function (module, require, __filename, __dirname) {${readFileSync(bundleFile, "latin1")}\n})`;
const script = new Script(source, { filename: bundleFile, cachedData });
if (!cachedData || script.cachedDataRejected) process.on("exit", (code) => code === 0 && writeCache(script));

const program = { exports: {} as typeof import("./program.ts") };
script.runInThisContext()(program, require, bundleFile, __dirname);
program.exports.main();
