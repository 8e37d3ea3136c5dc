// What evolve adds to `hg next`: an orphan that belongs on top of the working copy is moved there.
import type { Repository, WrappedCall } from "amalgam-hg";
import { endSettling, REMEDIES, settle } from "../settling/plan.ts";
import { orphansBoundFor } from "../settling/selection.ts";
import { refusal } from "../shared/options.ts";
import { brief } from "../shared/reports.ts";
import { oldestFirst } from "../shared/versions.ts";

type Call = WrappedCall & { readonly repo: Repository };

function step(call: Call, walk: (call: Call) => Promise<number>): number | Promise<number> {
  const { repo, ui, options } = call;
  const { workingCopy } = repo;
  const { parent } = workingCopy;
  const topic = options.noTopic ? "" : workingCopy.subbranch;
  const isInTopic = ({ extra }: typeof parent) => !topic || extra.topic === topic;
  const orphans = orphansBoundFor(repo, [parent]).filter(
    (each) => isInTopic(each) && each.parents.some(({ obsolete }) => obsolete),
  );
  const children = parent.children.filter(
    (each) => isInTopic(each) && !each.obsolete && !orphans.some(({ id }) => id === each.id),
  );
  if (orphans.length === 0 || (!options.evolve && children.length > 0)) return walk(call);
  if (!options.evolve) {
    ui.warn(
      `no children\n(${orphans.length} unstable changesets to be evolved here, do you want --evolve?)\n`,
    );
    return 1;
  }
  repo.requireNoUnfinishedState();
  const candidates = oldestFirst([...children, ...orphans]);
  const chosen =
    candidates.length === 1
      ? candidates[0]
      : repo.chooseChangeset("ambiguous next changeset, choose one to update:", candidates);
  if (!chosen) {
    ui.warn("ambiguous next changeset:\n");
    for (const candidate of candidates) ui.write(brief(repo, candidate));
    ui.warn("explicitly update to one of them\n");
    return 1;
  }
  if (children.includes(chosen)) return walk({ ...call, options: { ...options, towards: chosen.id } });
  workingCopy.requireClean({ hint: "use `hg amend`, `hg revert` or `hg shelve`" });
  const movesBookmark = Boolean(options.moveBookmark);
  if (options.dryRun) REMEDIES.orphan.preview(repo, chosen);
  else
    settle(repo, [chosen], {
      command: "next",
      category: "orphan",
      confirm: false,
      update: true,
      movesBookmark,
    });
  return 0;
}

export function nextWithOrphans(call: Call, walk: (call: Call) => Promise<number>): Promise<number> {
  const { repo, options, args } = call;
  return repo.withLock(async () => {
    if (options.abort) {
      if (options.merge || options.dryRun || options.moveBookmark)
        throw refusal("cannot specify other options with --abort");
      endSettling(repo, "abort", "next");
      return 0;
    }
    // A number of steps goes along the changesets as they are.
    return args.length > 0 ? walk(call) : step(call, walk);
  });
}
