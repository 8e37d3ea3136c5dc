import { sortedText, toText } from "@amalgam/base/bytes";
import { isHgError } from "@amalgam/base/errors";
import { requirePatchable } from "@amalgam/base/size-limits";
import { applyPatches, type PatchedFile, type PatchTarget } from "@amalgam/text/patch/apply";
import { parsePatch } from "@amalgam/text/patch/parse";
import { wasEverCopied } from "../copies/lineage.ts";
import type { Changeset } from "../history/changeset.ts";
import type { MergedInMemory, MergeMessage } from "../merge/in-memory.ts";
import { MemoryTree } from "../merge/memory-tree.ts";
import { applyOptionsFor } from "../patch/options.ts";
import { DiskSurvey } from "../preflight/survey.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import type { PatchRequest } from "./types.ts";

export interface PatchedInMemory extends MergedInMemory {
  /** Sorted. */
  readonly paths: readonly string[];
}

class MemoryTarget implements PatchTarget {
  readonly touched = new Set<string>();
  private readonly copies = new Map<string, string>();

  constructor(readonly tree: MemoryTree) {}

  exists(path: string): boolean {
    return this.tree.exists(path);
  }

  read(path: string): PatchedFile | undefined {
    return this.exists(path) ? { contents: this.tree.read(path), flag: this.tree.flag(path) } : undefined;
  }

  write(path: string, { contents, flag }: PatchedFile, copySource?: string): void {
    this.tree.write(path, contents, flag);
    this.touched.add(path);
    if (copySource !== undefined) this.copies.set(path, this.tree.copySource(copySource) ?? copySource);
  }

  remove(path: string): void {
    this.tree.remove(path);
    this.touched.add(path);
  }

  /** Records what the dirstate would, and gives the files that are new and no copies. */
  track(): string[] {
    const { tree } = this;
    const [parent] = tree.parents;
    const added: string[] = [];
    for (const path of sortedText(this.touched)) {
      const [exists, source] = [tree.exists(path), this.copies.get(path)];
      if (exists && !tree.has(path) && source === undefined) added.push(path);
      if (exists !== tree.has(path)) tree.track(path, { tracked: exists, inParent1: parent.has(path) });
      if (exists && source !== undefined && parent.has(source)) tree.markCopied(path, source);
    }
    return added;
  }
}

/** Whether the disk could take the files that the real working copy does not track yet. */
function hasRoom({ workingCopy }: WorkingRepository, tree: MemoryTree, paths: readonly string[]): boolean {
  const arriving = paths.filter((path) => tree.exists(path) && !tree.parents[0].has(path));
  if (arriving.length === 0) return true;
  const survey = new DiskSurvey(workingCopy, { arriving: new Map(), leaving: new Set() });
  const isFree = (path: string) => {
    const obstacle = survey.obstacleTo(path);
    return !/[\r\n]/.test(path) && !(obstacle && survey.isUntracked(obstacle));
  };
  return arriving.every(isFree) && tree.pathClashes().length === 0;
}

/**
 * Where each file is still just as the patch expects it, the result is the other changeset's revision, and no text
 * need be read. Changes nothing and gives false unless that is so for all of them.
 */
function takeRevisions(repo: WorkingRepository, target: MemoryTarget, { between }: PatchRequest): boolean {
  if (!between || repo.ui.verbose || applyOptionsFor(repo, {}).eol !== "strict") return false;
  const { tree, touched } = target;
  const differences = repo.store.manifests.differences(between[0].manifestId, between[1].manifestId);
  if (!differences) return false;
  for (const [path, { before }] of differences) {
    const own = tree.parents[0].manifest.find(path);
    if (own?.id !== before?.id || own?.flag !== before?.flag || (!before && wasEverCopied(repo, path)))
      return false;
  }
  for (const [path, { after }] of differences) {
    if (after) tree.takeRevision(path, after.id, after.flag);
    else tree.remove(path);
    touched.add(path);
  }
  return true;
}

function patchTree(
  repo: WorkingRepository,
  local: Changeset | MemoryTree,
  patch: PatchRequest,
): PatchedInMemory | undefined {
  const tree = new MemoryTree(repo, local);
  const target = new MemoryTarget(tree);
  const messages: MergeMessage[] = [];
  const recorder = (level: MergeMessage["level"]) => (text: string | Uint8Array) =>
    void messages.push({ level, text: typeof text === "string" ? text : toText(text) });
  const reporter = { verbose: repo.ui.verbose, note: recorder("note"), warn: recorder("warn") };
  if (local instanceof MemoryTree || !takeRevisions(repo, target, patch)) {
    const text = patch.read();
    requirePatchable("the patch", text);
    if (!applyPatches(parsePatch(toText(text)), target, applyOptionsFor(repo, {}), reporter))
      return undefined;
  }
  for (const path of target.track()) reporter.note(`adding ${path}\n`);
  const paths = sortedText(target.touched);
  const { nesting } = repo.services;
  const isNesting = (path: string) => path === nesting?.definitions || path === nesting?.state;
  if (paths.some(isNesting) || !hasRoom(repo, tree, paths)) return undefined;
  return { kind: "merged", tree, parents: tree.parents, files: tree.changes(), messages, paths };
}

/**
 * The result that patching a clean working copy and committing would have. It writes and prints nothing. Undefined
 * if anything goes wrong: the working copy then has to show the user how far the patch gets, and why.
 */
export function patchInMemory(
  repo: WorkingRepository,
  local: Changeset | MemoryTree,
  patch: PatchRequest,
): PatchedInMemory | undefined {
  try {
    return patchTree(repo, local, patch);
  } catch (error) {
    if (isHgError(error) && error.kind !== "storage") return undefined;
    throw error;
  }
}
