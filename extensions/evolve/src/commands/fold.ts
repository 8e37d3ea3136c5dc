import { defineCommand } from "amalgam-hg";
import { DESCRIPTION, descriptionOf, NOTE, noteOf, refusal, selectedBy } from "../shared/options.ts";
import { reportFollowing } from "../shared/reports.ts";
import { foldableLine, foldLine } from "./folding.ts";

export default defineCommand({
  name: "fold",
  summary: "make one changeset of several",
  usage: "[OPTION]... [-r] REV...",
  examples: { "hg fold --from '.~2'": "make one changeset of the last three" },
  description: `--from folds all that lies between the given changesets and the working copy's parent, as in \
'hg fold --from .^'. --exact folds just the given ones, which must form an unbroken line.

The result has the user of the oldest and the present date. Without --message, the editor opens on all the messages.

Returns 0 on success, and 1 if there is only one changeset.`,
  options: {
    rev: { short: "r", type: "list", valueName: "REV", help: "the changesets to fold" },
    exact: { type: "boolean", help: "fold just the given changesets" },
    from: { type: "boolean", help: "fold from the given changesets to the working copy's parent" },
    ...NOTE,
    ...DESCRIPTION,
  },
  run(call) {
    const { repo, ui, options, args } = call;
    const note = noteOf(call);
    if (args.length + options.rev.length === 0) throw refusal("no revisions specified");
    if (options.from && options.exact) throw refusal("cannot use both --from and --exact");
    if (!options.from && !options.exact) throw refusal("must specify either --from or --exact");
    return repo.withLock(() => {
      const named = selectedBy(call);
      const changesets = options.from ? repo.query`sort(${named}::. + .::${named})` : named;
      if (repo.query`${named} - ${changesets}`.length > 0)
        throw refusal(
          "cannot fold non-linear revisions",
          "given revisions are unrelated to parent of working directory",
        );
      if (changesets.length === 0)
        throw refusal("specified revisions evaluate to an empty set", "use different revision arguments");
      if (changesets.length === 1) {
        ui.warn("single revision specified, nothing to fold\n");
        return 1;
      }
      const origin = repo.workingCopy.parent;
      foldLine(repo, foldableLine(repo, changesets), descriptionOf(call), { operation: "fold", note });
      ui.status(`${changesets.length} changesets folded\n`);
      reportFollowing(repo, origin);
      return 0;
    });
  },
});
