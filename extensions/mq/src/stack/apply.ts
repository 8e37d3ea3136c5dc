// Turns patch files into changesets: in memory while they apply cleanly, and otherwise in the working copy.
import { type Changeset, type CommitOptions, isHgError, type Repository } from "amalgam-hg";
import type { PatchFile } from "../queue/patch-file.ts";
import type { Queue } from "../queue/queue.ts";
import { abort } from "../queue/status.ts";
import {
  exactly,
  hasNestedChanges,
  type LocalChangeOptions,
  moveTo,
  newPatchPhase,
  requireNoNestedEdits,
} from "./working-copy.ts";

export const APPLIED = 0;
export const UNREADABLE = 1;
export const REJECTED = 2;

export interface ApplyOptions extends LocalChangeOptions {
  /** Adds the patch's name to its message. */
  readonly list?: boolean;
}

export interface Patch {
  readonly name: string;
  readonly file: PatchFile;
}

export function descriptionOf(repo: Repository, { name, file }: Patch, list = false): CommitOptions {
  const { ui } = repo;
  const { message, user, date } = file;
  const imported = `imported patch ${name}`;
  return {
    message: ui.fromLocal(message && list ? `${message}\n\n${imported}` : message || imported),
    user: user && ui.fromLocal(user),
    date: date ? ui.parseDate(date) : undefined,
    phase: newPatchPhase(repo),
    allowEmpty: true,
  };
}

/** Whether a hook or a program expects to find each patch in the working copy. */
function needsDisk({ config }: Repository): boolean {
  const looks = ([name, command]: [string, string]) =>
    command !== "" && /^pre(?:txn)?commit(?:\.|$)/.test(name);
  return Boolean(config.string("ui", "patch")) || config.items("hooks").some(looks);
}

/** None for a malformed diff, which is reported when it is applied. */
function pathsOf(repo: Repository, { file }: Patch): string[] {
  try {
    return repo.patches.pathsOf(file.contents).filter((path) => repo.workingCopy.canHold(path));
  } catch (error) {
    if (isHgError(error)) return [];
    throw error;
  }
}

/** Gives the function that puts the files and their tracking back as they are now. */
export function rememberFiles(repo: Repository, patches: readonly Patch[]): () => void {
  const { workingCopy } = repo;
  const { parent, branch } = workingCopy;
  const tracking = workingCopy.trackingChanges();
  const files = new Map(
    patches
      .flatMap((patch) => pathsOf(repo, patch))
      .map((path) => {
        const contents = workingCopy.read(path);
        return [path, contents ? { contents, flag: workingCopy.flag(path) } : null];
      }),
  );
  return () => workingCopy.prepareRestore({ parents: [parent], branch, tracking, files })();
}

/** Says so if it fails, and leaves the rejects. */
export function patchFiles(repo: Repository, { file }: Patch): { paths: readonly string[]; failed: boolean } {
  const { ui } = repo;
  if (!file.hasDiff) return { paths: [], failed: false };
  const { paths, failure } = repo.patches.apply(file.contents, { partial: true });
  if (failure) ui.note(`${failure}\n`);
  if (failure && !ui.verbose) ui.warn("patch failed, unable to continue (try -v)\n");
  return { paths, failed: failure !== undefined };
}

export class Applier {
  private readonly repo: Repository;
  private readonly waiting: string[];
  private outcome = APPLIED;

  /** @param edited The files with uncommitted changes. */
  constructor(
    private readonly queue: Queue,
    names: readonly string[],
    private readonly edited: Set<string>,
    private readonly options: ApplyOptions,
  ) {
    this.repo = queue.repo;
    this.waiting = [...names];
  }

  /** Gives the exit code. */
  run(): number {
    const staysOnDisk = this.edited.size > 0 || needsDisk(this.repo);
    for (;;) {
      const patch = staysOnDisk ? this.next() : this.applyInMemory();
      if (!patch) return this.outcome;
      this.applyOnDisk(patch);
    }
  }

