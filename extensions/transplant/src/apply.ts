// Transplants changesets one after another.
import { type Changeset, HgError, type Invocation, type Repository, type Source } from "amalgam-hg";
import { type Description, formatDate } from "./description.ts";
import { runFilter } from "./filter.ts";
import type { Journal, Options } from "./journal.ts";
import { originExtra, type Transplants } from "./origin.ts";

export interface Settings extends Options {
  /** Undefined when the changesets are this repository's own. */
  readonly source: Source | undefined;
  readonly transplants: Transplants;
}

export interface Selection {
  /** In the order in which they are applied. */
  readonly changesets: readonly Changeset[];
  /** The hashes of those that become a second parent too. */
  readonly merges: ReadonlySet<string>;
}

/** The last changeset whose patch has touched the working copy. */
interface Step {
  readonly journal: Journal;
  /** Whether it is committed, or turned out empty. */
  readonly isFinished: boolean;
  /** The files that its patch changed, while it is not finished. */
  readonly paths: readonly string[];
}

/** Commits the working copy as the transplant of a changeset. Gives undefined if nothing changed. */
export function commitTransplant(
  repo: Repository,
  { id, isMerge, isSecret, user, date, message }: Journal,
  { transplants, edit }: Pick<Settings, "transplants" | "edit">,
  paths: readonly string[] = [],
): Changeset | undefined {
  const form = isMerge ? "transplant.merge" : "transplant.normal";
  if (isMerge) repo.workingCopy.setSecondParent(repo.changeset(id));
  try {
    const created = repo.commit({
      user,
      date,
      message,
      extra: originExtra(id),
      phase: isSecret ? "secret" : undefined,
      editForm: edit ? form : undefined,
      patterns: isMerge ? [] : paths.map((path) => `path:${path}`),
    });
    if (created && !isMerge) transplants.add(id, created.id);
    return created;
  } catch (error) {
    if (isMerge) repo.workingCopy.setSecondParent(undefined);
    throw error;
  }
}

export class SeriesRun {
  private readonly repo: Repository;
  private readonly origin: Repository;
  /** Changesets that already follow the working copy's parent. They are taken as they are, in one step. */
  descendants: Changeset[] = [];
  step: Step | undefined;

  constructor(
    private readonly invocation: Invocation,
    private readonly settings: Settings,
    finished?: Journal,
  ) {
    if (finished) this.finish(finished);
    this.repo = invocation.repo;
    this.origin = settings.source?.repo ?? this.repo;
  }

  /** Throws if the patch does not apply, or cannot be committed. */
  async take(changeset: Changeset, isMerge: boolean): Promise<void> {
    const { repo, settings } = this;
    const { ui } = this.invocation;
    if (settings.transplants.isApplied(changeset.id, repo.workingCopy.parent)) {
      ui.warn(`skipping already applied revision ${changeset.rev}:${changeset.shortId}\n`);
      return;
    }
    const head = this.descendants.at(-1) ?? repo.workingCopy.parent;
    if (!settings.filter && !settings.log && (changeset.parents[0] ?? repo.nullChangeset).id === head.id) {
      this.descendants.push(changeset);
      return;
    }
    await this.catchUp();
    if (isMerge && !repo.find(changeset.id)) await settings.source?.pull([changeset]);
    const from = this.baseOf(changeset);
    if (!from) ui.note(`skipping merge changeset ${changeset.rev}:${changeset.shortId}\n`);
    if (!from && !isMerge) return;
    this.apply(
      changeset,
      from ? this.origin.patches.make({ from, to: changeset }) : new Uint8Array(),
      isMerge,
    );
  }

  async catchUp(): Promise<void> {
    const { repo, descendants } = this;
    const last = descendants.at(-1);
    if (!last) return;
    await this.settings.source?.pull(descendants);
    repo.workingCopy.update(repo.changeset(last.id));
    this.descendants = [];
    const { id, user, date, message } = last;
    this.finish({ id, user, date, message, parent: id, isMerge: false, isSecret: false });
  }

  private finish(journal: Journal): void {
    this.step = { journal, isFinished: true, paths: [] };
  }

  private baseOf(changeset: Changeset): Changeset | undefined {
    const { parents } = changeset;
    if (parents.length < 2) return parents[0] ?? this.origin.nullChangeset;
    if (!this.settings.parent) return undefined;
    const chosen = this.origin.changeset(this.settings.parent);
    if (parents.some((parent) => parent.id === chosen.id)) return chosen;
    throw new HgError("abort", `${chosen.shortId} is not a parent of ${changeset.shortId}`);
  }

  private apply(changeset: Changeset, original: Uint8Array, isMerge: boolean): void {
    const { repo, settings } = this;
    const { ui } = this.invocation;
    const { id, shortId } = changeset;
    const { description, patch }: { description: Description; patch: Uint8Array } = settings.filter
      ? runFilter(ui, settings.filter, settings.folder, changeset, original)
      : { description: changeset, patch: original };
    const { user, date } = description;
    const message = description.message + (settings.log ? `\n(transplanted from ${id})` : "");
    ui.status(`applying ${shortId}\n`);
    ui.note(ui.toLocal(`${user} ${formatDate(date)}\n${message}\n`));

    const isSecret = changeset.phase === "secret";
    const journal = { user, date, message, id, isMerge, isSecret, parent: repo.workingCopy.parent.id };
    const { paths, failure } = repo.patches.apply(patch, { throwIfBlocked: true });
    this.step = { journal, paths, isFinished: false };
    if (failure !== undefined) {
      ui.write(`${failure}\n`);
      throw new HgError("abort", "fix up the working directory and run hg transplant --continue");
    }
    const created = commitTransplant(repo, journal, settings, paths);
    this.finish(journal);
    if (!created) ui.warn(`skipping emptied changeset ${shortId}\n`);
    else if (isMerge) ui.status(`${changeset.rev}:${shortId} merged at ${created.shortId}\n`);
    else ui.status(`${shortId} transplanted to ${created.shortId}\n`);
  }
}
