// Rewrites changesets to be in other topics. No file changes, so uncommitted work stays as it is.
import { type Changeset, findChangesets, HgError, type Repository } from "amalgam-hg";
import { follow, NAME, topicOf } from "../model/topics.ts";

/** Gives how many changed. @param wanted The new topic by hash, which is empty for none. */
export function retopic(repo: Repository, wanted: ReadonlyMap<string, string>): number {
  const selected = findChangesets(repo, wanted.keys());
  if (selected.some(({ phase }) => phase === "public"))
    throw new HgError("abort", "can't change topic of a public change");
  const changing = selected.filter((each) => topicOf(each) !== wanted.get(each.id));
  if (changing.length === 0) return 0;
  // Where they may not be left as orphans, the descendants come along in the topics that they have.
  const rewritten = repo.obsolescence.allowsOrphans ? changing : repo.query`descendants(${changing})`;
  repo.requireNoUnfinishedState();
  repo.requireRewritable(rewritten, "change topic of");
  const movesCheckout = changing.some(({ id }) => id === repo.workingCopy.parent.id);
  // The old hash keeps a changeset that gets its first topic back from being its own obsolete predecessor.
  const extraOf = (old: Changeset) => ({
    ...old.extra,
    _rewrite_noise: old.id,
    [NAME]: wanted.get(old.id) ?? topicOf(old),
  });
  repo.transaction("rewrite-topics", () =>
    repo.rewrite({ operation: "changetopics", allowDirty: true }, (rewrite) => {
      for (const old of rewritten) rewrite.replace(old, { extra: extraOf(old) });
      rewrite.finish({ keepFiles: true });
    }),
  );
  if (movesCheckout) follow(repo, repo.workingCopy.parent);
  return changing.length;
}
