import { onTestFinished } from "vitest";
import { TestPool } from "../support/clients.ts";
import { AMALGAM, Sandbox } from "../support/sandbox.ts";

/** A sandbox with workers of its own. In it `hgc` is the client, and `hg` runs by itself. */
export class ResidentSandbox extends Sandbox {
  readonly pool = new TestPool();

  constructor(hgrc = "") {
    super(hgrc);
    onTestFinished(() => this.pool.close());
    this.run(`ln -sf ${AMALGAM} ${AMALGAM}c ../amalgam/`);
  }

  env(program = "amalgam") {
    return { ...super.env(program), HGRESIDENT: "no", HGRESIDENTDIR: this.pool.folder };
  }
}
