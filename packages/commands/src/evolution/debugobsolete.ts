import { formatDate, parseDate } from "@amalgam/base/dates";
import { HgError } from "@amalgam/base/errors";
import { isNodeId, type NodeId } from "@amalgam/base/node-id";
import { DictionaryField, ListField } from "@amalgam/query/data/fields";
import { createFormatter } from "@amalgam/query/formatter";
import { quote } from "@amalgam/query/syntax/escapes";
import { exclusiveMarkers, relevantMarkers } from "@amalgam/repo/evolution/relations";
import { defaultDate } from "@amalgam/repo/history/authorship";
import type { Marker } from "@amalgam/repo/storage/markers";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { authorshipOptions, templateOptions } from "../definition/option-groups.ts";

const options = {
  flags: { type: "integer", default: 0, help: "the new marker's flags" },
  recordParents: { type: "boolean", help: "record the parents of the obsoleted changeset" },
  rev: {
    short: "r",
    type: "list",
    valueName: "REV",
    help: "list only the markers that concern these changesets",
  },
  exclusive: { type: "boolean", help: "with --rev, leave out markers that concern other changesets too" },
  index: { type: "boolean", help: "show each marker's position" },
  delete: { type: "list", valueName: "INDEX", help: "delete the marker at this position" },
  ...authorshipOptions,
  ...templateOptions,
} as const;

type Call = BuiltinCall<typeof options>;

function parseId(text: string): NodeId {
  if (isNodeId(text.toLowerCase())) return text.toLowerCase();
  throw new HgError("input", "changeset references must be full hexadecimal node identifiers");
}

function deleteMarkers({ repo, ui, options }: Call): void {
  const invalid = options.delete.find((text) => !/^-?\d+$/.test(text));
  if (invalid !== undefined)
    throw new HgError("input", `invalid index value: ${quote(invalid)}`, {
      hint: "use integers for indices",
    });
  const positions = new Set(options.delete.map(Number));
  repo.transaction("debugobsolete", (transaction) => {
    const markers = repo.obsolescence.markers.filter((_, position) => positions.has(position));
    repo.obsolescence.remove(transaction, markers);
    ui.write(`deleted ${markers.length} obsolescence markers\n`);
  });
}

function createMarker({ repo, ui, options, args }: Call): void {
  if (options.rev.length > 0) throw new HgError("input", "cannot select revision when creating marker");
  const [predecessor, ...successors] = args.map(parseId);
  if (successors.includes(predecessor))
    throw new HgError("abort", `bad obsmarker input: in-marker cycle with ${predecessor}`);
  if (options.flags < 0 || options.flags > 0xff)
    throw new HgError("input", "--flags must be between 0 and 255");
  if (options.recordParents && !repo.has(predecessor, "all")) {
    throw new HgError("abort", "cannot used --record-parents on unknown changesets");
  }
  const marker: Marker = {
    predecessor,
    successors,
    flags: options.flags,
    metadata: [["user", ui.encoding.fromLocal(options.user || ui.username())]],
    date: options.date ? parseDate(options.date, ui.env) : defaultDate(repo),
    parents: options.recordParents ? repo.changeset(predecessor).parents.map(({ id }) => id) : undefined,
  };
  repo.transaction("debugobsolete", (transaction) => repo.obsolescence.add(transaction, [marker]));
}

function metadataText({ metadata }: Marker): string {
  return metadata.map(([key, value]) => `${quote(key)}: ${quote(value)}`).join(", ");
}

export function describeMarker(marker: Marker): string {
  const { predecessor, successors, flags, parents, date } = marker;
  const recorded = parents ? [`{${parents.join(", ")}}`] : [];
  const flagText = flags.toString(16).toUpperCase();
  return [
    predecessor,
    ...successors,
    flagText,
    ...recorded,
    `(${formatDate(date)})`,
    `{${metadataText(marker)}}`,
  ].join(" ");
}

function listMarkers(call: Call): void {
  const { repo, queries, options } = call;
  const ids =
    options.rev.length > 0 ? [...queries.revs(options.rev)].map((rev) => repo.changeset(rev).id) : undefined;
  const selected = ids && (options.exclusive ? exclusiveMarkers : relevantMarkers)(repo, ids);
  const positions = new Map(repo.obsolescence.markers.map((marker, position) => [marker, position]));
  const markers = selected ?? repo.obsolescence.markers;
  const position = (marker: Marker) => positions.get(marker) ?? 0;
  const formatter = createFormatter(call, "debugobsolete", options.template);
  for (const marker of options.index
    ? markers.toSorted((left, right) => position(left) - position(right))
    : markers) {
    const index = options.index ? position(marker) : undefined;
    const fields = {
      index,
      prednode: marker.predecessor,
      succnodes: new ListField("node", marker.successors),
      flag: marker.flags,
      parentnodes: marker.parents && new ListField("node", marker.parents, ", "),
      date: marker.date,
      metadata: new DictionaryField(new Map(marker.metadata), "key", "value", ", "),
    };
    formatter.item(fields, { plain: `${index === undefined ? "" : `${index} `}${describeMarker(marker)}\n` });
  }
  formatter.end();
}

export default defineBuiltin({
  summary: "list, create or delete obsolescence markers",
  usage: "[OBSOLETED [REPLACEMENT ...]]",
  description:
    "Given full hashes, records that the first changeset was replaced by the others. They need not exist here.",
  options,
  run(call) {
    if (call.options.delete.length > 0) deleteMarkers(call);
    else if (call.args.length > 0) createMarker(call);
    else listMarkers(call);
  },
});
