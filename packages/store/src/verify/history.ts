import { type NodeId, NULL_ID, shortId } from "@amalgam/base/node-id";
import type { Revlog } from "../revlog/revlog.ts";
import { type Findings, type Link, SeenIds } from "./findings.ts";

/** What the changesets promise. Each list of changesets ascends. */
export interface ChangesetClaims {
  readonly manifests: Map<NodeId, number[]>;
  readonly files: Map<string, number[]>;
  needsManifests: boolean;
}

/** The file revisions that manifests name, by path, each with the changeset that first had it. */
export type ManifestClaims = Map<string, Map<NodeId, Link>>;

function addTo<Key>(lists: Map<Key, number[]>, key: Key, value: number): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** Early converters recorded paths with doubled slashes. */
function normalized(path: string): string {
  return path.includes("//") ? path.replace(/\/+/g, "/") : path;
}

export function checkChangesets(findings: Findings): ChangesetClaims {
  const { changelog } = findings.store;
  const claims: ChangesetClaims = { manifests: new Map(), files: new Map(), needsManifests: false };
  const seen = new SeenIds(changelog);
  const progress = findings.ui.progress("checking", { unit: "changesets", total: changelog.length });
  findings.checkFiles(changelog, "changelog", 0);
  for (let rev = 0; rev < changelog.length; rev++) {
    progress.update(rev);
    const link = findings.checkLink(changelog, rev, [rev], "changelog");
    findings.checkEntry(changelog, rev, link, seen, "changelog");
    try {
      const { manifest, files } = changelog.entry(rev);
      if (manifest !== NULL_ID) addTo(claims.manifests, manifest, rev);
      for (const path of files) addTo(claims.files, normalized(path), rev);
    } catch (error) {
      claims.needsManifests = true;
      findings.failure(rev, `unpacking changeset ${shortId(changelog.id(rev))}`, error);
    }
  }
  progress.done();
  claims.needsManifests ||= claims.manifests.size > 0;
  return claims;
}

/** A byte for each revision: 1 if another is stored as a delta against it. */
function deltaBases({ index }: Revlog): Uint8Array {
  const isBase = new Uint8Array(index.length);
  for (let rev = 0; rev < index.length; rev++) {
    // The raw field, since a damaged one is reported when its revision is read.
    const base = index.base(rev);
    if (base !== rev) isBase[index.hasGeneralDelta ? base : rev - 1] = 1;
  }
  return isBase;
}

function collectEntries(findings: Findings, rev: number, link: Link, claims: ManifestClaims): void {
  findings.store.manifests.forEachInDelta(rev, (path, id) => {
    if (path === "") findings.error(link, "entry without name in manifest");
    // Some very old repositories have this entry, and no filelog for it.
    if (path === "" || path === "/dev/null") return;
    let ids = claims.get(path) ?? claims.get(normalized(path));
    if (!ids) {
      ids = new Map();
      claims.set(normalized(path), ids);
    }
    if (!ids.has(id)) ids.set(id, link);
  });
}

export function checkManifests(
  findings: Findings,
  changesets: ChangesetClaims,
  full: boolean,
): ManifestClaims {
  const { revlog } = findings.store.manifests;
  const claims: ManifestClaims = new Map();
  const seen = new SeenIds(revlog);
  // Most damage carries into the ends of delta chains, and hashing only those is many times faster.
  const isSkipped = full ? undefined : deltaBases(revlog);
  let isReadable = true;
  const progress = findings.ui.progress("checking", { unit: "manifests", total: revlog.length });
  if (changesets.needsManifests) findings.checkFiles(revlog, "manifest", 0);
  for (let rev = 0; rev < revlog.length; rev++) {
    progress.update(rev);
    const id = revlog.id(rev);
    const link = findings.checkLink(revlog, rev, changesets.manifests.get(id) ?? [], "manifest");
    findings.checkEntry(revlog, rev, link, seen, "manifest");
    if (!changesets.manifests.delete(id))
      findings.error(link, `${shortId(id)} not in changesets`, "manifest");
    try {
      collectEntries(findings, rev, link, claims);
    } catch (error) {
      isReadable = false;
      findings.failure(link, `reading delta ${shortId(id)}`, error, "manifest");
    }
    try {
      if (full || (isReadable && !isSkipped?.[rev])) revlog.checkHash(rev);
    } catch (error) {
      findings.failure(link, `reading full manifest ${shortId(id)}`, error, "manifest");
    }
  }
  progress.done();
  const unmet = [...changesets.manifests].flatMap(([id, revs]) => revs.map((rev) => ({ id, rev })));
  for (const { id, rev } of findings.hasManifests ? unmet.sort((left, right) => left.rev - right.rev) : []) {
    findings.error(rev, `changeset refers to unknown revision ${shortId(id)}`, "manifest");
  }
  return claims;
}
