import { sortedText } from "@amalgam/base/bytes";
import { type NodeId, shortId } from "@amalgam/base/node-id";
import { folderOfRevlog, isFolder, parseListing, type Trees } from "../manifest/trees.ts";
import { describeFailure, type Findings, type Link } from "./findings.ts";
import { SeenIds } from "./seen-ids.ts";

/** The revisions that the folder above names, each with the first changeset in which it does. */
type Claims = Map<NodeId, Link>;

/** Reads every revision of a folder, and gives what they claim of its subfolders. */
function checkFolder(findings: Findings, trees: Trees, folder: string, claimed: Claims): Map<string, Claims> {
  const revlog = trees.revlog(folder);
  const below = new Map<string, Claims>();
  const seen = new SeenIds(revlog);
  if (folder !== "") findings.checkFiles(revlog, folder, [...claimed.values()][0]);
  for (let rev = 0; rev < revlog.length; rev++) {
    const [id, link] = [revlog.id(rev), revlog.linkRev(rev)];
    if (folder !== "") {
      findings.checkEntry(
        revlog,
        rev,
        findings.checkLink(revlog, rev, link < findings.store.changelog.length ? [link] : [], folder),
        seen,
        folder,
      );
      if (!claimed.delete(id))
        findings.error(link, `${shortId(id)} not in parent-directory manifest`, folder);
    }
    try {
      for (const [name, entry] of parseListing(revlog.read(rev))) {
        if (!isFolder(name) || !trees.isKept(folder + name)) continue;
        const claims = below.get(folder + name) ?? new Map();
        if (!claims.has(entry.id)) below.set(folder + name, claims.set(entry.id, link));
      }
    } catch (error) {
      if (folder !== "") findings.failure(link, `reading delta ${shortId(id)}`, error, folder);
    }
  }
  for (const [id, link] of claimed)
    findings.error(link, `parent-directory manifest refers to unknown revision ${shortId(id)}`, folder);
  revlog.releaseMemory();
  return below;
}

/** Checks the tree manifests below the root. */
export function checkFolders(findings: Findings, trees: Trees): void {
  const waiting = checkFolder(findings, trees, "", new Map());
  const unclaimed = new Set(findings.store.files.dataFileNames().filter(folderOfRevlog));
  if (waiting.size > 0) findings.ui.status("checking directory manifests\n");
  for (const [folder, claims] of waiting) {
    try {
      for (const entry of checkFolder(findings, trees, folder, claims)) waiting.set(...entry);
      const revlog = trees.revlog(folder);
      for (const name of revlog.fileNames()) {
        if (unclaimed.delete(name) || revlog.length === 0) continue;
        findings.warning(` warning: revlog '${name}' not in fncache!`);
        findings.fncacheIsIncomplete = true;
      }
    } catch (error) {
      findings.error(undefined, `broken revlog! (${describeFailure(error)})`, folder);
    }
  }
  const { files } = findings.store;
  for (const name of sortedText(unclaimed))
    if (files.directory.stat(files.encode(name))?.size)
      findings.warning(`warning: orphan data file '${name}'`);
}
