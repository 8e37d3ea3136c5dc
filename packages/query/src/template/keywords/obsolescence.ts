// Keywords for what became of a changeset, and what is wrong with it.
import { explainInstabilities, fatesOf } from "@amalgam/repo/evolution/fates";
import { closestPredecessors, sortedMarkers } from "@amalgam/repo/evolution/relations";
import { successorsSets } from "@amalgam/repo/evolution/successors-sets";
import type { Marker } from "@amalgam/repo/storage/markers";
import { phaseName } from "@amalgam/repo/storage/phase";
import { type Field, FloatField } from "../../data/fields.ts";
import { describeFates } from "../../revisions/obsolete-fates.ts";
import { changesetName, type Revision } from "../../revisions/revision.ts";
import { namedList, Rows } from "../values/collections.ts";
import { type Keyword, revisionKeyword, type Table } from "../values/definitions.ts";
import type { Value } from "../values/value.ts";
import { changesetList, styledList } from "./lists.ts";

/** The layout that `|json` shows, and that the obsfate functions read. */
function markerField({ predecessor, successors, flags, metadata, date, parents }: Marker): Field {
  return [
    predecessor,
    successors,
    flags,
    metadata,
    [new FloatField(date.time), date.offset],
    parents ?? null,
  ];
}

function successorSets({ repo, id, isObsolete }: Revision): Value {
  const sets = (isObsolete ? successorsSets(repo, id, { closest: true }) : []).map((ids) =>
    changesetList(repo, ids),
  );
  return namedList("successorset", sets, (scope) => sets.map((set) => set.text(scope)).join("; "));
}

function fates({ repo, id, isObsolete }: Revision): Value {
  const rows = (isObsolete ? fatesOf(repo, id) : []).map(({ successors, markers }) => ({
    fields: { successors: changesetList(repo, successors), markers: sortedMarkers(markers).map(markerField) },
  }));
  return new Rows(rows);
}

function whyUnstable({ repo, rev, instabilities }: Revision): Value {
  const withPhase = (rival: Revision) => `${changesetName(repo, rival.rev)} (${phaseName(rival.phase)})`;
  const causes = instabilities.length > 0 ? explainInstabilities(repo, rev) : [];
  const rows = causes.map(({ instability, reason, id, divergent }) => {
    const divergentnodes = divergent.length > 0 ? changesetList(repo, divergent, withPhase) : undefined;
    return { fields: { instability, reason, node: id, divergentnodes } };
  });
  const template = '{instability}: {separate(" ", divergentnodes, reason, node|short)}';
  return new Rows(rows, (row) => row.templater.compile(template)(row), "\n");
}

export const OBSOLESCENCE_KEYWORDS: Table<Keyword> = {
  instabilities: revisionKeyword(
    "The ways in which it is unstable, each an {instability}.",
    ({ instabilities }) => styledList({ item: "instability", plural: "instabilities" }, instabilities),
  ),
  obsfate: revisionKeyword("What became of it, each outcome a {fate} as the log words it.", (revision) =>
    styledList({ item: "fate" }, describeFates(revision)),
  ),
  obsolete: revisionKeyword('"obsolete" if it is.', ({ isObsolete }) => (isObsolete ? "obsolete" : "")),
  predecessors: revisionKeyword("The nearest visible changesets that it replaces.", ({ repo, id }) =>
    changesetList(repo, closestPredecessors(repo, id).sort()),
  ),
  successorssets: revisionKeyword(
    "Each group of visible changesets that replaces it: a {successorset}.",
    successorSets,
  ),
  succsandmarkers: revisionKeyword(
    "For each outcome, the {successors} and the {markers} that lead there.",
    fates,
  ),
  whyunstable: revisionKeyword("The cause of each {instability}: a {reason} and a {node}.", whyUnstable),
};
