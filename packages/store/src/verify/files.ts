import { sortedText } from "@amalgam/base/bytes";
import { type NodeId, NULL_ID, NULL_REV, shortId } from "@amalgam/base/node-id";
import { statIfExists } from "@amalgam/base/platform/files";
import type { Filelog } from "../filelog.ts";
import { CensoredError } from "../revlog/flags.ts";
import type { Store } from "../store.ts";
import type { ChecksAhead } from "./ahead.ts";
import { describeFailure, type Findings, type Link } from "./findings.ts";
import type { ChangesetClaims } from "./history.ts";
import type { ManifestClaims } from "./manifest-claims.ts";
import { SeenIds } from "./seen-ids.ts";

export interface FileCheckOptions {
  /** Revisions with any of these flags are not read. */
  readonly skipFlags: number;
  readonly allowCensored: boolean;
  readonly ahead: ChecksAhead | undefined;
}

function earliestLink(findings: Findings, path: string, ids: Iterable<NodeId>): Link {
  try {
    const filelog = findings.store.filelog(path);
    return [...ids].reduce((link, id) => Math.min(link, filelog.linkRev(filelog.rev(id))), Infinity);
  } catch (error) {
    describeFailure(error);
    return undefined;
  }
}

export function crossCheck(findings: Findings, changesets: ChangesetClaims, manifests: ManifestClaims): void {
  const unlisted = findings.hasManifests
    ? [...changesets.files.keys()].filter((path) => !manifests.has(path))
    : [];
  for (const path of sortedText(unlisted)) {
    findings.error(changesets.files.get(path)?.[0], "in changeset but not in manifest", path);
  }
  const unchanged = findings.hasChangesets
    ? [...manifests.keys()].filter((path) => !changesets.files.has(path))
    : [];
  for (const path of sortedText(unchanged)) {
    const link = earliestLink(findings, path, manifests.get(path)?.keys() ?? []);
    findings.error(link, "in manifest but not in changeset", path);
  }
}

/** Reads every revision, and marks those that can be read and may be copies. */
function checkTexts(findings: Findings, filelog: Filelog, options: FileCheckOptions): Uint8Array {
  const mayBeCopy = new Uint8Array(filelog.length);
  if (options.ahead?.hasSoundTexts(filelog.path)) return mayBeCopy;
  for (let rev = 0; rev < filelog.length; rev++) {
    const report = (message: string) => findings.error(filelog.linkRev(rev), message, filelog.path);
    try {
      if (filelog.flags(rev) & options.skipFlags) continue;
      const [actual, expected] = [filelog.checkHash(rev), filelog.rawLength(rev)];
      if (actual !== expected) report(`unpacked size is ${actual}, ${expected} expected`);
      // Asked now, while the text is at hand.
      if (filelog.mayBeCopy(rev)) mayBeCopy[rev] = 1;
    } catch (error) {
      if (!(error instanceof CensoredError))
        report(`unpacking ${shortId(filelog.id(rev))}: ${describeFailure(error)}`);
      else if (!options.allowCensored) report("censored file data");
    }
  }
  return mayBeCopy;
}

function parentsHave(findings: Findings, link: number, path: string): boolean {
  const { changelog, manifests } = findings.store;
  return [changelog.parent1(link), changelog.parent2(link)].some(
    (parent) => parent !== NULL_REV && manifests.read(changelog.entry(parent).manifest).has(path),
  );
}

function checkCopy(findings: Findings, filelog: Filelog, rev: number, link: Link): void {
  const { store, ui } = findings;
  const source = filelog.copySource(rev);
  if (!source || !store.hasHistoryOf(source.path)) return;
  if (link !== undefined && ui.verbose && !parentsHave(findings, link, source.path)) {
    const changeset = shortId(store.changelog.id(link));
    findings.warning(`warning: copy source of '${filelog.path}' not in parents of ${changeset}`);
  }
  const sourceLog = store.filelog(source.path);
  const name = `${source.path}:${shortId(source.id)}`;
  if (sourceLog.length === 0)
    findings.error(link, `empty or missing copy source revlog ${name}`, filelog.path);
  else if (source.id === NULL_ID)
    ui.note(`warning: ${filelog.path}@${link}: copy source revision is nullid ${name}\n`);
  else sourceLog.rev(source.id);
}

function checkFilelog(
  findings: Findings,
  filelog: Filelog,
  links: readonly number[],
  manifests: ManifestClaims,
  options: FileCheckOptions,
): void {
  const { path } = filelog;
  findings.checkFiles(filelog, path, links[0]);
  const mayBeCopy = checkTexts(findings, filelog, options);
  const seen = new SeenIds(filelog);
  const claimed = manifests.areJustThoseIn(path, filelog.index) ? undefined : manifests.get(path);
  for (let rev = 0; rev < filelog.length; rev++) {
    const link = findings.checkLink(filelog, rev, links, path, path);
    findings.checkEntry(filelog, rev, link, seen, path);
    if (claimed && !claimed.delete(filelog.id(rev)) && findings.hasManifests) {
      findings.error(link, `${shortId(filelog.id(rev))} not in manifests`, path);
    }
    try {
      if (mayBeCopy[rev]) checkCopy(findings, filelog, rev, link);
    } catch (error) {
      findings.failure(link, `checking rename of ${shortId(filelog.id(rev))}`, error, path);
    }
  }
  const unmet = [...(claimed ?? [])].sort(([, left], [, right]) => (left ?? -1) - (right ?? -1));
  for (const [id, link] of unmet)
    findings.error(link, `manifest refers to unknown revision ${shortId(id)}`, path);
}

function hasContents(store: Store, name: string): boolean {
  return Boolean(statIfExists(store.files.pathOf(name))?.size);
}

/** Takes the filelog's files off the store's list. One that is missing or empty does not count as listed. */
function checkListed(findings: Findings, filelog: Filelog, unclaimed: Set<string>): void {
  for (const name of filelog.fileNames()) {
    const isThere = name.endsWith(".i") ? filelog.length > 0 : hasContents(findings.store, name);
    if (unclaimed.delete(name) && isThere) continue;
    findings.warning(` warning: revlog '${name}' not in fncache!`);
    findings.fncacheIsIncomplete = true;
  }
}

/** Gives how many files and file revisions there are. */
export function checkFiles(
  findings: Findings,
  changesets: ChangesetClaims,
  manifests: ManifestClaims,
  options: FileCheckOptions,
): { files: number; revisions: number } {
  const { store, ui } = findings;
  const unclaimed = new Set(store.files.dataFileNames());
  const paths = sortedText(new Set([...manifests.keys(), ...changesets.files.keys()]));
  const progress = ui.progress("checking", { unit: "files", total: paths.length });
  let revisions = 0;
  for (const [position, path] of paths.entries()) {
    progress.update(position, path);
    const links = changesets.files.get(path) ?? [];
    let isOpen = false;
    const check = (filelog: Filelog) => {
      isOpen = true;
      checkListed(findings, filelog, unclaimed);
      checkFilelog(findings, filelog, links, manifests, options);
      revisions += filelog.length;
    };
    try {
      store.visitFilelog(path, check);
    } catch (error) {
      if (isOpen) throw error;
      findings.error(links[0], `broken revlog! (${describeFailure(error)})`, path);
    }
  }
  progress.done();
  for (const name of unclaimed) {
    if (name.startsWith("data/") && hasContents(store, name))
      findings.warning(`warning: orphan data file '${name}'`);
  }
  return { files: paths.length, revisions };
}
