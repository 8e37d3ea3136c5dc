import { resolve } from "node:path";

/** Tests and scripts are run from the top of the project. */
export const PROJECT_ROOT = process.cwd();
export const AMALGAM = resolve(PROJECT_ROOT, "bin/hg");
export const MERCURIAL = process.env.AMALGAM_REFERENCE_HG ?? "/usr/bin/hg";
