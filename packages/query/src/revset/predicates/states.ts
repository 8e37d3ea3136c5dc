// Predicates about phases, obsolescence, operations under way and other repositories.
import { HgError } from "@amalgam/base/errors";
import { type NodeId, WORKING_REV } from "@amalgam/base/node-id";
import { mergeDestination } from "@amalgam/repo/checkout/merge-destination";
import { updateDestination } from "@amalgam/repo/checkout/update-destination";
import { allSuccessors } from "@amalgam/repo/evolution/relations";
import type { History } from "@amalgam/repo/history/history";
import { MergeState } from "@amalgam/repo/merge/state/state";
import type { BundleRepository } from "@amalgam/repo/repository/bundle-overlay";
import { DRAFT, INTERNAL, type Phase, PUBLIC, SECRET } from "@amalgam/repo/storage/phase";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import { bisectionSets } from "../../revisions/bisection.ts";
import { Revision } from "../../revisions/revision.ts";
import { NOTHING, parseError } from "../../syntax/tree.ts";
import { fixedSet, type Predicate, type PredicateTable } from "./predicate.ts";

function isBundle(repo: RepositoryStorage): repo is BundleRepository {
  return "bundleRevs" in repo;
}

function revsOf(repo: RepositoryStorage, ids: Iterable<NodeId>): number[] {
  return [...ids].flatMap((id) => repo.findRev(id) ?? []);
}

function phaseRange(help: string | undefined, lowest: Phase, highest = lowest): Predicate {
  return {
    signature: "",
    help,
    evaluate(call) {
      call.requireNoArguments();
      const isInRange = ({ phase }: Revision) => phase >= lowest && phase <= highest;
      const { candidates } = call;
      if (lowest === PUBLIC || candidates.knownSize !== undefined || candidates.has(WORKING_REV))
        return call.where(isInRange);
      return call.keepVisible(call.repo.phases.revs(lowest, highest));
    },
  };
}

function conflictSide(side: "localId" | "otherId"): (repo: History) => number[] {
  return (repo) => {
    const state = MergeState.read(repo);
    return state.isActive ? revsOf(repo, [state[side]]) : [];
  };
}

function askingRemote(signature: string, help: string): Predicate {
  return {
    signature,
    help,
    cost: 10,
    evaluate: (call) => call.keepVisible(revsOf(call.repo, call.evaluation.remoteAnswers.to(call))),
  };
}

export const STATE_PREDICATES: PredicateTable = {
  public: phaseRange("Changesets in the public phase.", PUBLIC),
  draft: phaseRange("Changesets in the draft phase.", DRAFT),
  secret: phaseRange("Changesets in the secret phase.", SECRET),
  _notpublic: phaseRange(undefined, DRAFT, INTERNAL),
  hidden: fixedSet("Hidden changesets, which only --hidden lets through.", (repo) => repo.visibility.hidden),
  obsolete: fixedSet(
    "Mutable changesets that were replaced or pruned.",
    (repo) => repo.obsolescence.obsolete,
  ),
  extinct: fixedSet(
    "Obsolete changesets whose descendants are all obsolete.",
    (repo) => repo.obsolescence.extinct,
  ),
  orphan: fixedSet(
    "Changesets that are not obsolete but have an obsolete ancestor.",
    (repo) => repo.obsolescence.orphans,
  ),
  phasedivergent: fixedSet(
    "Changesets that replace a public one.",
    (repo) => repo.obsolescence.phaseDivergent,
  ),
  contentdivergent: fixedSet(
    "Changesets that compete to replace the same one.",
    (repo) => repo.obsolescence.contentDivergent,
  ),
  unstable: fixedSet("Orphans and divergent changesets.", ({ obsolescence }) => [
    ...obsolescence.orphans,
    ...obsolescence.phaseDivergent,
    ...obsolescence.contentDivergent,
  ]),
  successors: {
    signature: "set",
    help: "The set, and every changeset that replaces a member, directly or not.",
    evaluate(call) {
      const ids = Array.from(call.set(), (rev) => new Revision(call.repo, rev).id);
      return call.keepVisible(revsOf(call.repo, allSuccessors(call.repo, ids)));
    },
  },
  conflictlocal: fixedSet("The local side of the merge that is being resolved.", conflictSide("localId")),
  conflictother: fixedSet("The other side of the merge that is being resolved.", conflictSide("otherId")),
  _destupdate: fixedSet(undefined, (repo) => [updateDestination(repo).changeset.rev]),
  _destmerge: {
    signature: "[set]",
    evaluate(call) {
      const sources = call.argument === NOTHING ? undefined : call.set().toArray();
      return call.keep([mergeDestination(call.repo, { sources }).rev]);
    },
  },
  bisect: {
    signature: "status",
    help:
      "Changesets by their place in the bisection: marked good, bad or skip; goods or bads by implication; " +
      "range, pruned, untested, ignored or current.",
    evaluate(call) {
      const status = call.text().toLowerCase();
      const found = Object.entries(bisectionSets(call.repo)).find(([name]) => name === status);
      if (!found) throw parseError("invalid bisect state");
      return call.keep(found[1]);
    },
  },
  bisected: { signature: "status", evaluate: (call) => STATE_PREDICATES.bisect.evaluate(call) },
  bundle: fixedSet("The changesets of the bundle that -R names.", (repo) => {
    if (!isBundle(repo)) throw new HgError("abort", "no bundle provided - specify with -R");
    return repo.bundleRevs;
  }),
  outgoing: askingRemote(
    "[path]",
    "Changesets that another repository lacks: by default, the one that push uses.",
  ),
  remote: askingRemote(
    "[name[, path]]",
    "What a name, by default the current branch, stands for in another repository, if it is here too.",
  ),
};
