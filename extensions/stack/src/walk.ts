import { type Changeset, defineCommand, HgError, type Repository } from "amalgam-hg";

interface Way {
  readonly name: string;
  readonly relative: "parent" | "child";
  stepsFrom(changeset: Changeset): readonly Changeset[];
}

function parseCount(text = "1"): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new HgError("input", `'${text}' is not a number of steps`);
  return Number(text);
}

function step(repo: Repository, way: Way, from: Changeset): Changeset {
  const all = way.stepsFrom(from);
  const current = all.filter(({ obsolete }) => !obsolete);
  const [only, ...others] = current.length > 0 ? current : all;
  if (!only) throw new HgError("state", `changeset ${from.shortId} has no ${way.relative}`);
  if (others.length === 0) return only;
  const choices = [only, ...others].map((changeset) => `\n  ${repo.describe(changeset, way.name)}`).join("");
  throw new HgError("state", `changeset ${from.shortId} has more than one ${way.relative}:${choices}`, {
    hint: "choose one with 'hg update REV'",
  });
}

function walkCommand(way: Way) {
  return defineCommand({
    name: way.name,
    summary: `check out the working copy's ${way.relative === "parent" ? "previous" : "next"} changeset`,
    usage: "[OPTION]... [STEPS]",
    description: `Moves STEPS changesets along the stack, one by default. Uncommitted changes come along if they \
touch other files than the move does. A bookmark becomes active if it is the only one where you arrive.`,
    options: { merge: { short: "m", type: "boolean", help: "merge uncommitted changes where necessary" } },
    arguments: { max: 1 },
    async run({ repo, ui, options, args, runCommand }) {
      let target = repo.workingCopy.parent;
      for (let left = parseCount(args[0]); left > 0; left--) target = step(repo, way, target);
      const name = target.bookmarks.length === 1 ? ui.toLocal(target.bookmarks[0]) : target.id;
      const update = () => runCommand(["update", ...(options.merge ? ["--merge"] : []), `--rev=${name}`]);
      const exitCode = await repo.config.withOverrides({ "commands.update.check": "noconflict" }, update);
      ui.status(`now at ${repo.describe(target, way.name)}\n`);
      return exitCode;
    },
  });
}

export const previous = walkCommand({
  name: "previous",
  relative: "parent",
  stepsFrom: ({ parents }) => parents,
});
export const next = walkCommand({ name: "next", relative: "child", stepsFrom: ({ children }) => children });