  /** Announces the next patch that is not guarded. */
  next(): Patch | undefined {
    const { queue, repo } = this;
    const name = this.outcome === APPLIED ? this.waiting.shift() : undefined;
    if (name === undefined) return undefined;
    const obstacle = queue.obstacleTo(name);
    if (obstacle) {
      repo.ui.write(`skipping ${name} - guarded by ${obstacle}\n`);
      return this.next();
    }
    repo.ui.status(`applying ${name}\n`);
    const file = queue.read(name);
    if (!file) {
      repo.ui.warn(`unable to read ${name}\n`);
      this.outcome = UNREADABLE;
    } else if (!file.hasDiff) repo.ui.warn(`patch ${name} is empty\n`);
    return file && { name, file };
  }

  /** One transaction and one checkout for all that apply. Gives the first that does not. */
  private applyInMemory(): Patch | undefined {
    const { queue, repo } = this;
    const { workingCopy, bookmarks } = repo;
    const { parent, branch } = workingCopy;
    if (this.waiting.length === 0 || this.outcome !== APPLIED) return undefined;
    const { top, stuck } = repo.rewrite({ operation: "qpush", inMemory: true }, (rewrite) => {
      let patch = this.next();
      for (; patch; patch = this.next()) {
        const description = descriptionOf(repo, patch, this.options.list);
        if (patch.file.hasDiff && rewrite.patch(patch.file.contents).failure) break;
        const extra = branch === rewrite.parent.branch ? undefined : { branch };
        addApplied(queue, patch.name, rewrite.commit({ ...description, extra }));
      }
      if (rewrite.parent.id === parent.id) return { stuck: patch };
      workingCopy.requireNoObstacles(rewrite.parent);
      queue.save();
      const { active } = bookmarks;
      if (active && bookmarks.get(active)?.id === parent.id) bookmarks.set(active, rewrite.parent);
      return { top: rewrite.parent, stuck: patch };
    });
    if (top) moveTo(repo, top);
    return stuck;
  }

  /** With a second parent, the working copy must have been clean. */
  applyOnDisk(patch: Patch, secondParent?: Changeset): void {
    const { queue, repo } = this;
    const description = descriptionOf(repo, patch, this.options.list);
    this.protectEdits(patch);
    const restore = rememberFiles(repo, [patch]);
    try {
      const { paths, failed } = patchFiles(repo, patch);
      if (secondParent) repo.workingCopy.setSecondParent(secondParent);
      const selection = secondParent ? {} : exactly(paths);
      queue.transaction("qpush", () =>
        addApplied(queue, patch.name, repo.commit({ ...description, ...selection })),
      );
      if (!failed) return;
      repo.ui.warn("patch failed, rejects left in working directory\n");
      this.outcome = REJECTED;
    } catch (error) {
      repo.ui.warn("cleaning up working directory...\n");
      restore();
      repo.ui.warn("done\n");
      throw error;
    }
  }

  private protectEdits(patch: Patch): void {
    const { repo, options } = this;
    const paths = pathsOf(repo, patch);
    const touched = paths.filter((path) => this.edited.delete(path));
    const movesNested = paths.includes(".hgsubstate") && hasNestedChanges(repo);
    if (touched.length === 0 && !movesNested) return;
    if (options.keepChanges) abort("conflicting local changes found", "did you forget to qrefresh?");
    if (movesNested) requireNoNestedEdits(repo);
    if (options.backup !== false) repo.workingCopy.backUp(touched);
  }
}

/** A commit that is allowed to be empty gives a changeset, but that may be one which the repository had. */
export function addApplied(queue: Queue, name: string, created: Changeset | undefined): Changeset {
  if (!created) return abort(`nothing was committed for ${name}`);
  if (created.phase === "public" || created.obsolete)
    abort(`${name} would become ${created.shortId}, which is ${created.obsolete ? "obsolete" : "public"}`);
  queue.applied = [...queue.applied, { id: created.id, name }];
  return created;
}
