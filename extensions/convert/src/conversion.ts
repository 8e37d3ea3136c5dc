// The run of a conversion. Changesets are written in batches of one transaction each, after which the map is saved.
import { HgError, type Invocation, platform, type Repositories, type Repository } from "amalgam-hg";
import { SKIPPED } from "./maps/revisions.ts";
import { type SortMode, sortCommits, splice, unconverted } from "./order.ts";
import { branchOf, CommitWriter, type Plan, prepareStep, type Step } from "./writing/commits.ts";
import { writeBookmarks, writeTags } from "./writing/names.ts";

/** How much work an interruption can undo. */
const BATCH_MILLISECONDS = 1000;

export interface Surroundings extends Pick<Invocation<"none">, "runCommand"> {
  readonly repositories: Repositories;
}

export class Conversion {
  private readonly writer: CommitWriter;
  /** With `hg.clonebranches`, each branch goes into a repository of its own inside the destination. */
  private readonly clonesBranches: boolean;
  private order: readonly string[] = [];
  private done = 0;

  constructor(
    private readonly plan: Plan,
    private readonly destination: Repository,
    private readonly surroundings: Surroundings,
  ) {
    this.writer = new CommitWriter(plan);
    this.clonesBranches = plan.config.boolean("convert", "hg.clonebranches");
  }

  async run(mode: SortMode): Promise<void> {
    const { ui, source, revisions, filter, splices } = this.plan;
    ui.status("scanning source...\n");
    // What has been stripped from the destination since is converted again.
    const graph = unconverted(ui, source, (id) => {
      const result = revisions.get(id);
      return result !== undefined && (result === SKIPPED || this.clonesBranches || this.has(result));
    });
    splice(ui, graph, splices, (id) => this.hasForSplice(revisions.get(id) ?? id));
    ui.status("sorting...\n");
    this.order = sortCommits(graph, source, mode);
    source.expect?.(this.order, (path) => !filter || filter.map.target(path) !== undefined);
    ui.status("converting...\n");
    const progress = ui.progress("converting", { unit: "revisions", total: this.order.length });
    while (this.done < this.order.length) {
      const before = this.done;
      await this.inRepositoryOf(this.order[this.done], async (repo) => {
        if (this.clonesBranches) await this.writeIntoClone(repo);
        else this.writeBatch(repo);
      });
      progress.increment(this.done - before);
      // Lets Ctrl-C be heard.
      await new Promise(setImmediate);
    }
    progress.done();
    const last = this.order.at(-1);
    if (last) await this.inRepositoryOf(last, async (repo) => this.writeNames(repo));
  }

  private has(id: string): boolean {
    const found = this.destination.find(id);
    return found !== undefined && !found.hidden;
  }

  private hasForSplice(id: string): boolean {
    if (this.has(id) || !this.clonesBranches) return this.has(id);
    throw new HgError(
      "abort",
      `revision ${id} not found in destination repository (lookups with clonebranches=true are not implemented)`,
    );
  }

  private cloneOf(id: string): string {
    const branch = branchOf(this.plan, this.plan.source.commit(id));
    if (
      !this.destination.workingCopy.canHold(branch.replace(/\/.*/s, "")) ||
      /(^|\/)(\.\.|\.hg)(\/|$)/i.test(branch)
    )
      throw new HgError("abort", `branch '${branch}' cannot be the name of a folder`, {
        hint: "rename it with --branchmap",
      });
    return platform.paths.join(this.destination.root, branch);
  }

  private async inRepositoryOf(id: string, use: (repo: Repository) => Promise<void>): Promise<void> {
    if (!this.clonesBranches) return use(this.destination);
    const path = this.cloneOf(id);
    if (!platform.files.exists(platform.paths.join(path, ".hg")))
      await this.surroundings.runCommand(["init", "--", path]);
    await this.surroundings.repositories.open(path, ({ repo }) => repo.withLock(() => use(repo)));
  }

  private nextStep(): Step | undefined {
    const { ui, source } = this.plan;
    const commit = source.commit(this.order[this.done]);
    ui.status(`${this.order.length - ++this.done} ${ui.toLocal(commit.message.split(/[\r\n]/, 1)[0])}\n`);
    ui.note(`source: ${commit.id}\n`);
    return prepareStep(this.plan, commit);
  }

  private write(repo: Repository, step: Step): [id: string, result: string] {
    const { id } = this.writer.write(repo, step);
    this.plan.revisions.set(step.commit.id, id);
    return [step.commit.id, id];
  }

  private save(written: readonly [id: string, result: string][]): void {
    this.plan.revisions.save();
    if (written.length > 0) this.plan.source.converted?.(written);
  }

  private writeBatch(repo: Repository): void {
    const end = Date.now() + BATCH_MILLISECONDS;
    const written: [string, string][] = [];
    let failure: unknown;
    const fill = () => {
      do {
        let step: Step | undefined;
        try {
          step = this.nextStep();
        } catch (error) {
          // Nothing of this commit is written, so those before it can stay.
          failure = error;
        }
        if (step) written.push(this.write(repo, step));
      } while (!failure && this.done < this.order.length && Date.now() < end);
    };
    repo.transaction("convert", fill, { quiet: true });
    this.save(written);
    if (failure) throw failure;
  }

  /** One commit, after its parents have been brought over from the clones of their branches. */
  private async writeIntoClone(repo: Repository): Promise<void> {
    const { ui, revisions } = this.plan;
    const step = this.nextStep();
    for (const parent of step?.parents.filter((id) => !repo.find(id)) ?? []) {
      const [origin] = revisions.entries().find(([, result]) => result === parent) ?? [];
      if (!origin) continue;
      const [from, into] = [this.cloneOf(origin), repo.root].map((path) =>
        platform.paths.relative(this.destination.root, path),
      );
      ui.note(`pulling from ${from} into ${into}\n`);
      const other = await repo.openSource(this.cloneOf(origin), { heads: [parent] });
      try {
        await other.pull([other.repo.lookup(parent)]);
      } finally {
        await other.close();
      }
    }
    this.save(step ? [this.write(repo, step)] : []);
  }

  private writeNames(repo: Repository): void {
    const { ui, config, source, revisions } = this.plan;
    const converted = (names: ReadonlyMap<string, string>) =>
      new Map(
        [...names].flatMap(([name, id]) => {
          const result = revisions.changesetOf(id);
          return result ? [[name, result] as const] : [];
        }),
      );
    const tags = converted(config.boolean("convert", "skiptags") ? new Map() : source.tags());
    const { parent, created } =
      writeTags(repo, ui, tags, config.string("convert", "hg.tagsbranch") ?? "default") ?? {};
    // The next run goes on from the changeset of the tags, so that it does not make another head.
    const [followed] = revisions.entries().find(([, result]) => result === parent?.id) ?? [];
    if (followed && created) revisions.set(followed, created.id);
    revisions.save();
    writeBookmarks(repo, ui, converted(source.bookmarks()));
  }
}
