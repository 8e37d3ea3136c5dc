import { type Changeset, type CommitOptions, defineCommand, type Repository } from "amalgam-hg";
import { DESCRIPTION, descriptionOf, NOTE, noteOf, refusal, selectedBy } from "../shared/options.ts";
import { reportFollowing } from "../shared/reports.ts";
import { distinct } from "../shared/versions.ts";
import { foldableLine, foldLine } from "./folding.ts";

/** False if nothing has changed. */
function redescribe(
  repo: Repository,
  old: Changeset,
  { message, user, date }: Pick<CommitOptions, "message" | "user" | "date">,
  note: string,
): boolean {
  if (old.phase === "public") throw refusal("cannot edit commit information for public revisions");
  repo.requireNoUnfinishedState();
  repo.requireRewritable([old], "edit commit information for");
  return repo.rewrite({ operation: "metaedit", allowDirty: true, atomic: true }, (rewrite) => {
    const origin = rewrite.parent;
    const editForm = message ? undefined : "metaedit";
    const edited = rewrite.replace(old, {
      message: message || old.message,
      editForm,
      user,
      date,
      extra: old.extra,
    });
    const successors = [distinct(rewrite, edited, old, "metaedit")];
    if (rewrite.parent.id !== origin.id) rewrite.checkout(origin);
    rewrite.finish({ replacements: [{ old: [old], successors }], note });
    return edited.id !== old.id;
  });
}

export default defineCommand({
  name: "metaedit",
  summary: "change the message, user or date of a changeset",
  usage: "[OPTION]... [[-r] REV]...",
  examples: { "hg metaedit -r 42 -m 'Fix the parser'": "give 42 another message" },
  description: `Works on the working copy's parent by default, and leaves uncommitted changes alone. Without --message, \
the editor opens. Descendants become orphans, which 'hg evolve' moves.

With --fold, the given changesets become one. They must form an unbroken line.`,
  options: {
    rev: { short: "r", type: "list", valueName: "REV", help: "the changeset to edit" },
    fold: { type: "boolean", help: "also fold the changesets into one" },
    ...NOTE,
    ...DESCRIPTION,
  },
  run(call) {
    const { repo, ui, options, args } = call;
    const note = noteOf(call);
    if (options.fold && args.length + options.rev.length === 0)
      throw refusal("revisions must be specified with --fold");
    repo.withLock(() => {
      const changesets = selectedBy(call, ".");
      const origin = repo.workingCopy.parent;
      if (changesets.length === 0) throw refusal("specified revisions evaluate to an empty set");
      if (options.fold) {
        foldLine(repo, foldableLine(repo, changesets), descriptionOf(call), { operation: "metaedit", note });
        ui.status(`${changesets.length} changesets folded\n`);
      } else if (changesets.length > 1)
        throw refusal("editing multiple revisions without --fold is not currently supported");
      else if (!redescribe(repo, changesets[0], descriptionOf(call), note)) ui.status("nothing changed\n");
      reportFollowing(repo, origin);
    });
  },
});
