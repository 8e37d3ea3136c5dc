import { type NodeId, NULL_ID, NULL_REV, shortId } from "@amalgam/base/node-id";
import { forEachInsertion } from "@amalgam/text/delta";
import { forEachLine } from "../manifest/lines.ts";
import type { Revlog } from "../revlog/revlog.ts";
import type { ChecksAhead } from "./ahead.ts";
import type { Findings, Link } from "./findings.ts";
import { ManifestClaims } from "./manifest-claims.ts";
import { SeenIds } from "./seen-ids.ts";

const LINE_FEED = 0x0a;

/** Which changesets name each manifest. Nearly always there is one, which takes no object. */
class ManifestLinks {
  readonly unknown: { readonly id: NodeId; readonly rev: number }[] = [];
  private readonly first: Int32Array;
  private readonly further = new Map<number, number[]>();
  private next = 0;

  constructor(private readonly revlog: Revlog) {
    this.first = new Int32Array(revlog.length).fill(NULL_REV);
  }

  add(id: NodeId, changeset: number): void {
    const { revlog, next } = this;
    const rev = next < revlog.length && revlog.id(next) === id ? next : revlog.findRev(id);
    if (rev === undefined) this.unknown.push({ id, rev: changeset });
    else if (this.first[rev] !== NULL_REV) addTo(this.further, rev, changeset);
    else {
      this.first[rev] = changeset;
      this.next = rev + 1;
    }
  }

  changesetsWith(rev: number): number[] {
    return this.first[rev] === NULL_REV ? [] : [this.first[rev], ...(this.further.get(rev) ?? [])];
  }
}

/** What the changesets promise. Each list of changesets ascends. */
export interface ChangesetClaims {
  readonly manifests: ManifestLinks;
  readonly files: Map<string, number[]>;
  needsManifests: boolean;
}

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
  const { changelog, manifests } = findings.store;
  const claims: ChangesetClaims = {
    manifests: new ManifestLinks(manifests.revlog),
    files: new Map(),
    needsManifests: false,
  };
  const seen = new SeenIds(changelog);
  const progress = findings.ui.progress("checking", { unit: "changesets", total: changelog.length });
  findings.checkFiles(changelog, "changelog", 0);
  for (let rev = 0; rev < changelog.length; rev++) {
    progress.update(rev);
    const link = findings.checkLink(changelog, rev, [rev], "changelog");
    findings.checkEntry(changelog, rev, link, seen, "changelog");
    try {
      const { manifest, files } = changelog.entry(rev);
      if (manifest !== NULL_ID) claims.manifests.add(manifest, rev);
      claims.needsManifests ||= manifest !== NULL_ID;
      for (const path of files)
        if (findings.store.hasHistoryOf(path)) addTo(claims.files, normalized(path), rev);
    } catch (error) {
      claims.needsManifests = true;
      findings.failure(rev, `unpacking changeset ${shortId(changelog.id(rev))}`, error);
    }
  }
  progress.done();
  return claims;
}

/** A byte for each revision: 1 if another is stored as a delta against it. */
export function deltaBases({ index }: Revlog): Uint8Array {
  const isBase = new Uint8Array(index.length);
  for (let rev = 0; rev < index.length; rev++) {
    // The raw field, since a damaged one is reported when its revision is read.
    const base = index.base(rev);
    if (base !== rev) isBase[index.hasGeneralDelta ? base : rev - 1] = 1;
  }
  return isBase;
}

function collectEntries(findings: Findings, rev: number, link: Link, claims: ManifestClaims): void {
  const { store } = findings;
  const collect = (path: string, id: NodeId) => {
    if (path === "") findings.error(link, "entry without name in manifest");
    // Some very old repositories have this entry, and no filelog for it.
    if (path !== "" && path !== "/dev/null" && store.hasHistoryOf(path))
      claims.add(normalized(path), id, link);
  };
  if (store.manifests.trees) {
    store.manifests.forEachInDelta(rev, collect);
    return;
  }
  const delta = store.manifests.revlog.storedDelta(rev);
  forEachInsertion(delta, (start, end) => {
    for (let line = claims.addLines(delta, start, end, link); line < end; ) {
      const next = Math.min(delta.indexOf(LINE_FEED, line) + 1 || end, end);
      forEachLine(delta, collect, line, next);
      line = claims.addLines(delta, next, end, link);
    }
  });
}

export function checkManifests(
  findings: Findings,
  changesets: ChangesetClaims,
  full: boolean,
  ahead: ChecksAhead | undefined,
): ManifestClaims {
  const { revlog } = findings.store.manifests;
  const claims = new ManifestClaims();
  const seen = new SeenIds(revlog);
  // Most damage carries into the ends of delta chains, and hashing only those is many times faster.
  const isSkipped = full ? undefined : deltaBases(revlog);
  const nameOf = (rev: number) => shortId(revlog.id(rev));
  let isReadable = true;
  const progress = findings.ui.progress("checking", { unit: "manifests", total: revlog.length });
  if (changesets.needsManifests) findings.checkFiles(revlog, "manifest", 0);
  for (let rev = 0; rev < revlog.length; rev++) {
    progress.update(rev);
    const expected = changesets.manifests.changesetsWith(rev);
    const link = findings.checkLink(revlog, rev, expected, "manifest");
    findings.checkEntry(revlog, rev, link, seen, "manifest");
    if (expected.length === 0) findings.error(link, `${nameOf(rev)} not in changesets`, "manifest");
    try {
      collectEntries(findings, rev, link, claims);
    } catch (error) {
      isReadable = false;
      findings.failure(link, `reading delta ${nameOf(rev)}`, error, "manifest");
    }
    try {
      const isWanted = full || (isReadable && !isSkipped?.[rev]);
      if (isWanted && !ahead?.hasSoundManifest(rev)) revlog.checkHash(rev);
    } catch (error) {
      findings.failure(link, `reading full manifest ${nameOf(rev)}`, error, "manifest");
    }
  }
  progress.done();
  for (const { id, rev } of findings.hasManifests ? changesets.manifests.unknown : []) {
    findings.error(rev, `changeset refers to unknown revision ${shortId(id)}`, "manifest");
  }
  return claims;
}
