// What `hg merge` merges with, and `hg rebase` rebases onto, when it is not told.
import { HgError } from "@amalgam/base/errors";
import { isAncestor } from "@amalgam/store/revlog/graph";
import type { Changeset } from "../history/changeset.ts";
import type { History } from "../history/history.ts";
import { relatedBookmarks } from "../names/bookmark-moves.ts";
import type { NamedHistory } from "../names/named-history.ts";

export interface DestinationOptions {
  /** Words the errors. `merge` by default. */
  readonly action?: "merge" | "rebase";
  /** The revisions to merge or move. The working copy's parent by default. */
  readonly sources?: readonly number[];
  /** Whether a source must be a head of its branch. True by default. */
  readonly onHeadCheck?: boolean;
  /** Only these revisions qualify. */
  readonly among?: Iterable<number>;
}

/** There is no candidate, as opposed to several. */
export class NoDestination extends HgError {
  constructor(message: string, hint?: string) {
    super("abort", message, { hint });
  }
}

const WORDING = {
  merge: { verb: "merge", explicitly: "merge with an explicit", option: "specify rev with -r" },
  rebase: { verb: "rebase", explicitly: "rebase to an explicit", option: "specify destination with -d" },
};

type Wording = (typeof WORDING)["merge"];

function otherBookmark(repo: NamedHistory, active: string, { verb, explicitly, option }: Wording): Changeset {
  const related = relatedBookmarks(repo, active);
  const advice = `to ${verb} - please ${explicitly} rev or bookmark`;
  const hint = `run 'hg heads' to see all heads, ${option}`;
  if (related.length > 2) throw new HgError("abort", `multiple matching bookmarks ${advice}`, { hint });
  const other = related.find(([name]) => name !== active);
  if (!other) throw new NoDestination(`no matching bookmark ${advice}`, hint);
  return repo.changeset(other[1]);
}

function branchOfSources(repo: History, sources: readonly number[], { verb }: Wording): string {
  if (sources.length === 0) throw new NoDestination("source set is empty");
  const roots: number[] = [];
  const all = new Set(sources);
  for (const rev of sources.toSorted((left, right) => left - right)) {
    if (all.has(repo.changelog.parent1(rev))) continue;
    if (!roots.some((root) => isAncestor(repo.changelog, root, rev))) roots.push(rev);
  }
  const [branch, ...others] = new Set(roots.map((rev) => repo.changeset(rev).branch));
  if (others.length === 0) return branch;
  if (verb === "merge") throw new HgError("abort", "source set is rooted in multiple branches");
  throw new HgError("abort", "rebaseset is rooted in multiple named branches", {
    hint: "specify an explicit destination with --dest",
  });
}

function otherBranchHead(repo: NamedHistory, options: DestinationOptions, wording: Wording): Changeset {
  const { verb, explicitly, option } = wording;
  const sources = options.sources ?? [repo.workingCopy.parents[0].rev];
  const branch = options.sources ? branchOfSources(repo, sources, wording) : repo.workingCopy.branch;
  const heads = repo.branches.heads(branch);
  const isOnHead = heads.some((rev) => sources.includes(rev));
  const hasSeveralHeads = () => repo.visibility.heads().length > 1;
  if (!isOnHead && options.onHeadCheck !== false) {
    if (!hasSeveralHeads())
      throw new HgError("abort", `nothing to ${verb}`, { hint: "use 'hg update' instead" });
    throw new HgError("abort", "working directory not at a head revision", {
      hint: `use 'hg update' or ${explicitly} revision`,
    });
  }
  const others = heads.filter(
    (head) => !sources.some((rev) => repo.changeset(rev).isAncestorOf(repo.changeset(head))),
  );
  const among = options.among && new Set(options.among);
  const candidates = others.filter(
    (rev) => repo.changeset(rev).bookmarks.length === 0 && among?.has(rev) !== false,
  );
  if (candidates.length === 1) return repo.changeset(candidates[0]);

  const [named, advice] = [`branch '${repo.ui.encoding.toLocal(branch)}'`, `please ${explicitly} rev`];
  const hint = `run 'hg heads' to see all heads, ${option}`;
  if (candidates.length > 1) {
    throw new HgError("abort", `${named} has ${others.length + 1} heads - ${advice}`, {
      hint: `run 'hg heads .' to see heads, ${option}`,
    });
  }
  if (others.length > 0) throw new NoDestination(`heads are bookmarked - ${advice}`, hint);
  if (hasSeveralHeads()) throw new NoDestination(`${named} has one head - ${advice}`, hint);
  throw new NoDestination(`nothing to ${verb}`, isOnHead ? undefined : "use 'hg update' instead");
}

function extensionsChoice(repo: History, options: DestinationOptions): Changeset | undefined {
  const { action = "merge", sources = [repo.workingCopy.parents[0].rev], among } = options;
  const rev = repo.hooks.defaultDestination.call(undefined, action, sources);
  if (rev === undefined) return undefined;
  if (among && !new Set(among).has(rev)) throw new NoDestination(`nothing to ${action}`);
  return repo.changeset(rev);
}

/** The active bookmark's divergent version, or else the one other head of the branch without a bookmark. */
export function mergeDestination(repo: NamedHistory, options: DestinationOptions = {}): Changeset {
  const wording = WORDING[options.action ?? "merge"];
  const { active } = repo.bookmarks;
  return (
    extensionsChoice(repo, options) ??
    (active === undefined ? otherBranchHead(repo, options, wording) : otherBookmark(repo, active, wording))
  );
}
