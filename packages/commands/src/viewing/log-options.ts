import type { OptionTable } from "@amalgam/api/interfaces/options";
import { HgError } from "@amalgam/base/errors";

/** How each changeset is shown. */
export const changesetTemplateOptions = {
  style: { type: "string", valueName: "STYLE", help: "format with a style's map file", advanced: true },
  template: { short: "T", type: "string", valueName: "TEMPLATE", help: "format with a template" },
} as const satisfies OptionTable;

/** The options of every command that lists changesets. The caller applies `limit` and `noMerges`. */
export const logOptions = {
  patch: { short: "p", type: "boolean", help: "show each changeset's diff" },
  git: { short: "g", type: "boolean", help: "write diffs in git's format" },
  limit: { short: "l", type: "string", valueName: "NUM", help: "stop after this many changesets" },
  noMerges: { short: "M", type: "boolean", help: "leave out merges" },
  stat: { type: "boolean", help: "count the changed lines of each file" },
  graph: { short: "G", type: "boolean", help: "draw the graph of history" },
  ...changesetTemplateOptions,
} as const satisfies OptionTable;

/** The value of `--limit`, or undefined for no limit. */
export function parseLimit(limit: string | undefined): number | undefined {
  if (!limit) return undefined;
  if (!/^\s*[-+]?\d+\s*$/.test(limit)) throw new HgError("input", "limit must be a positive integer");
  if (Number(limit) <= 0) throw new HgError("input", "limit must be positive");
  return Number(limit);
}
