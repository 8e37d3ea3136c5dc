// Which changesets a new histedit works on.
import { type Changeset, HgError, type Invocation } from "amalgam-hg";

export interface RangeOptions {
  readonly rev: readonly string[];
  readonly outgoing?: boolean;
  readonly force?: boolean;
}

async function firstOutgoing({ repo }: Invocation, args: readonly string[], options: RangeOptions) {
  if (options.rev.length > 0) throw new HgError("input", "no revisions allowed with --outgoing");
  if (args.length > 1) throw new HgError("input", "only one repo argument allowed with --outgoing");
  const outgoing = await repo.outgoing(args[0], { force: options.force });
  if (outgoing.length === 0) throw new HgError("state", "no outgoing ancestors");
  const [root, other] = repo.query`roots(${outgoing})`;
  if (other) {
    throw new HgError("state", "there are ambiguous outgoing revisions", {
      hint: "see 'hg help histedit' for more detail",
    });
  }
  return root;
}

function defaultRevsets({ repo, config }: Invocation): string[] {
  const configured = config.string("histedit", "defaultrev");
  if (configured === "") throw new HgError("config", "config option histedit.defaultrev can't be empty");
  const stack = configured ? repo.revs(configured) : repo.query`(only(.) and not public()) - ::merge()`;
  return repo.query`min(${stack})`.map(({ id }) => id);
}

function confirmLosingTags({ ui }: Invocation, changesets: readonly Changeset[]): void {
  if (!changesets.some((changeset) => changeset.tags.some((tag) => tag !== "tip"))) return;
  const question =
    "warning: tags associated with the given changeset will be lost after histedit.\n" +
    "do you want to continue (yN)? ";
  if (ui.choose(question, ["y", "n"], "n") === "n") throw new HgError("canceled", "histedit cancelled\n");
}

/** The oldest changeset to edit. */
export async function findRoot(invocation: Invocation, args: readonly string[], options: RangeOptions) {
  if (options.outgoing) return firstOutgoing(invocation, args, options);
  const given = [...options.rev, ...args];
  const revsets = given.length > 0 ? given : defaultRevsets(invocation);
  if (revsets.length !== 1) throw new HgError("input", "histedit requires exactly one ancestor revision");
  const named = invocation.repo.revs(revsets);
  confirmLosingTags(invocation, named);
  const roots = invocation.repo.query`roots(${named})`;
  if (roots.length !== 1)
    throw new HgError("input", "The specified revisions must have exactly one common root");
  return roots[0];
}

/** The changesets from the root to the working copy's parent, once it is certain that they can be edited. */
export function editableRange(
  { repo }: Invocation,
  root: Changeset,
  { keep, dryRun }: { readonly keep?: boolean; readonly dryRun?: boolean },
): Changeset[] {
  const { workingCopy } = repo;
  repo.requireNoUnfinishedState();
  if (!dryRun) workingCopy.requireClean();
  const changesets = repo.query`${root}::${workingCopy.parent}`;
  if (changesets.length === 0)
    throw new HgError("input", `${root.shortId} is not an ancestor of working directory`);
  if (!keep) {
    repo.requireRewritable(changesets, "edit");
    if (changesets.some((changeset) => changeset.parents.length > 1)) {
      throw new HgError("state", "cannot edit history that contains merges");
    }
  }
  for (const changeset of changesets) {
    const paths = changeset.id === root.id ? root.changesSince(workingCopy.parent).added : changeset.files;
    if (paths.some((path) => workingCopy.blocksCheckoutOf(path, changeset))) {
      throw new HgError(
        "state",
        `untracked files in working directory conflict with files in ${changeset.shortId}`,
      );
    }
  }
  return changesets;
}
