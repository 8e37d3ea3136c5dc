import type { Ui } from "@amalgam/base/ui";
import type { Config } from "@amalgam/config/config";
import type { Store } from "../store.ts";
import type { ChecksAhead } from "./ahead.ts";
import { checkFiles, crossCheck } from "./files.ts";
import { Findings } from "./findings.ts";
import { checkFolders } from "./folders.ts";
import { checkChangesets, checkManifests } from "./history.ts";

export interface VerifyOptions {
  readonly ui: Ui;
  readonly config: Config;
  /** Also builds and hashes every manifest, not only those that end a delta chain. */
  readonly full?: boolean;
  readonly ahead?: ChecksAhead;
  /** Reports what is wrong with the dirstate, and gives the count. Called only if the store is sound. */
  checkDirstate?(): number;
}

/** Checks every revision and the links between them, reporting as it goes. Gives whether all is well. */
export function verifyStore(
  store: Store,
  { ui, config, full = false, ahead, checkDirstate }: VerifyOptions,
): boolean {
  const findings = new Findings(store, ui);
  if (store.directory.exists("journal")) ui.warn("abandoned transaction found - run hg recover\n");
  ui.note("repository uses revlog format 1\n");
  ui.status("checking changesets\n");
  const changesets = checkChangesets(findings);
  ui.status("checking manifests\n");
  const manifests = checkManifests(findings, changesets, full, ahead);
  if (store.manifests.trees) checkFolders(findings, store.manifests.trees);
  ui.status("crosschecking files in changesets and manifests\n");
  crossCheck(findings, changesets, manifests);
  ui.status("checking files\n");
  const { files, revisions } = checkFiles(findings, changesets, manifests, {
    ahead,
    skipFlags: config.integer("verify", "skipflags", 0),
    allowCensored: config.string("censor", "policy") === "ignore",
  });
  if (findings.errors > 0) ui.warn("not checking dirstate because of previous errors\n");
  const dirstateErrors = findings.errors > 0 ? 0 : (checkDirstate?.() ?? 0);
  ui.status(`checked ${store.changelog.length} changesets with ${revisions} changes to ${files} files\n`);
  const { warnings, firstDamaged } = findings;
  const errors = findings.errors + dirstateErrors;
  if (warnings > 0) ui.warn(`${warnings} warnings encountered!\n`);
  if (findings.fncacheIsIncomplete)
    ui.warn('hint: run "hg debugrebuildfncache" to recover from corrupt fncache\n');
  if (errors > 0) ui.warn(`${errors} integrity errors encountered!\n`);
  if (firstDamaged !== undefined) ui.warn(`(first damaged changeset appears to be ${firstDamaged})\n`);
  if (dirstateErrors > 0)
    ui.warn(`dirstate inconsistent with current parent's manifest\n${dirstateErrors} dirstate errors\n`);
  return errors === 0;
}
