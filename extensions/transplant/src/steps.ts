// What it is to transplant one changeset: patch it in, and commit.
import { type Changeset, HgError, type Invocation, type PlanRun, type Repository } from "amalgam-hg";
import type { Series } from "./codec.ts";
import { type Description, formatDate } from "./description.ts";
import { runFilter } from "./filter.ts";
import type { Journal } from "./journal.ts";
import { originExtra } from "./origin.ts";
import type { Settings } from "./settings.ts";

export type Run = PlanRun<string, Series>;

/** Gives undefined if nothing changed. */
function commitJournal({ repo, rewrite }: Run, journal: Journal, settings: Settings): Changeset | undefined {
  const { id, isMerge, isSecret, user, date, message } = journal;
  try {
    const created = rewrite.commit({
      user,
      date,
      message,
      extra: originExtra(id),
      phase: isSecret ? "secret" : undefined,
      editForm: settings.edit ? `transplant.${isMerge ? "merge" : "normal"}` : undefined,
      secondParent: isMerge ? repo.changeset(id) : undefined,
    });
    if (created && !isMerge) settings.transplants.add(id, created.id);
    return created;
  } catch (error) {
    if (isMerge) repo.workingCopy.setSecondParent(undefined);
    throw error;
  }
}

export class Steps {
  private readonly origin: Repository;
  /** The changeset whose patch this process has applied last. */
  private patched: Changeset | undefined;
  /** The steps that are there already. It is found again whenever other ancestors have come in. */
  private applied: Set<string> | undefined;

  constructor(
    private readonly invocation: Invocation,
    private readonly settings: Settings,
  ) {
    this.origin = settings.source?.repo ?? invocation.repo;
  }

  find(id: string): Changeset {
    const changeset = this.origin.find(id);
    if (changeset) return changeset;
    throw new HgError("abort", `cannot find ${id.slice(0, 12)}, which is still to be transplanted`, {
      hint: "use --source to say where it is",
    });
  }

  /** Whether the changeset is there already, or can be taken as it is. */
  skip(id: string, { repo, rewrite, plan: { steps, data } }: Run): boolean {
    const { transplants, filter, log } = this.settings;
    const changeset = this.find(id);
    this.applied ??= transplants.appliedAmong(steps, rewrite.parent);
    if (this.applied.has(id)) {
      this.invocation.ui.warn(`skipping already applied revision ${changeset.rev}:${changeset.shortId}\n`);
      return true;
    }
    const head = data.descendants.at(-1) ?? rewrite.parent;
    if (filter || log || (changeset.parents[0] ?? repo.nullChangeset).id !== head.id) return false;
    data.descendants.push(changeset);
    return true;
  }

  /** Brings in the descendants that wait, and gives the last. */
  async fetchDescendants(series: Series): Promise<Changeset | undefined> {
    const last = series.descendants.at(-1);
    if (!last) return undefined;
    await this.settings.source?.pull(series.descendants);
    const { id, user, date, message } = last;
    const journal = { id, user, date, message, parent: id, isMerge: false, isSecret: false };
    series.descendants = [];
    this.applied = undefined;
    series.latest = { journal, isFinished: true };
    return this.invocation.repo.changeset(id);
  }

  /** Throws if the patch does not apply. */
  async apply(id: string, run: Run): Promise<void> {
    const { repo, rewrite, plan } = run;
    const [changeset, isMerge] = [this.find(id), plan.data.merges.has(id)];
    rewrite.checkout((await this.fetchDescendants(plan.data)) ?? rewrite.parent);
    if (isMerge && !repo.find(id)) await this.settings.source?.pull([changeset]);
    const from = this.baseOf(changeset);
    if (!from) this.invocation.ui.note(`skipping merge changeset ${changeset.rev}:${changeset.shortId}\n`);
    if (from || isMerge) this.patch(changeset, from, run);
  }

  commit(run: Run): void {
    const { ui } = this.invocation;
    const { data } = run.plan;
    if (!data.latest || data.latest.isFinished) return;
    const { journal } = data.latest;
    const created = commitJournal(run, journal, this.settings);
    data.latest = { journal, isFinished: true };
    if (journal.isMerge) this.applied = undefined;
    else if (created) this.applied?.add(journal.id).add(created.id);
    const name = journal.id.slice(0, 12);
    if (!this.patched)
      ui.status(
        created ? `${name} transplanted as ${created.shortId}\n` : `${name} skipped due to empty diff\n`,
      );
    else if (!created) ui.warn(`skipping emptied changeset ${name}\n`);
    else if (journal.isMerge) ui.status(`${this.patched.rev}:${name} merged at ${created.shortId}\n`);
    else ui.status(`${name} transplanted to ${created.shortId}\n`);
  }

  private baseOf(changeset: Changeset): Changeset | undefined {
    const { parents } = changeset;
    if (parents.length < 2) return parents[0] ?? this.origin.nullChangeset;
    if (!this.settings.parent) return undefined;
    const chosen = this.origin.changeset(this.settings.parent);
    if (parents.some((parent) => parent.id === chosen.id)) return chosen;
    throw new HgError("abort", `${chosen.shortId} is not a parent of ${changeset.shortId}`);
  }

  private patch(changeset: Changeset, from: Changeset | undefined, { rewrite, plan: { data } }: Run): void {
    const { settings } = this;
    const { ui } = this.invocation;
    const { id, shortId } = changeset;
    const made = () => (from ? this.origin.patches.make({ from, to: changeset }) : new Uint8Array());
    const filtered = settings.filter
      ? runFilter(ui, settings.filter, settings.folder, changeset, made())
      : undefined;
    const description: Description = filtered?.description ?? changeset;
    const patch = filtered?.patch ?? (from && !settings.source ? { from, to: changeset } : made());
    const { user, date } = description;
    const message = description.message + (settings.log ? `\n(transplanted from ${id})` : "");
    ui.status(`applying ${shortId}\n`);
    ui.note(ui.toLocal(`${user} ${formatDate(date)}\n${message}\n`));

    const { parent } = rewrite;
    const [isSecret, isMerge] = [changeset.phase === "secret", data.merges.has(id)];
    const journal = { user, date, message, id, isMerge, isSecret, parent: parent.id };
    const { paths, failure } = rewrite.patch(patch);
    this.patched = changeset;
    data.latest = { journal, isFinished: false, added: paths.filter((path) => !parent.file(path)) };
    if (failure === undefined) return;
    ui.write(`${failure}\n`);
    throw new HgError("abort", "fix up the working directory and run hg transplant --continue");
  }
}
