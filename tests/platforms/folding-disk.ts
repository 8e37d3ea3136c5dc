import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";

/** Mounts a disk that ignores case. Gives undefined on a machine that does not allow it. */
export async function mountFoldingDisk({ decomposes = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "amalgam-folding-"));
  const [storage, path] = ["storage", "disk"].map((name) => join(folder, name));
  for (const each of [storage, path]) mkdirSync(each);
  const script = join(import.meta.dirname, "folding-disk.py");
  const server = spawn("/usr/bin/python3", [script, storage, path, ...(decomposes ? ["--decompose"] : [])], {
    stdio: "ignore",
  });
  let hasEnded = false;
  const ended = once(server, "close")
    .catch(() => {})
    .then(() => {
      hasEnded = true;
      rmSync(folder, { recursive: true, force: true });
    });
  while (!hasEnded && statSync(path).dev === statSync(folder).dev) await setTimeout(20);
  if (hasEnded) return undefined;
  const unmount = () => {
    spawnSync("fusermount3", ["-uz", path]);
    server.kill();
    return ended;
  };
  return { path, unmount };
}
