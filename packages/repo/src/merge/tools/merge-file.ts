import { isBinary } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { chooseTool, DUMP_TOOLS, internalName, type Tool } from "./choice.ts";
import { checkResult, partialTools, runExternalTool, runPartialTools } from "./external.ts";
import type { FileMerge, Outcome } from "./file-merge.ts";
import { mergeTags } from "./tags.ts";
import { mergeText, premerge } from "./text.ts";
import { WHOLE_FILE_MERGES } from "./whole-file.ts";

const WITHOUT_PREMERGE = [":merge-local", ":merge-other", ":tagmerge", ":forcedump"];

/** `merge.on-failure` or the user stopped the merge. The remaining files stay unresolved. */
export class MergeHalted extends HgError {
  constructor() {
    super("intervention", "merge halted after failed merge (see hg resolve)");
  }
}

function reportFailure({ reporter, display, path }: FileMerge, tool: string): void {
  const file = display(path);
  if (!internalName(tool)) reporter.warn(`merging ${file} failed!\n`);
  else if (tool === ":tagmerge") {
    reporter.warn(
      `automatic tag merging of ${file} failed! ` +
        "(use 'hg resolve --tool :merge' or another merge tool of your choice)\n",
    );
  } else if (!WITHOUT_PREMERGE.includes(tool) && tool !== ":dump") {
    reporter.warn(`warning: conflicts while merging ${file}! (edit, then use 'hg resolve --mark')\n`);
  }
}

function haltIfWanted({ repo: { config, ui } }: FileMerge): void {
  const policy = config.string("merge", "on-failure");
  const declines = () => ui.choose("continue merge operation (yn)?", ["y", "n"], "y") === "n";
  if (policy === "halt" || (policy === "prompt" && declines())) throw new MergeHalted();
}

function dumpVersions(merge: FileMerge): void {
  for (const side of ["local", "other", "base"] as const) {
    merge.target.write(`${merge.path}.${side}`, merge[side].contents, "");
  }
}

/** Tells whether the file was merged. */
function runTool(original: FileMerge, tool: Tool): boolean {
  const { name } = tool;
  const { isOnDisk } = original.target;
  const partial = WITHOUT_PREMERGE.includes(name) ? [] : partialTools(original);
  if (partial.length > 0 && !isOnDisk) return false;
  const merge = partial.length > 0 ? runPartialTools(original, partial) : original;
  if (!WITHOUT_PREMERGE.includes(name) && premerge(merge, name)) return true;
  // Only now, so that a clean merge writes one file and not two.
  merge.target.saveBackup(merge.path, original.local.contents, merge.local.flag);
  if (name === ":tagmerge") return mergeTags(merge);
  if (DUMP_TOOLS.includes(name)) {
    dumpVersions(merge);
    return false;
  }
  if (internalName(name)) return checkResult(merge, name, mergeText(merge, name));
  return isOnDisk && checkResult(merge, name, runExternalTool(merge, tool));
}

/** Merges one file with the tool that is configured for it. */
export function mergeFile(merge: FileMerge): Outcome {
  const { repo, reporter, target, path, local, other, base, display } = merge;
  const binary = [local, other, base].some(({ contents }) => isBinary(contents));
  const symlink = local.flag === "l" || other.flag === "l";
  const chosen = chooseTool(
    repo,
    path,
    { binary, symlink, changeDelete: local.isMissing || other.isMissing },
    reporter,
  );
  const internal = internalName(chosen.name);
  const tool = { ...chosen, name: internal ?? chosen.name };
  if (internal && internal in WHOLE_FILE_MERGES) return WHOLE_FILE_MERGES[internal](merge);

  if (/^python:[^:]*$/.test(tool.command))
    throw new HgError("abort", `invalid 'python:' syntax: ${tool.command}`);

  const sources = local.path === other.path ? "" : `${display(local.path)} and ${display(other.path)} to `;
  reporter.status(`merging ${sources}${display(path)}\n`);
  if (symlink && internal && internal !== ":tagmerge" && !DUMP_TOOLS.includes(internal)) {
    reporter.warn(`warning: internal ${internal} cannot merge symlinks for ${display(path)}\n`);
    reportFailure(merge, internal);
    return "unresolved";
  }
  if (runTool(merge, tool)) {
    target.dropBackup(path);
    return "merged";
  }
  reportFailure(merge, tool.name);
  if (target.isOnDisk) haltIfWanted(merge);
  return "unresolved";
}
