import { defineCommand, HgError, type Repository } from "amalgam-hg";
import { filesOf, replaceParent, rewritableParent } from "./replace-parent.ts";

function unamend(repo: Repository): void {
  const amended = rewritableParent(repo, "unamend");
  if (!("amend_source" in amended.extra || "unamend_source" in amended.extra)) {
    throw new HgError("input", "working copy parent was not created by 'hg amend' or 'hg unamend'");
  }
  const predecessors = repo.obsolescence.predecessorsOf(amended.id);
  if (predecessors.length !== 1) {
    throw new HgError(
      "input",
      `changeset must have one predecessor, found ${predecessors.length} predecessors`,
    );
  }
  const original = repo.find(predecessors[0]);
  if (!original) throw new HgError("abort", `unknown revision '${predecessors[0].slice(0, 12)}'`);
  const { parents, message, user, date } = original;
  // The extra gives it a hash of its own: the original stays obsolete.
  const extra = { ...original.extra, unamend_source: amended.id };
  replaceParent(repo, "unamend", {
    parents,
    message,
    user,
    date,
    extra,
    files: filesOf(original, original.files),
  });
}

export default defineCommand({
  name: "unamend",
  summary: "reverse the amend that made the working copy's parent",
  examples: { "hg unamend": "take back the amend that made this changeset" },
  description: `The parent becomes what it was before the amend, and the amended changes are uncommitted again. \
This needs obsolescence markers; the undo extension does not.`,
  arguments: { max: 0 },
  run: ({ repo }) => repo.withLock(() => unamend(repo)),
});
