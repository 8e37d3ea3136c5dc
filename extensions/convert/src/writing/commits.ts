// Turns one commit of the source into changesets.
import { type Changeset, type Config, HgError, type Repository, type Ui } from "amalgam-hg";
import type { Filter, Verdict } from "../maps/filtering.ts";
import { type RevisionMap, SKIPPED } from "../maps/revisions.ts";
import type { Commit, Contents, Source } from "../sources/source.ts";
import { References } from "./references.ts";
import { changesNothing, type Files, foreignChanges, reused } from "./trees.ts";

/** What the user has asked for. */
export interface Plan {
  readonly ui: Ui;
  readonly config: Config;
  readonly source: Source;
  readonly revisions: RevisionMap;
  readonly filter: Filter | undefined;
  readonly authors: ReadonlyMap<string, string>;
  readonly branches: ReadonlyMap<string, string>;
  readonly splices: Map<string, readonly string[]>;
  readonly full: boolean;
}

/** A commit that is kept, with its parents as hashes of the destination. */
export interface Step {
  readonly commit: Commit;
  readonly contents: Contents;
  readonly parents: readonly string[];
}

const OCTOPUS_MESSAGE = "(octopus merge fixup)\n";

export function branchOf({ branches }: Plan, { extra }: Commit): string {
  // Git has no named branches, which older maps spell `None`.
  return branches.get(extra.branch ?? "default") ?? extra.branch ?? branches.get("None") ?? "default";
}

/** Of the paths where a merge is given its second parent's revision, those where the source has other contents. */
function warnOfOverriding(ui: Ui, { id, changeset }: Commit, paths: readonly string[], remedy: string): void {
  const overridden = paths.filter((path) => {
    const [own, second] = [changeset?.file(path), changeset?.parents[1]?.file(path)];
    return !own || !second || own.flag !== second.flag || Buffer.compare(own.read(), second.read()) !== 0;
  });
  if (overridden.length === 0) return;
  const files =
    overridden.length === 1 ? overridden[0] : `${overridden[0]} and ${overridden.length - 1} more`;
  // Mending it unasked would give other hashes than Mercurial's.
  ui.warn(`warning: merge ${id.slice(0, 12)} gets its second parent's ${files}, not its own (${remedy})\n`);
}

/** Reads a commit and writes no changeset. Gives undefined, and records why, if the file map leaves it out. */
export function prepareStep(
  { ui, source, revisions, filter, splices, full }: Plan,
  commit: Commit,
): Step | undefined {
  const verdict: Verdict = filter?.judge(commit) ?? commit;
  if ("standIn" in verdict) {
    revisions.set(commit.id, revisions.get(verdict.standIn) ?? SKIPPED);
    return undefined;
  }
  const contents = (filter ?? source).contents(commit.id);
  if (verdict.parents.length === 1 && verdict.side && !full) {
    // Only the second parent is left, and the changes are those from the first.
    const missed = source.changedPaths(commit.id, verdict.side).filter((path) => {
      const target = filter?.map.target(path);
      return target !== undefined && !contents.files.has(target);
    });
    warnOfOverriding(ui, commit, missed, "--full avoids this");
  }
  const spliced = splices.get(commit.id);
  if (spliced) ui.status(`spliced in ${spliced.join(" and ")} as parents of ${commit.id}\n`);
  const parents =
    spliced?.map((id) => revisions.get(id) ?? id) ??
    [...verdict.parents, ...commit.otherParents].flatMap((id) => revisions.get(id) ?? []);
  return {
    commit,
    contents: verdict.parents.length === 2 ? contents : { ...contents, isFromSecondParent: () => false },
    parents: [...new Set(parents)].filter((id) => id !== SKIPPED),
  };
}

export class CommitWriter {
  private readonly references: References;

  constructor(private readonly plan: Plan) {
    this.references = new References(plan.ui, plan.source, plan.revisions);
  }

  /** Gives what the commit has become. One with more than two parents becomes a chain of merges. */
  write(repo: Repository, step: Step): Changeset {
    const { ui, config, filter } = this.plan;
    const { commit } = step;
    const [first = repo.nullChangeset, ...others] = step.parents.map((id) => {
      const parent = repo.find(id);
      if (!parent) throw new HgError("abort", `unknown revision '${id}'`);
      return parent;
    });
    const description = this.describe(commit);
    const listLike = config.boolean("convert", "hg.preserve-hash") ? commit.changeset : undefined;
    let result = first;
    for (const [index, second] of (others.length > 0 ? others : [undefined]).entries()) {
      const files = this.filesOf(repo, step, result, second);
      if (filter && step.parents.length === 1 && !("close" in commit.extra) && changesNothing(first, files)) {
        ui.status("filtering out empty revision\n");
        return first;
      }
      const parents = [result, ...(second ? [second] : [])].filter(({ rev }) => rev >= 0);
      const message = index === 0 ? description.message : OCTOPUS_MESSAGE;
      const { size } = repo;
      result = repo.createChangeset(
        { ...description, message, parents, files },
        { announce: false, listLike },
      );
      // Under another hash, nobody has seen it yet.
      if (repo.size > size && result.id !== commit.id && result.phase === "public")
        repo.setPhase([result], "draft");
    }
    return result;
  }

  private describe(commit: Commit) {
    const { config, authors } = this.plan;
    const extra = this.references.inExtras(commit.extra);
    const sourceName = config.string("convert", "hg.sourcename");
    if (sourceName) extra.convert_source = sourceName;
    extra.branch = config.boolean("convert", "hg.usebranchnames")
      ? branchOf(this.plan, commit)
      : (extra.branch ?? "default");
    const { user, date, phase, message } = commit;
    return {
      user: authors.get(user) ?? user,
      date,
      phase,
      extra,
      message: this.references.inMessage(message),
    };
  }

  private filesOf(
    repo: Repository,
    { commit, contents }: Step,
    first: Changeset,
    second: Changeset | undefined,
  ): Files {
    const { references } = this;
    const { full, filter, source } = this.plan;
    const files: Files = new Map();
    for (const path of full ? [...first.paths(), ...(second?.paths() ?? [])] : []) files.set(path, null);
    for (const [path, file] of contents.files) {
      const taken =
        second && !file?.copySource && contents.isFromSecondParent(path) ? second.file(path) : undefined;
      let converted: Uint8Array | undefined;
      const own = file && {
        flag: file.flag,
        copySource: file.copySource,
        get contents() {
          const read = converted ?? references.inFile(repo, path, file.read());
          // Converting these twice would repeat their warnings. Others are not held, so that a commit may exceed memory.
          if (path.startsWith(".hg")) converted = read;
          return read;
        },
      };
      files.set(path, reused(taken) ?? own);
    }
    if (!second || !filter) return files;
    const { map } = filter;
    const differsFrom = (side: number, path: string) =>
      side < commit.parents.length &&
      map.target(path) === path &&
      source.changedPaths(commit.id, side).includes(path);
    const owner = {
      covers: (path: string) => map.covers(path),
      decides: (path: string) => differsFrom(0, path) || differsFrom(1, path),
    };
    const foreign = foreignChanges(repo, first, second, owner).filter((path) => !files.get(path)?.copySource);
    for (const path of foreign) files.set(path, reused(second.file(path)));
    const decided = commit.parents.length === 2 ? foreign.filter((path) => differsFrom(1, path)) : [];
    warnOfOverriding(this.plan.ui, commit, decided, "'rename . .' in the file map avoids this");
    return files;
  }
}
