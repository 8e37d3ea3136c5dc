import { relative } from "node:path";
import { compareText } from "@amalgam/base/bytes";
import type { Matcher } from "@amalgam/match/matcher";
import type { Changeset } from "../changeset.ts";
import { pathCopies } from "../copies/path-copies.ts";
import { chooseRevertedFiles } from "../interactive/revert.ts";
import { Backups } from "../merge/preflight/backups.ts";
import type { FileFlag } from "../tree.ts";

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
  private readonly repo;
  private readonly workingCopy;

  constructor(
    private readonly target: Changeset,
    private readonly options: RevertOptions,
  ) {
    this.repo = target.repo;
    this.workingCopy = target.repo.workingCopy;
  }

  announce({ path, action, isNamed }: RevertStep): void {
    const { ui } = this.repo;
    if (ui.verbose || !isNamed) ui.status(`${ACTIONS[action].verb} ${this.options.display(path)}\n`);
  }

  /** Moves the file aside, where that saves anything. */
  backUp({ path, action, backup }: RevertStep): void {
    const { repo, workingCopy, options } = this;
    if (!backup || options.noBackup || !workingCopy.files.exists(path)) return;
    workingCopy.files.audit(path);
    const isFile = workingCopy.files.isFileOrLink(path);
    const id = action === "revert" ? undefined : this.target.fileId(path);
    if (id !== undefined && (!isFile || workingCopy.hasContentsOf(path, id))) return;
    const destination = new Backups(repo)[options.dryRun ? "plan" : "prepare"](path);
    if (!options.interactive) {
      repo.ui.note(
        `saving current version of ${options.display(path)} as ${options.display(relative(repo.root, destination))}\n`,
      );
    }
    if (!options.dryRun) workingCopy.files.moveOut(path, destination);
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
    workingCopy.write(path, chosen?.contents ?? target.read(path), chosen?.flag ?? target.flag(path), target);
    if (!dirstate.isTracked(path)) dirstate.track(path);
    // The recorded size no longer says anything, because filters may have given the file another.
    dirstate.setState(path, { ...dirstate.get(path), tracked: true });
    if (!chosen && target.id === workingCopy.parent1.id && !workingCopy.isMerge)
      dirstate.setCopySource(path, undefined);
  }
}

export function applyRevert(
  target: Changeset,
  planned: readonly RevertStep[],
  matcher: Matcher,
  options: RevertOptions,
): void {
  const { workingCopy } = target.repo;
  const reversion = new Reversion(target, options);
  const steps = planned.toSorted((left, right) => compareText(left.path, right.path));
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
          target,
          group.map(({ path }) => path),
          matcher,
        )
      : undefined;
    for (const step of group) {
      const isSkipped = chosen && !chosen.has(step.path) && workingCopy.files.exists(step.path);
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
