// The refusals that belong to one command, or that must come before it has changed any file.
import { type Changeset, HgError, type Host, isHgError, type Repository, type WrappedCall } from "amalgam-hg";
import { appliedPatches, patchAmong } from "../queue/status.ts";
import { PATCHES_APPLIED, refuseCommitOn } from "./vetoes.ts";

type Check = (repo: Repository, call: WrappedCall) => void;

function workingParents({ workingCopy: { parent, secondParent } }: Repository): Changeset[] {
  return secondParent ? [parent, secondParent] : [parent];
}

/** For a command that commits on the working copy's parent, except with one of these options. */
function commitsUnless(...exemptions: readonly string[]): Check {
  return (repo, { options }) => {
    if (!exemptions.some((name) => options[name])) refuseCommitOn(repo, workingParents(repo));
  };
}

/** A destination that depends on the source is no revision by itself. The rebase then meets `beforeCommitOn`. */
function namedChangeset(repo: Repository, name: unknown): Changeset[] {
  try {
    return typeof name === "string" && name ? [repo.changeset(name)] : [];
  } catch (error) {
    if (isHgError(error)) return [];
    throw error;
  }
}

const CHECKS: Readonly<Record<string, Check>> = {
  backout(repo, call) {
    const { options, args } = call;
    if (options.merge) refuseCommitOn(repo, namedChangeset(repo, options.rev || args[0]));
    else commitsUnless("noCommit")(repo, call);
  },
  graft: commitsUnless("noCommit", "dryRun", "abort", "stop"),
  transplant: commitsUnless("stop"),
  histedit(_, { options }) {
    if (!options.abort) throw new HgError("state", PATCHES_APPLIED);
  },
  import(repo, { options }) {
    if (options.noCommit || !patchAmong(repo, workingParents(repo))) return;
    if (!options.force) throw new HgError("abort", "cannot import over an applied patch");
    if (!options.bypass && !options.exact) refuseCommitOn(repo, workingParents(repo));
  },
  rebase(repo, { options }) {
    if (patchAmong(repo, namedChangeset(repo, options.dest)))
      throw new HgError("state", "cannot rebase onto an applied mq patch");
  },
  tag: commitsUnless("local"),
};

export function guardCommands(host: Host): void {
  for (const [command, check] of Object.entries(CHECKS)) {
    host.wrapCommand(command, (next, call) => {
      if (call.repo && appliedPatches(call.repo).length > 0) check(call.repo, call);
      return next(call);
    });
  }
}
