// Where the programs under test are. Nothing here needs the test runner, so scripts import it too.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";

export const PROJECT_ROOT = resolve(import.meta.dirname, "../..");
export const AMALGAM = join(PROJECT_ROOT, "bin/hg");

/** Debian's Mercurial 6.3.2. */
export const MERCURIAL = process.env.AMALGAM_REFERENCE_HG ?? "/usr/bin/hg";
export const hasMercurial = existsSync(MERCURIAL);
/** Debian's evolve 10.5.3, which comes with topic. */
export const EVOLVE_PACKAGE = "/usr/lib/python3/dist-packages/hgext3rd/evolve";

export const MERCURIAL_7_VERSION = "7.1.2";
/** Where `npm test` installs Mercurial 7 from conda-forge, unless `HG7` names an existing one. */
export const MERCURIAL_7_PREFIX = join(PROJECT_ROOT, ".cache", `mercurial-${MERCURIAL_7_VERSION}`);
export const MERCURIAL_7 = resolve(process.env.HG7 || join(MERCURIAL_7_PREFIX, "bin/hg"));
export const hasMercurial7 = existsSync(MERCURIAL_7);

/** What scripts run as `hg`: see `clients.ts`. */
const CLIENT = process.env.AMALGAM_CLIENT === "hgc" ? `${AMALGAM}c` : AMALGAM;

export const PROGRAMS = { amalgam: CLIENT, mercurial: MERCURIAL, mercurial7: MERCURIAL_7 };
export type Program = keyof typeof PROGRAMS;
