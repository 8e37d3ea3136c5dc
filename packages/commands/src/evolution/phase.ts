import { HgError } from "@amalgam/base/errors";
import { PHASE_BY_NAME, type Phase, phaseName } from "@amalgam/repo/storage/phase";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { defineBuiltin } from "../definition/define.ts";

/** Gives how many changesets moved, with the ancestors or descendants that had to follow. */
function movePhases(repo: WorkingRepository, revs: readonly number[], phase: Phase, force: boolean): number {
  return repo.transaction("phase", (transaction) => {
    const existing = revs.map((rev) => repo.changeset(rev).rev);
    repo.phases.advance(transaction, phase, existing);
    if (force) repo.phases.retract(transaction, phase, existing);
    return transaction.originalPhases.size;
  });
}

export default defineBuiltin({
  summary: "show or change the phase of changesets",
  usage: "[-p|-d|-s] [-f] [-r] [REV...]",
  description: `Phases run from public through draft to secret. With none of those options, this shows the phase of the
changesets, which are the working copy's parents by default.

A changeset moves freely towards public, and takes its ancestors along. Moving it the other way needs
--force, and takes its descendants along. Exits with 1 if a changeset could not be moved.`,
  options: {
    public: { short: "p", type: "boolean", help: "make the changesets public" },
    draft: { short: "d", type: "boolean", help: "make the changesets draft" },
    secret: { short: "s", type: "boolean", help: "make the changesets secret" },
    force: { short: "f", type: "boolean", help: "allow moving away from public" },
    rev: { short: "r", type: "list", valueName: "REV", help: "the changesets to act on" },
  },
  run({ repo, ui, queries, options, args }) {
    const [target, second] = (["public", "draft", "secret"] as const).filter((name) => options[name]);
    if (second) throw new HgError("input", "only one phase can be specified");
    const specs = [...args, ...options.rev];
    const revs = specs.length > 0 ? [...queries.revs(specs)] : repo.workingCopy.parents.map(({ rev }) => rev);
    if (!target) {
      for (const rev of revs) ui.write(`${rev}: ${phaseName(repo.phases.of(rev))}\n`);
      return 0;
    }
    if (revs.length === 0) throw new HgError("input", "empty revision set");
    const phase = PHASE_BY_NAME[target];
    const moved = movePhases(repo, revs, phase, options.force ?? false);
    const refused = revs.filter((rev) => repo.phases.of(rev) < phase).length;
    if (refused > 0) ui.warn(`cannot move ${refused} changesets to a higher phase, use --force\n`);
    if (moved === 0) ui.warn("no phases changed\n");
    else if (refused > 0) ui.status(`phase changed for ${moved} changesets\n`);
    else ui.note(`phase changed for ${moved} changesets\n`);
    return refused > 0 ? 1 : 0;
  },
});
