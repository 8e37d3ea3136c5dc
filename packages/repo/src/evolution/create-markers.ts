import { HgError } from "@amalgam/base/errors";
import { type NodeId, sha1 } from "@amalgam/base/node-id";
import { defaultDate } from "../history/authorship.ts";
import type { Changeset } from "../history/changeset.ts";
import type { History } from "../history/history.ts";
import { type Marker, sortedMetadata } from "../storage/markers.ts";
import { PUBLIC } from "../storage/phase.ts";
import { effectFlags } from "./effects.ts";
import type { EvolvingHistory } from "./evolving-history.ts";

/** Old changesets and what stands for them now. No successors means that they were dropped. */
export interface Replacement {
  /** Several only for a fold, which has one successor. */
  readonly old: readonly NodeId[];
  readonly successors: readonly NodeId[];
}

export interface MarkerOptions {
  readonly operation?: string;
  readonly metadata?: Readonly<Record<string, string>>;
  readonly date?: Marker["date"];
  readonly flags?: number;
}

/** The entries that tie the markers of one fold together. */
function foldMetadata(members: readonly Changeset[], user: string, size: number): Record<string, string> {
  const id = sha1(user, ...members.flatMap(({ rev, id }) => [`${rev}`, Buffer.from(id, "hex")]));
  return { "fold-id": id.slice(0, 8), "fold-size": `${size}` };
}

function markersFor(
  repo: History,
  replacement: Replacement,
  common: Record<string, string>,
  { date = defaultDate(repo), flags = 0 }: MarkerOptions,
): Marker[] {
  const old = replacement.old.map((id) => repo.changeset(id));
  const successors = replacement.successors.map((id) => repo.changeset(id));
  const isFold = old.length > 1 && successors.length > 0;
  const fold = isFold ? foldMetadata([...old, ...successors], common.user, old.length) : undefined;
  return old.map((changeset, index) => {
    if (changeset.phase === PUBLIC) {
      throw new HgError("abort", `cannot obsolete public changeset: ${changeset.shortId}`, {
        hint: "see 'hg help phases' for details",
      });
    }
    if (replacement.successors.includes(changeset.id)) {
      throw new HgError("abort", `changeset ${changeset.shortId} cannot obsolete itself`);
    }
    const metadata: Record<string, string> = fold
      ? { ...common, ...fold, "fold-idx": `${index + 1}` }
      : { ...common };
    if (repo.config.boolean("experimental", "evolution.effect-flags", true)) {
      metadata.ef1 = `${effectFlags(changeset, successors)}`;
    }
    return {
      predecessor: changeset.id,
      successors: replacement.successors,
      flags,
      metadata: sortedMetadata(Object.entries(metadata)),
      date,
      parents: successors.length === 0 ? changeset.parents.map((parent) => parent.id) : undefined,
    };
  });
}

/** Records replacements as obsolescence markers, with the metadata that Mercurial gives them. */
export function createMarkers(
  repo: EvolvingHistory,
  replacements: readonly Replacement[],
  options: MarkerOptions = {},
): void {
  const { ui, config } = repo;
  const common = { ...options.metadata };
  common.user ??= ui.encoding.fromLocal(config.string("devel", "user.obsmarker") || ui.username());
  if (options.operation && config.boolean("experimental", "evolution.track-operation", true)) {
    common.operation = options.operation;
  }
  repo.transaction("add-obsolescence-marker", (transaction) => {
    repo.obsolescence.add(
      transaction,
      replacements.flatMap((replacement) => markersFor(repo, replacement, common, options)),
    );
  });
}
