// Functions that sum up the `{markers}` of `{succsandmarkers}`.
import { sortedText } from "@amalgam/base/bytes";
import { fateVerb } from "@amalgam/repo/evolution/fates";
import { type Data, isList } from "../../data/data.ts";
import { storedText } from "../../data/fields.ts";
import { parseError } from "../../syntax/tree.ts";
import { namedList, valueOfField } from "../values/collections.ts";
import type { Table, TemplateFunction } from "../values/definitions.ts";
import type { Scope } from "../values/scope.ts";
import { DateValue } from "../values/structures.ts";
import { dataOf, dateOf, type Value } from "../values/value.ts";

/** Where a marker's list has its metadata and its date. */
const [METADATA, DATE] = [3, 4];

type MarkerData = readonly Data[];

function ofMarkers(
  name: string,
  help: string,
  sumUp: (markers: MarkerData[], scope: Scope) => Value,
): TemplateFunction {
  return {
    signature: "markers",
    help,
    arity: [1, 1],
    usage: `${name} expects one argument`,
    call(scope, [argument]) {
      const list = dataOf(argument.value(scope), scope);
      const markers = isList(list) ? list.filter((marker) => isList(marker)) : undefined;
      if (!markers || markers.some((marker) => marker.length <= DATE)) {
        throw parseError(`${name} first argument should be an iterable of obsmakers`);
      }
      return sumUp(markers, scope);
    },
  };
}

function pairsOf(marker: MarkerData): [string, string][] {
  const pairs = [marker[METADATA]].flat().filter((pair) => isList(pair));
  return pairs.map(([name, value]) => [String(name), String(value ?? "")]);
}

function metadataList(key: string): (markers: MarkerData[], scope: Scope) => Value {
  return (markers, { ui }) => {
    const values = markers
      .flatMap(pairsOf)
      .flatMap(([name, value]) => (name === key && value ? [value] : []));
    return namedList(
      key,
      sortedText(new Set(values)).map((value) => storedText(value, ui.encoding)),
    );
  };
}

export const OBSOLESCENCE_FUNCTIONS: Table<TemplateFunction> = {
  obsfatedate: ofMarkers("obsfatedate", "The {date} of each marker.", (markers, scope) =>
    namedList(
      "date",
      markers.map((marker) => new DateValue(dateOf(valueOfField(marker[DATE]), scope))),
    ),
  ),
  obsfateoperations: ofMarkers(
    "obsfateoperations",
    "Each {operation} that made the markers.",
    metadataList("operation"),
  ),
  obsfateusers: ofMarkers("obsfateusers", "Each {user} who made the markers.", metadataList("user")),
  obsfateverb: {
    signature: "successors, markers",
    help: '"pruned", "rewritten" or "split", by the number of successors.',
    arity: [2, 2],
    usage: "obsfateverb expects two arguments",
    call(scope, [argument, markers]) {
      const successors = dataOf(argument.value(scope), scope);
      if (!isList(successors)) throw parseError("obsfateverb first argument should be countable");
      const listed = dataOf(markers.value(scope), scope);
      const metadata = (isList(listed) ? listed : []).map((marker) =>
        isList(marker) ? pairsOf(marker) : [],
      );
      return fateVerb(scope.queries.repo, successors.length, metadata);
    },
  },
};
