import { compareText } from "@amalgam/base/bytes";
import { relative } from "@amalgam/base/platform/paths";
import type { Matcher } from "@amalgam/match/matcher";
import { pathCopies } from "../copies/path-copies.ts";
import type { Changeset } from "../history/changeset.ts";
import type { FileFlag } from "../history/tree.ts";
import { chooseRevertedFiles } from "../interactive/revert.ts";
import type { Backups } from "../preflight/backups.ts";
import { isTooLong } from "../preflight/names.ts";
import { preflightRevert } from "../preflight/reverts.ts";
import { borrow } from "../working-copy/partial.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";

/** In the order in which they are done, so that a file is gone before a directory takes its name. */
const ACTIONS = {
  forget: { verb: "forgetting", question: "forget added file" },
  remove: { verb: "removing", question: "remove added file" },
  drop: { verb: "removing", question: undefined },
  revert: { verb: "reverting", question: undefined },
  add: { verb: "adding", question: "add new file" },
  undelete: { verb: "undeleting", question: "add back removed file" },
} as const;

export type RevertAction = keyof typeof ACTIONS;

export interface RevertStep {
  readonly path: string;
  readonly action: RevertAction;
  /** Whether the file on disk may hold something that no changeset has. */
  readonly backup: boolean;
  readonly isNamed: boolean;
}

export interface RevertOptions {
  readonly display: (path: string) => string;
  readonly noBackup?: boolean;
  readonly dryRun?: boolean;
  readonly interactive?: boolean;
}

class Reversion {
  private readonly workingCopy;
  private readonly backedUp: ReadonlySet<string>;
  private readonly backups: Backups;
  private readonly foldersInTheWay: ReadonlySet<string>;

  constructor(
    private readonly repo: WorkingRepository,
    private readonly target: Changeset,
    steps: readonly RevertStep[],
    private readonly options: RevertOptions,
  ) {
    this.workingCopy = repo.workingCopy;
    const pathsOf = (...actions: RevertAction[]) =>
      steps.filter(({ action }) => actions.includes(action)).map(({ path }) => path);
    const backedUp = steps.filter((step) => this.needsBackup(step)).map(({ path }) => this.onDisk(path));
    const { backups, folders } = preflightRevert(repo, target, {
      written: pathsOf("revert", "add", "undelete"),
      removed: pathsOf("remove"),
      forgotten: pathsOf("forget", "drop"),
      backedUp,
      movesFolders: !options.noBackup,
    });
    this.backedUp = new Set(backedUp);
    this.backups = backups;
    this.foldersInTheWay = folders;
  }

  announce({ path, action, isNamed }: RevertStep): void {
    const { ui } = this.repo;
    if (ui.verbose || !isNamed) ui.status(`${ACTIONS[action].verb} ${this.options.display(path)}\n`);
  }

  /** Moves the file aside, where that saves anything. */
  backUp({ path }: RevertStep): void {
    const file = this.onDisk(path);
    // Where the disk ignores case, it may have gone already under another spelling.
    if (this.backedUp.has(file) && this.workingCopy.files.exists(file)) this.moveAside(path);
  }

  isConfirmed({ path, action }: RevertStep): boolean {
    const { question } = ACTIONS[action];
    if (!this.options.interactive || !question) return true;
    return this.repo.ui.choose(`${question} ${this.options.display(path)} (Yn)?`, ["y", "n"], "y") === "y";
  }

  perform(
    { path, action }: RevertStep,
    chosen?: { readonly contents: Buffer; readonly flag: FileFlag },
  ): void {
    const { workingCopy, target } = this;
    const { dirstate } = workingCopy;
    if (action === "remove" && !workingCopy.files.isDirectory(path)) workingCopy.files.remove(path);
    if (action === "forget" || action === "remove" || action === "drop") {
      dirstate.untrack(path);
      return;
    }
    if (this.foldersInTheWay.has(path) && workingCopy.files.exists(path)) this.moveAside(path);
    workingCopy.write(path, chosen?.contents ?? target.read(path), chosen?.flag ?? target.flag(path), target);
    if (!dirstate.isTracked(path)) dirstate.track(path);
    // The recorded size no longer says anything, because filters may have given the file another.
    dirstate.setState(path, { ...dirstate.get(path), tracked: true });
    if (!chosen && target.id === workingCopy.parent1.id && !workingCopy.isMerge)
      dirstate.setCopySource(path, undefined);
  }

  private needsBackup({ path, action, backup }: RevertStep): boolean {
    const { workingCopy } = this;
    const { files } = workingCopy;
    if (!backup || this.options.noBackup || !files.isReachable(path)) return false;
    if (isTooLong(this.repo.root, path) || !files.isFileOrLink(this.onDisk(path))) return false;
    const id = action === "revert" ? undefined : this.target.fileId(path);
    return id === undefined || !workingCopy.hasContentsOf(path, id);
  }

  /** What is backed up of a stand-in is its real file. */
  private onDisk(path: string): string {
    return this.workingCopy.standIns?.realFileOf(path)?.path ?? path;
  }

  private moveAside(name: string): void {
    const { repo, backups, options, workingCopy } = this;
    const path = this.onDisk(name);
    const destination = options.dryRun ? backups.plan(path) : backups.prepare(path);
    if (!options.interactive) {
      const shown = options.display(relative(repo.root, destination));
      repo.ui.note(`saving current version of ${options.display(path)} as ${shown}\n`);
    }
    if (options.dryRun) return;
    if (path === name) backups.moveAside(path, destination);
    else workingCopy.standIns?.takingAway(name, () => backups.moveAside(path, destination));
  }
}

export function applyRevert(
  repo: WorkingRepository,
  target: Changeset,
  planned: readonly RevertStep[],
  matcher: Matcher,
  options: RevertOptions,
): void {
  const { workingCopy } = repo;
  const steps = planned.toSorted((left, right) => compareText(left.path, right.path));
  if (!options.dryRun)
    borrow(
      workingCopy,
      steps.map(({ path }) => path),
    );
  const reversion = new Reversion(repo, target, steps, options);
  if (options.dryRun || !options.interactive) {
    for (const step of steps) {
      reversion.backUp(step);
      if (options.dryRun) reversion.announce(step);
    }
    if (options.dryRun) return;
  }
  const written = new Set<string>();
  for (const action of Object.keys(ACTIONS)) {
    const group = steps.filter((step) => step.action === action);
    const asksForHunks = options.interactive && action === "revert";
    const chosen = asksForHunks
      ? chooseRevertedFiles(
          repo,
          target,
          group.map(({ path }) => path),
          matcher,
        )
      : undefined;
    for (const step of group) {
      const isSkipped = chosen && !chosen.has(step.path);
      if (isSkipped || !reversion.isConfirmed(step)) continue;
      if (options.interactive) reversion.backUp(step);
      reversion.announce(step);
      reversion.perform(step, chosen?.get(step.path));
      if (workingCopy.has(step.path)) written.add(step.path);
    }
  }
  for (const [path, source] of written.size > 0 ? pathCopies(workingCopy.parent1, target) : []) {
    if (written.has(path)) workingCopy.dirstate.setCopySource(path, source);
  }
}
