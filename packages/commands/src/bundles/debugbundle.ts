import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { collect } from "@amalgam/base/streams/chunks";
import type { Ui } from "@amalgam/base/ui";
import { changegroupReaderOf } from "@amalgam/repo/bundle/apply-parts";
import { specOf } from "@amalgam/repo/bundle/spec";
import { sortedMarkers } from "@amalgam/repo/evolution/relations";
import { decodeMarkers } from "@amalgam/repo/storage/markers";
import { phaseName } from "@amalgam/repo/storage/phase";
import type { Bundle } from "@amalgam/store/bundle/container";
import { type IncomingPart, readParts } from "@amalgam/store/bundle/parts";
import { readPhases } from "@amalgam/store/bundle/payloads";
import { ChangegroupReader } from "@amalgam/store/changegroup/format";
import { defineBuiltin } from "../definition/define.ts";
import { describeMarker } from "../evolution/debugobsolete.ts";
import { withNamedBundle } from "./named-bundle.ts";

const INDENT = "    ";

function describeParameters(parameters: ReadonlyMap<string, string | undefined>): string {
  return `{${sortedText(parameters.keys())
    .map((name) => `${name}: ${parameters.get(name) ?? "None"}`)
    .join(", ")}}`;
}

function listChangegroup(ui: Ui, reader: ChangegroupReader, indent: string, all: boolean | undefined): void {
  if (!all) {
    for (const { id } of reader.group()) ui.write(`${indent}${id}\n`);
    return;
  }
  const listGroup = (name: string) => {
    ui.write(`\n${indent}${name}\n`);
    for (const { id, parent1, parent2, link, base, delta } of reader.group()) {
      ui.write(`${indent}${id} ${parent1} ${parent2} ${link} ${base} ${delta.length}\n`);
    }
  };
  ui.write(`${indent}format: id, p1, p2, cset, delta base, len(delta)\n`);
  listGroup("changelog");
  listGroup("manifest");
  for (const folder of reader.folders()) listGroup(folder);
  for (const path of reader.files()) listGroup(path);
}

function listPayload(ui: Ui, part: IncomingPart, all: boolean | undefined): void {
  if (part.type === "changegroup") listChangegroup(ui, changegroupReaderOf(part), INDENT, all);
  if (part.type === "phase-heads") {
    for (const [phase, id] of readPhases(part.payload)) ui.write(`${INDENT}${id} ${phaseName(phase)}\n`);
  }
  if (part.type !== "obsmarkers") return;
  const data = collect(part.payload.rest());
  ui.write(`${INDENT}version: ${data[0]} (${data.length} bytes)\n`);
  for (const marker of sortedMarkers(decodeMarkers(data))) ui.write(`${INDENT}${describeMarker(marker)}\n`);
}

function listBundle(ui: Ui, bundle: Bundle, all: boolean | undefined, types: readonly string[]): void {
  if (bundle.format === "files") throw new HgError("abort", "a packed bundle has no parts to list");
  if (bundle.format === "changegroup")
    return void listChangegroup(ui, new ChangegroupReader(bundle.body, "01"), "", all);
  ui.write(`Stream params: ${describeParameters(bundle.parameters)}\n`);
  for (const part of readParts(bundle.body)) {
    if (types.length > 0 && !types.includes(part.type)) continue;
    ui.write(
      `${part.type} -- ${describeParameters(part.parameters)} (mandatory: ${part.isMandatory ? "True" : "False"})\n`,
    );
    if (!ui.quiet) listPayload(ui, part, all);
  }
}

export default defineBuiltin({
  summary: "list what a bundle holds",
  usage: "FILE",
  options: {
    all: { short: "a", type: "boolean", help: "list every revision, with its parents and delta" },
    partType: { type: "list", help: "list only parts of this type" },
    spec: { type: "boolean", help: "print the bundle's specification instead" },
  },
  arguments: { min: 1, max: 1 },
  repository: "none",
  run: ({ ui, session, options, args }) =>
    withNamedBundle(session, args[0], (bundle) =>
      options.spec ? ui.write(`${specOf(bundle)}\n`) : listBundle(ui, bundle, options.all, options.partType),
    ),
});
