// Merging by lines, as a tool of its own and as the attempt that comes before another tool.

import { isBinary } from "@amalgam/base/bytes";
import { truncateToColumns } from "@amalgam/base/columns";
import { HgError } from "@amalgam/base/errors";
import { excessOfLines } from "@amalgam/base/size-limits";
import { firstLine } from "@amalgam/base/strings";
import { parseBoolean } from "@amalgam/config/values";
import {
  type Conflict,
  isConflict,
  joinRegions,
  type MarkerStyle,
  type MergeRegion,
  markConflicts,
  mergeRegions,
} from "@amalgam/text/merge3";
import { MARKING_TOOL } from "./choice.ts";
import type { FileMerge, Side } from "./file-merge.ts";

/** Leaves room for the marker itself on a line of 80 columns. */
const LABEL_COLUMNS = 72;

const KEPT_STYLES: Readonly<Record<string, MarkerStyle>> = {
  keep: "merge",
  "keep-merge3": "merge3",
  "keep-mergediff": "mergediff",
};

const RESOLUTIONS: Readonly<Record<string, (conflict: Conflict) => Buffer[]>> = {
  ":union": ({ local, other }) => [local, other],
  ":union-other-first": ({ local, other }) => [other, local],
  ":merge-local": ({ local }) => [local],
  ":merge-other": ({ other }) => [other],
};

/** The template that describes each side, if the tool's own settings ask for one. */
export function toolLabelTemplate({ repo }: FileMerge, tool: string): string | undefined {
  if (repo.config.string("merge-tools", `${tool}.mergemarkers`, "basic") === "basic") return undefined;
  const general = repo.config.string("command-templates", "mergemarker");
  return repo.config.string("merge-tools", `${tool}.mergemarkertemplate`, general);
}

function generalLabelTemplate({ repo: { config } }: FileMerge): string | undefined {
  return config.string("ui", "mergemarkers") === "basic"
    ? undefined
    : config.string("command-templates", "mergemarker");
}

/** A template in a setting may have quotes around it. */
export function unquoted(template: string): string {
  return template.replace(/^(["'])(.*)\1$/s, "$2");
}

export function describeSide(merge: FileMerge, side: Side, template: string | undefined): string {
  if (template === undefined) return "";
  return merge.repo.services.render(unquoted(template), merge[side].changeset);
}

function writeMarkers(
  merge: FileMerge,
  regions: MergeRegion[],
  style: MarkerStyle,
  template: string | undefined,
): void {
  const sides = style === "merge" ? [merge.local, merge.other] : [merge.local, merge.other, merge.base];
  const width = Math.max(...sides.map(({ label }) => label.length));
  const label = (side: Side) => {
    const detail = firstLine(describeSide(merge, side, template));
    const text = detail ? `${`${merge[side].label}:`.padEnd(width + 1)} ${detail}` : merge[side].label;
    return truncateToColumns(text, LABEL_COLUMNS, merge.repo.ui.encoding, { ellipsis: "..." });
  };
  const labels = { local: label("local"), other: label("other"), base: label("base") };
  merge.target.write(merge.path, markConflicts(regions, style, labels), merge.local.flag);
}

/** Writes the merged file if there is no conflict. Otherwise gives the regions. */
function tryCleanMerge({ repo, target, path, base, local, other }: FileMerge): MergeRegion[] | undefined {
  const regions = mergeRegions(base.contents, local.contents, other.contents, repo.store.accelerator);
  if (regions.some(isConflict)) return regions;
  target.write(path, joinRegions(regions, RESOLUTIONS[":union"]), local.flag);
  return undefined;
}

/** Why the file cannot be merged by lines, if it cannot. */
export function obstacleIn(merge: FileMerge): string | undefined {
  for (const side of ["local", "base", "other"] as const) {
    const { contents, path } = merge[side];
    const reason = isBinary(contents) ? "looks like a binary file" : excessOfLines(contents, "compare");
    if (reason) return `${side === "local" ? merge.path : path} ${reason}`;
  }
  return undefined;
}

/** Tells whether the file merged cleanly, so that the tool is not needed. */
export function premerge(merge: FileMerge, tool: string): boolean {
  const { local, other } = merge;
  if ([local, other].some(({ flag, isMissing }) => flag === "l" || isMissing)) return false;
  const setting = merge.repo.config.string("merge-tools", `${tool}.premerge`, "true").toLowerCase();
  const isEnabled = parseBoolean(setting);
  if (isEnabled === undefined && !Object.hasOwn(KEPT_STYLES, setting)) {
    const valid = Object.keys(KEPT_STYLES).map((name) => `'${name}'`);
    throw new HgError(
      "config",
      `${tool}.premerge not valid ('${setting}' is neither boolean nor ${valid.join(", ")})`,
    );
  }
  if (isEnabled === false || obstacleIn(merge)) return false;
  const regions = tryCleanMerge(merge);
  if (regions && !isEnabled && merge.target.isOnDisk) {
    writeMarkers(
      merge,
      regions,
      KEPT_STYLES[setting],
      toolLabelTemplate(merge, tool) ?? generalLabelTemplate(merge),
    );
  }
  return !regions;
}

/** Runs an internal tool that merges by lines, and tells whether it left no conflict. */
export function mergeText(merge: FileMerge, tool: string): boolean {
  const obstacle = obstacleIn(merge);
  if (obstacle) {
    merge.reporter.warn(`warning: ${obstacle}.\n`);
    return false;
  }
  const regions = tryCleanMerge(merge);
  const resolution = RESOLUTIONS[tool];
  if (!regions) return true;
  if (resolution) merge.target.write(merge.path, joinRegions(regions, resolution), merge.local.flag);
  else if (tool === MARKING_TOOL) writeMarkers(merge, regions, "merge3", generalLabelTemplate(merge));
  else if (merge.target.isOnDisk)
    writeMarkers(merge, regions, tool.slice(1) as MarkerStyle, generalLabelTemplate(merge));
  return resolution !== undefined || tool === MARKING_TOOL;
}
