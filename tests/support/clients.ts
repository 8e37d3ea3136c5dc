// `AMALGAM_CLIENT=hgc` or `AMALGAM_CLIENT=hg` sends the commands of tests through that client of the resident server.
import { spawnSync } from "node:child_process";
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { AMALGAM } from "./programs.ts";

export type Client = "hgc" | "hg";

export function chosenClient(): Client | undefined {
  const name = process.env.AMALGAM_CLIENT || undefined;
  if (name === undefined || name === "hgc" || name === "hg") return name;
  throw new Error("AMALGAM_CLIENT must be hgc or hg");
}

/** Workers of their own, which start when they are needed. */
export class TestPool {
  constructor(readonly folder = realpathSync(mkdtempSync(join(tmpdir(), "amalgam-pool-")))) {}

  /** What makes `hg` use it, and `hgc` too. */
  env(client: Client): Record<string, string> {
    return { HGRESIDENTDIR: this.folder, ...(client === "hg" ? { HGRESIDENT: "yes" } : {}) };
  }

  workers(): number[] {
    return this.control("status").split("\n").filter(Boolean).map(Number.parseFloat);
  }

  close(): void {
    this.control("stop");
    for (const stubborn of this.workers()) process.kill(stubborn, "SIGKILL");
    rmSync(this.folder, { recursive: true, force: true });
  }

  private control(action: string): string {
    const words = [AMALGAM, "--resident-server", action, this.folder];
    return spawnSync(process.execPath, words, { encoding: "utf8", env: {} }).stdout;
  }
}

/** The variables that send a sandbox's commands to the pool of this run of the tests. */
export function sharedPoolEnvironment(): Record<string, string> {
  const [client, folder] = [chosenClient(), process.env.AMALGAM_TEST_POOL];
  return client && folder ? new TestPool(folder).env(client) : {};
}

/** Vitest's global set-up. All tests share the workers, so that whatever one leaves in them shows in another. */
export function setup(): (() => void) | undefined {
  if (!chosenClient()) return undefined;
  const pool = new TestPool();
  process.env.AMALGAM_TEST_POOL = pool.folder;
  return () => pool.close();
}
