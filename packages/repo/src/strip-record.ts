// Changesets that come after a stripped one, but are to stay, leave the store for a moment. Meanwhile
// `strip-in-progress` in the store names the bundle that holds them, relative to the store's folder, so that
// `hg recover` can put them back after a crash.
import { relative, resolve } from "node:path";
import type { LocalRepository } from "./repository.ts";

const FILE = "strip-in-progress";

export function hasInterruptedStrip(repo: LocalRepository): boolean {
  return repo.storeDirectory.exists(FILE);
}

export function recordStrip({ storeDirectory }: LocalRepository, bundlePath: string): void {
  storeDirectory.write(FILE, `${relative(storeDirectory.path, bundlePath)}\n`, { durable: true });
}

/** The absolute path of the recorded bundle. */
export function recordedStrip({ storeDirectory }: LocalRepository): string | undefined {
  const name = storeDirectory.readTextIfExists(FILE);
  return name === undefined ? undefined : resolve(storeDirectory.path, name.replace(/\n$/, ""));
}

export function clearStripRecord(repo: LocalRepository): void {
  repo.storeDirectory.remove(FILE);
}
