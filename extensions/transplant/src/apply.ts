// Transplants a series of changesets, one after another.
import { type Changeset, HgError, type Invocation, type Repository, type Source } from "amalgam-hg";
import { type Description, formatDate } from "./description.ts";
import { runFilter } from "./filter.ts";
import { checksumOf, type Journal, saveInterruption } from "./journal.ts";
import { originExtra, type Transplants } from "./origin.ts";

export interface Settings {
  /** Undefined when the changesets are this repository's own. */
  readonly source: Source | undefined;
  readonly transplants: Transplants;
  /** The parent to take a merge's changes from. Without one, merges are skipped. */
  readonly parent?: string;
  readonly filter?: string;
  readonly log: boolean;
  readonly edit: boolean;
}

export interface Selection {
  /** In the order in which they are applied. */
  readonly changesets: readonly Changeset[];
  /** The hashes of those that become a second parent too. */
  readonly merges: ReadonlySet<string>;
}

interface Conflict {
  readonly journal: Journal;
  readonly paths: readonly string[];
}

/** Commits the working copy as the transplant of a changeset. Gives undefined if nothing changed. */
export function commitTransplant(
  repo: Repository,
  { id, isMerge, user, date, message }: Journal,
  { transplants, edit }: Pick<Settings, "transplants" | "edit">,
  paths: readonly string[] = [],
): Changeset | undefined {
  if (isMerge) repo.workingCopy.setSecondParent(repo.changeset(id));
  const form = isMerge ? "transplant.merge" : "transplant.normal";
  const created = repo.commit({
    user,
    date,
    message,
    extra: originExtra(id),
    editForm: edit ? form : undefined,
    patterns: isMerge ? [] : paths.map((path) => `path:${path}`),
  });
  if (created && !isMerge) transplants.add(id, created.id);
  return created;
}

class SeriesRun {
  private readonly repo: Repository;
  private readonly origin: Repository;
  /** Changesets that already follow the working copy's parent. They are taken as they are, in one step. */
  private descendants: Changeset[] = [];

  constructor(
    private readonly invocation: Invocation,
    private readonly settings: Settings,
  ) {
    this.repo = invocation.repo;
    this.origin = settings.source?.repo ?? this.repo;
  }

  async take(changeset: Changeset, isMerge: boolean): Promise<Conflict | undefined> {
    const { repo, settings } = this;
    const { ui } = this.invocation;
    if (settings.transplants.isApplied(changeset.id, repo.workingCopy.parent)) {
      ui.warn(`skipping already applied revision ${changeset.rev}:${changeset.shortId}\n`);
      return undefined;
    }
    const head = this.descendants.at(-1) ?? repo.workingCopy.parent;
    if (!settings.filter && !settings.log && (changeset.parents[0] ?? repo.nullChangeset).id === head.id) {
      this.descendants.push(changeset);
      return undefined;
    }
    await this.catchUp();
    if (isMerge && !repo.find(changeset.id)) await settings.source?.pull([changeset]);
    const from = this.baseOf(changeset);
    if (!from) ui.note(`skipping merge changeset ${changeset.rev}:${changeset.shortId}\n`);
    if (!from && !isMerge) return undefined;
    return this.apply(
      changeset,
      from ? this.origin.patches.make({ from, to: changeset }) : new Uint8Array(),
      isMerge,
    );
  }

  async catchUp(): Promise<void> {
    const { repo, descendants } = this;
    const last = descendants.at(-1);
    if (!last) return;
    this.descendants = [];
    await this.settings.source?.pull(descendants);
    repo.workingCopy.update(repo.changeset(last.id));
  }

  private baseOf(changeset: Changeset): Changeset | undefined {
    const { parents } = changeset;
    if (parents.length < 2) return parents[0] ?? this.origin.nullChangeset;
    if (!this.settings.parent) return undefined;
    const chosen = this.origin.changeset(this.settings.parent);
    if (parents.some((parent) => parent.id === chosen.id)) return chosen;
    throw new HgError("abort", `${chosen.shortId} is not a parent of ${changeset.shortId}`);
  }

  private apply(changeset: Changeset, original: Uint8Array, isMerge: boolean): Conflict | undefined {
    const { repo, settings } = this;
    const { ui } = this.invocation;
    const { id, shortId } = changeset;
    const { description, patch }: { description: Description; patch: Uint8Array } = settings.filter
      ? runFilter(ui, settings.filter, changeset, original)
      : { description: changeset, patch: original };
    const { user, date } = description;
    const message = description.message + (settings.log ? `\n(transplanted from ${id})` : "");
    ui.status(`applying ${shortId}\n`);
    ui.note(ui.toLocal(`${user} ${formatDate(date)}\n${message}\n`));

    const journal = { user, date, message, id, isMerge, parent: repo.workingCopy.parent.id };
    const { paths, failure } = repo.patches.apply(patch);
    if (failure !== undefined) {
      ui.write(`${failure}\n`);
      return { journal, paths };
    }
    const created = commitTransplant(repo, journal, settings, paths);
    if (!created) ui.warn(`skipping emptied changeset ${shortId}\n`);
    else if (isMerge) ui.status(`${changeset.rev}:${shortId} merged at ${created.shortId}\n`);
    else ui.status(`${shortId} transplanted to ${created.shortId}\n`);
    return undefined;
  }
}

function interrupt(
  invocation: Invocation,
  { journal, paths }: Conflict,
  rest: Selection,
  source: Source | undefined,
): void {
  const { repo } = invocation;
  const added = paths.filter((path) => !repo.workingCopy.parent.file(path));
  saveInterruption(
    invocation,
    journal,
    { ids: rest.changesets.map(({ id }) => id), merges: [...rest.merges] },
    {
      source: source?.location,
      added: Object.fromEntries(added.map((path) => [path, checksumOf(repo, path)])),
    },
  );
}

/** A patch that does not apply stops the series and keeps what came before. Any other failure undoes it all. */
export async function applySeries(
  invocation: Invocation,
  { changesets, merges }: Selection,
  settings: Settings,
): Promise<void> {
  const run = new SeriesRun(invocation, settings);
  const isInterrupted = await invocation.repo.transaction("transplant", async () => {
    for (const [index, changeset] of changesets.entries()) {
      const conflict = await run.take(changeset, merges.has(changeset.id));
      if (!conflict) continue;
      interrupt(invocation, conflict, { changesets: changesets.slice(index + 1), merges }, settings.source);
      return true;
    }
    return false;
  });
  settings.transplants.save();
  if (isInterrupted)
    throw new HgError("abort", "fix up the working directory and run hg transplant --continue");
  await run.catchUp();
}
