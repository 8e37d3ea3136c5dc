// Replaces the changesets in one rewrite, and then writes the working files.
import {
  type Changeset,
  type NewFile,
  type Repository,
  type Rewrite,
  toText,
  withUpdatedHashes,
} from "amalgam-hg";
import type { Fix } from "./running.ts";

/** The fixed files of one changeset, or of the working copy, by path. */
export interface Fixed {
  readonly changeset: Changeset | undefined;
  readonly files: ReadonlyMap<string, Fix>;
}

/** The number that Mercurial gives the working copy. */
const WORKING_REV = 0x7fffffff;

function replaceAll(repo: Repository, rewrite: Rewrite, all: readonly Fixed[]): Map<string, Changeset> {
  const successors = new Map<string, Changeset>();
  const newest = (named: Changeset) => {
    const versions = named.obsolete ? repo.obsolescence.latestVersionsOf(named).flat() : [];
    return successors.get(named.id) ?? (versions.length === 1 ? versions[0] : undefined);
  };
  for (const { changeset, files } of all) {
    if (!changeset || (files.size === 0 && !changeset.parents.some(({ id }) => successors.has(id)))) continue;
    const changes = new Map<string, NewFile>();
    for (const [path, { contents }] of files) {
      const { flag, copySource } = changeset.file(path) ?? {};
      changes.set(path, { contents, flag, copySource });
    }
    const successor = rewrite.replace(changeset, {
      snapshot: true,
      files: changes,
      message: withUpdatedHashes(repo, changeset.message, newest),
      // Two tools that undo each other's work would otherwise bring back a hash that is obsolete.
      extra: { ...changeset.extra, fix_source: changeset.id },
    });
    successors.set(changeset.id, successor);
  }
  return successors;
}

function fireHooks(
  repo: Repository,
  all: readonly Fixed[],
  successors: ReadonlyMap<string, Changeset>,
): void {
  const gathered = new Map<string, unknown[]>();
  for (const { changeset, files } of all) {
    for (const [path, { metadata }] of files) {
      repo.fireEvent("postfixfile", { rev: changeset?.rev ?? WORKING_REV, path, metadata });
      for (const [tool, value] of Object.entries(metadata)) {
        if (!gathered.has(tool)) gathered.set(tool, []);
        gathered.get(tool)?.push(value);
      }
    }
  }
  const binary = (id: string) => toText(Buffer.from(id, "hex"));
  repo.fireEvent("postfix", {
    replacements: Object.fromEntries([...successors].map(([old, { id }]) => [binary(old), binary(id)])),
    wdirwritten: all.some(({ changeset, files }) => !changeset && files.size > 0),
    metadata: Object.fromEntries(gathered),
  });
}

function writeWorkingFiles({ workingCopy, ui }: Repository, files: Fixed["files"]): void {
  for (const [path, { contents, original }] of files) {
    const present = workingCopy.read(path);
    if (present && original && Buffer.compare(present, original) === 0)
      workingCopy.write(path, contents, workingCopy.flag(path));
    else ui.warn(`not fixing ${path}: it was changed while the tools ran\n`);
  }
}

/** Moving the parent alone would check out the files that a sparse working copy leaves out, as they were before. */
function followOutsideCheckout(
  { workingCopy }: Repository,
  successors: ReadonlyMap<string, Changeset>,
): void {
  const { parent, branch } = workingCopy;
  const successor = successors.get(parent.id);
  if (!successor?.changesSince(parent).modified.some((path) => !workingCopy.read(path))) return;
  const tracking = workingCopy.trackingChanges();
  workingCopy.prepareRestore({
    parents: [successor],
    branch,
    tracking,
    files: new Map(),
    borrowsNothing: true,
  })();
}

export function applyFixes(repo: Repository, all: readonly Fixed[]): void {
  const working = all.find(({ changeset }) => !changeset);
  if (all.some(({ changeset, files }) => changeset && files.size > 0)) {
    repo.rewrite({ operation: "fix", allowDirty: true, atomic: true }, (rewrite) => {
      const successors = replaceAll(repo, rewrite, all);
      fireHooks(repo, all, successors);
      if (working) followOutsideCheckout(repo, successors);
      rewrite.finish(working ? { keepFiles: true } : { keepCheckout: true });
    });
  } else fireHooks(repo, all, new Map());
  if (working) writeWorkingFiles(repo, working.files);
}
