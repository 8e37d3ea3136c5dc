// `qpush --merge`: each patch becomes a merge with what it was in a saved queue, so that one which no longer applies
// can be merged in instead.
import type { Repository } from "amalgam-hg";
import { protectDiff } from "../queue/backups.ts";
import { diffOf } from "../queue/diffs.ts";
import type { Queue } from "../queue/queue.ts";
import { abort } from "../queue/status.ts";
import { APPLIED, Applier, addApplied, type Patch, UNREADABLE } from "./apply.ts";
import { exactly, newPatchPhase } from "./working-copy.ts";

/** An empty changeset under the merges, which Mercurial needs in order to tell their parents apart. */
const MARKER = ".hg.patches.merge.marker";

function appliesExactly(repo: Repository, { file }: Patch): boolean {
  let failure: string | undefined;
  const attempt = () =>
    repo.rewrite({ operation: "qpush", dryRun: true }, (rewrite) => {
      rewrite.checkout(rewrite.parent);
      failure = rewrite.patch(file.contents).failure;
    });
  if (file.hasDiff) repo.config.withOverrides({ "patch.fuzz": "0" }, () => repo.ui.capture(attempt));
  return failure === undefined;
}

export function mergePatches(queue: Queue, saved: Queue, names: readonly string[]): number {
  const { repo } = queue;
  const { ui, workingCopy } = repo;
  const pushable = names.filter((name) => !queue.obstacleTo(name));
  const formerOf = (name: string) =>
    saved.changesetOf(
      saved.applied.find((entry) => entry.name === name) ?? abort(`patch ${name} is not applied`),
    );
  pushable.forEach(formerOf);
  const common = { allowEmpty: true, phase: newPatchPhase(repo) };
  if (!queue.top) {
    const marker = { ...common, ...exactly([]), message: "[mq]: merge marker" };
    queue.transaction("qpush", () => addApplied(queue, MARKER, repo.commit(marker)));
  }
  const applier = new Applier(queue, names, new Set(), {});
  for (let patch = applier.next(); patch; patch = applier.next()) {
    const { name, file } = patch;
    const former = formerOf(name);
    if (appliesExactly(repo, patch)) {
      applier.applyOnDisk(patch, former);
      continue;
    }
    ui.warn(`patch didn't work out, merging ${name}\n`);
    if (workingCopy.merge(former).unresolved > 0)
      abort(
        `unresolved conflicts in ${name}`,
        "use 'hg merge --abort', then push it without --merge or with another merge tool",
      );
    queue.transaction("qpush", () => {
      const merged = addApplied(
        queue,
        name,
        repo.commit({ ...common, message: former.message, user: former.user }),
      );
      protectDiff(queue, name, [former, merged]);
      queue.write(name, file.description, diffOf(repo, merged, { wasGit: file.isGit }));
    });
  }
  return pushable.every((name) => queue.isApplied(name)) ? APPLIED : UNREADABLE;
}
