// Where `previous` and `next` differ between this extension's own way and that of evolve, whose words scripts may read.
import { type Changeset, HgError, type Invocation, type Repository } from "amalgam-hg";

export interface Way {
  readonly name: "previous" | "next";
  readonly relative: "parent" | "child";
  stepsFrom(changeset: Changeset): readonly Changeset[];
}

/** A function that gives no changeset has told the user why. */
export interface Manner {
  check?(repo: Repository, merges: boolean | undefined): void;
  atEnd(repo: Repository, way: Way, from: Changeset, topic: string): Changeset | undefined;
  atFork(
    repo: Repository,
    way: Way,
    from: Changeset,
    candidates: readonly Changeset[],
  ): Changeset | undefined;
  update(invocation: Invocation, target: Changeset, merges: boolean | undefined): number | Promise<number>;
  report(repo: Repository, way: Way, target: Changeset): void;
}

export const PLAIN_MANNER: Manner = {
  atEnd(_repo, way, from, topic) {
    throw new HgError(
      "state",
      `changeset ${from.shortId} has no ${way.relative}${topic && ` in topic "${topic}"`}`,
    );
  },
  atFork(repo, way, from, candidates) {
    const choices = candidates.map((changeset) => `\n  ${repo.describe(changeset, way.name)}`).join("");
    throw new HgError("state", `changeset ${from.shortId} has more than one ${way.relative}:${choices}`, {
      hint: "choose one with 'hg update REV'",
    });
  },
  update({ ui, config, runCommand }, target, merges) {
    const name = target.bookmarks.length === 1 ? ui.toLocal(target.bookmarks[0]) : target.id;
    const update = () => runCommand(["update", ...(merges ? ["--merge"] : []), `--rev=${name}`]);
    return config.withOverrides({ "commands.update.check": "noconflict" }, update);
  },
  report: (repo, way, target) => repo.ui.status(`now at ${repo.describe(target, way.name)}\n`),
};

function lineFor(repo: Repository, changeset: Changeset): string {
  const name =
    repo.workingCopy.subbranch && changeset.extra.topic ? '{if(topicidx, "s{topicidx}", rev)}' : "{rev}";
  return repo.render(`[${name}] {desc|firstline}\n`, changeset);
}

export const EVOLVE_MANNER: Manner = {
  check({ workingCopy }, merges) {
    if (workingCopy.secondParent) throw new HgError("abort", "merge in progress");
    if (!merges) workingCopy.requireClean({ hint: "do you want --merge?" });
  },
  atEnd({ ui, nullChangeset }, way, from, topic) {
    const isCutOff = topic && (way.name === "previous" || way.stepsFrom(from).length > 0);
    if (way.name === "previous" && !isCutOff && from.rev >= 0) return nullChangeset;
    if (isCutOff)
      ui.warn(
        `no ${way.name === "next" ? "children on" : "parent in"} topic "${topic}"\n(do you want --no-topic)\n`,
      );
    else ui.warn(way.name === "next" ? "no children\n" : "already at repository root\n");
    return undefined;
  },
  atFork(repo, way, _from, candidates) {
    const { ui } = repo;
    const [heading, advice] =
      way.name === "next"
        ? ["ambiguous next changeset", "explicitly update to one of them"]
        : ["multiple parents", "multiple parents, explicitly update to one"];
    if (ui.interactive) return repo.chooseChangeset(`${heading}, choose one to update:`, candidates);
    if (way.name === "next") ui.warn(`${heading}:\n`);
    for (const candidate of candidates) ui.write(lineFor(repo, candidate));
    ui.warn(`${advice}\n`);
    return undefined;
  },
  update({ repo }, target, merge) {
    const counts = repo.workingCopy.checkout(target, { merge });
    repo.printCounts(counts);
    repo.bookmarks.activate(undefined);
    return counts.unresolved > 0 ? 1 : 0;
  },
  report: (repo, _way, target) => repo.ui.status(lineFor(repo, target)),
};
