import { defineCommand, defineExtension, HgError, type Repository, unfinishedStateOf } from "amalgam-hg";
import { LANDING, land } from "./land.ts";
import { addReviewer, clearMark, isReviewed, reviewersOf } from "./marks.ts";

const NAME = "review";

const review = defineCommand({
  name: NAME,
  summary: "mark changesets as reviewed",
  usage: "[-r REV]... [--clear]",
  options: {
    rev: { short: "r", type: "list", valueName: "REV", help: "the changesets (default: .)" },
    clear: { type: "boolean", help: "take their marks away" },
  },
  arguments: { max: 0 },
  run({ repo, ui, options }) {
    repo.transaction(NAME, () => {
      const changesets = repo.revs(options.rev.length > 0 ? options.rev : ".").filter(({ rev }) => rev >= 0);
      if (changesets.length === 0) throw new HgError("input", "nothing to review");
      for (const changeset of changesets) {
        if (options.clear) clearMark(repo, changeset);
        else addReviewer(repo, changeset, ui.username());
      }
      ui.status(`${options.clear ? "cleared" : "marked"} ${changesets.length} changesets\n`);
    });
  },
});

function listen(repo: Repository): void {
  // These are exactly the changesets that the destination lacks, however the push was asked for.
  repo.hooks.beforeSend.tap(NAME, (changesets, url) => {
    if (url === undefined || !repo.config.boolean(NAME, "required")) return;
    const waiting = changesets.filter((each) => each.phase !== "public" && !isReviewed(repo, each));
    if (waiting.length === 0) return;
    for (const changeset of waiting) repo.ui.warn(`not reviewed: ${repo.describe(changeset, NAME)}\n`);
    throw new HgError("state", "the push has changesets that await review", { hint: "use 'hg review'" });
  });
  repo.hooks.afterRewrite.tap(NAME, (replacements) => {
    for (const { old, successors } of replacements) {
      if (!old.some((each) => isReviewed(repo, each))) continue;
      for (const changed of successors.filter((each) => !isReviewed(repo, each)))
        repo.ui.status(`${changed.shortId} has changed, and needs another review\n`);
    }
  });
}

export default defineExtension({
  name: NAME,
  apiVersion: 3,
  setup(host) {
    host.configItems.add({
      section: NAME,
      name: "required",
      type: "boolean",
      default: true,
      help: "Whether a push is refused if it has unreviewed changesets.",
    });
    host.commands.add(review);
    host.commands.add(land);
    host.unfinishedStates.add(unfinishedStateOf(LANDING));
    host.hooks.repositoryOpened.tap(NAME, listen);
    host.revsets.add({
      name: "reviewed",
      help: "reviewed([text]): Changesets that have been reviewed, by anyone or by someone whose name has the given text.",
      matcher(repo, args) {
        const wanted = args.length > 0 ? args.string(0) : "";
        return (changeset) => reviewersOf(repo, changeset).some((name) => name.includes(wanted));
      },
    });
    host.templates.addKeyword({
      name: "reviewers",
      help: "Those who have reviewed the changeset.",
      value: (changeset, repo) => reviewersOf(repo, changeset),
    });
    host.hooks.summary.tap(NAME, ({ repo, ui }) => {
      const { length } = repo.query`draft() - reviewed()`;
      if (length > 0) ui.write(`review: ${length} waiting\n`);
    });
  },
});
