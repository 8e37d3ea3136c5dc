import {
  type Changeset,
  type CommandCall,
  defineCommand,
  type OptionValues,
  type Repository,
} from "amalgam-hg";
import { NOTE, noteOf, selectedBy } from "../shared/options.ts";
import { brief } from "../shared/reports.ts";
import { copyEach, DIVERGING } from "./copies.ts";

const OPTIONS = {
  rev: { short: "r", type: "list", valueName: "REV", help: "the changesets to touch" },
  ...NOTE,
  duplicate: { short: "D", type: "boolean", help: "do not make the copy a successor" },
  allowdivergence: { short: "A", type: "boolean", help: "make it a successor even if there already is one" },
} as const;

function mayDiverge(repo: Repository, changeset: Changeset): boolean {
  if (!changeset.obsolete || repo.obsolescence.latestVersionsOf(changeset).length === 0) return true;
  repo.ui.write(brief(repo, changeset));
  const question = `reviving this changeset will create divergence unless you make a duplicate.
(a)llow divergence or (d)uplicate the changeset? `;
  return repo.ui.choose(question, ["a", "d"], "a") === "a";
}

function touch(call: CommandCall<OptionValues<typeof OPTIONS>>): number {
  const { repo, ui, options } = call;
  const note = noteOf(call);
  const changesets = selectedBy(call, ".");
  if (changesets.length === 0) {
    ui.warn("no revision to touch\n");
    return 1;
  }
  repo.requireNoUnfinishedState();
  // Any changeset can be duplicated, but the null revision is none.
  repo.requireRewritable(options.duplicate ? changesets.filter(({ rev }) => rev < 0) : changesets, "touch");
  const replaced = options.duplicate
    ? []
    : changesets.filter((each) => options.allowdivergence || mayDiverge(repo, each));
  repo.rewrite({ operation: "touch", allowDirty: true }, (rewrite) => {
    const origin = rewrite.parent;
    const copyOf = copyEach(rewrite, changesets, () => ({
      extra: { "__touch-noise__": `${Math.floor(Math.random() * 2 ** 32)}` },
    }));
    rewrite.supersede(
      replaced.map((old) => ({ old: [old], successors: [copyOf(old)] })),
      { note },
    );
    const { active } = repo.bookmarks;
    if (active !== undefined && origin.bookmarks.includes(active)) repo.bookmarks.set(active, copyOf(origin));
    rewrite.checkout(copyOf(origin));
  });
  return 0;
}

export default defineCommand({
  name: "touch",
  summary: "replace changesets by copies with new hashes",
  usage: "[OPTION]... [-r] REV...",
  examples: { "hg touch --hidden 42": "bring back the pruned 42" },
  description: `This brings back a pruned changeset, as in 'hg touch --hidden REV'. The copy has the present date. If \
the changeset already has a successor, you are asked whether the copy is to compete with that or to stand apart.`,
  options: OPTIONS,
  run: (call) => call.repo.withLock(() => call.config.withOverrides(DIVERGING, () => touch(call))),
});
