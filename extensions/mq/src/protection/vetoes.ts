// The refusals that hold for every command, a stranger's too.
import { type Changeset, HgError, type Repository } from "amalgam-hg";
import { appliedPatches, patchAmong } from "../queue/status.ts";
import type { Exemptions, Manager } from "./exemptions.ts";

export const PATCHES_APPLIED = "source has mq patches applied";

export function refuseCommitOn(repo: Repository, parents: readonly Changeset[]): void {
  if (patchAmong(repo, parents)) throw new HgError("abort", "cannot commit over an applied mq patch");
}

/** The queue would go on naming a changeset that is gone. */
function refuseRemoval(
  repo: Repository,
  changesets: readonly Changeset[],
  verb: string,
  manager?: Manager,
): void {
  const patch = manager === "mq" || manager === "strip" ? undefined : patchAmong(repo, changesets);
  if (!patch) return;
  if (manager === "rebase") {
    const left = appliedPatches(repo).find(
      ({ changeset }) => !changesets.some(({ id }) => id === changeset.id),
    );
    if (!left || verb !== "rebase") return;
    throw new HgError("state", `cannot rebase the applied mq patch '${patch.name}' without '${left.name}'`, {
      hint: "rebase all applied patches, or use qpop or qfinish first",
    });
  }
  throw new HgError("state", `cannot ${verb} the applied mq patch '${patch.name}'`, {
    hint: "use qpop or qfinish first",
  });
}

export function guardPatches(repo: Repository, exemptions: Exemptions): void {
  const { hooks } = repo;
  const manager = () => exemptions.managerOf(repo);
  hooks.beforeCommitOn.tap("mq", (parents) => {
    if (manager() !== "mq") refuseCommitOn(repo, parents);
  });
  hooks.beforeRewrite.tap("mq", (changesets, verb) => refuseRemoval(repo, changesets, verb, manager()));
  hooks.beforeStrip.tap("mq", (roots) => {
    if (appliedPatches(repo).length > 0) refuseRemoval(repo, repo.query`${roots}::`, "strip", manager());
  });
  hooks.beforePush.tap("mq", ({ heads, force }) => {
    const isSent = (patch: Changeset) =>
      patch.phase !== "secret" && (heads?.some((head) => patch.isAncestorOf(head)) ?? true);
    if (!force && appliedPatches(repo).some(({ changeset }) => isSent(changeset)))
      throw new HgError("abort", PATCHES_APPLIED);
  });
}
