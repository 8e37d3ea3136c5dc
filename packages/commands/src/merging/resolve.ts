import type { OptionTable } from "@amalgam/api/interfaces/options";
import { HgError } from "@amalgam/base/errors";
import { WORKING_REV } from "@amalgam/base/node-id";
import { createFormatter } from "@amalgam/query/formatter";
import { DiskTarget } from "@amalgam/repo/checkout/disk-target";
import { remerge } from "@amalgam/repo/checkout/remerge";
import { announceResolutions } from "@amalgam/repo/checkout/resolutions";
import { MergeState } from "@amalgam/repo/merge/state/state";
import { withMergeTool } from "@amalgam/repo/merge/tools/choice";
import { matchPatterns, pathDisplay } from "@amalgam/repo/working-copy/patterns";
import { hasConflictMarkers } from "@amalgam/text/merge3";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { mergeToolOptions, patternOptions, templateOptions } from "../definition/option-groups.ts";

const resolveOptions = {
  all: { short: "a", type: "boolean", help: "act on every unresolved file" },
  list: { short: "l", type: "boolean", help: "list the files of the merge and their state" },
  mark: { short: "m", type: "boolean", help: "record files as resolved" },
  unmark: { short: "u", type: "boolean", help: "record files as unresolved" },
  noStatus: { short: "n", type: "boolean", help: "list only the names" },
  reMerge: { type: "boolean", help: "merge files again" },
  ...mergeToolOptions,
  ...patternOptions,
  ...templateOptions,
} as const satisfies OptionTable;

type Call = BuiltinCall<typeof resolveOptions>;

function checkOptions({ config, options, args }: Call): void {
  const { all, list, mark, unmark, reMerge } = options;
  const actionCount = [list, mark, unmark, reMerge].filter(Boolean).length;
  if (actionCount > 1) throw new HgError("input", "too many actions specified");
  if (actionCount === 0 && config.boolean("commands", "resolve.explicit-re-merge")) {
    throw new HgError("input", "no action specified", { hint: "use --mark, --unmark, --list or --re-merge" });
  }
  if (args.length > 0 && all) throw new HgError("input", "can't specify --all and patterns");
  if (args.length === 0 && !(all || list || mark || unmark)) {
    throw new HgError("input", "no files or directories specified", {
      hint: "use --all to re-merge all unresolved files",
    });
  }
}

function confirm({ ui, config, options, args }: Call): void {
  if (args.length > 0 || !config.boolean("commands", "resolve.confirm")) return;
  const questions = [
    options.all && "re-merge all unresolved files",
    options.mark && "mark all unresolved files as resolved",
    options.unmark && "mark all resolved files as unresolved",
  ];
  for (const question of questions.filter(Boolean)) {
    if (ui.choose(`${question} (yn)?`, ["y", "n"], "y") === "n") throw new HgError("canceled", "user quit");
  }
}

function select({ repo, options }: Call, state: MergeState, patterns: readonly string[]): string[] {
  return state.paths().filter(matchPatterns(repo.workingCopy, patterns, options).matches);
}

function list(call: Call): void {
  const { repo, ui, options } = call;
  ui.page("resolve");
  const state = MergeState.read(repo);
  const display = pathDisplay(repo);
  const formatter = createFormatter(call, "resolve", options.template);
  for (const path of select(call, state, call.args)) {
    const entry = state.entries.get(path);
    const mergestatus = entry?.resolved ? "R" : entry?.kind === "path" ? "P" : "U";
    const label = entry?.resolved ? "resolve.resolved" : "resolve.unresolved";
    const plain = () => {
      if (!options.noStatus) ui.write(`${mergestatus} `, label);
      ui.write(`${display(path)}\n`, label);
    };
    formatter.item({ mergestatus, path }, { plain, rev: WORKING_REV });
  }
  formatter.end();
}

function checkMarkers(
  { repo, ui, config, options, args }: Call,
  state: MergeState,
  paths: readonly string[],
): void {
  const policy = config.string("commands", "resolve.mark-check");
  if (policy !== "warn" && policy !== "abort") return;
  const disk = new DiskTarget(repo);
  const unresolved = new Set(state.unresolved());
  const marked = paths.filter(
    (path) => unresolved.has(path) && disk.exists(path) && hasConflictMarkers(disk.read(path)),
  );
  if (marked.length === 0) return;
  ui.warn("warning: the following files still have conflict markers:\n");
  for (const path of marked) ui.warn(`  ${pathDisplay(repo)(path)}\n`);
  if (policy === "abort" && !options.all && args.length === 0) {
    throw new HgError("state", "conflict markers detected", { hint: "use --all to mark anyway" });
  }
}

function mark(call: Call, state: MergeState, paths: readonly string[]): void {
  const resolved = Boolean(call.options.mark);
  if (resolved) checkMarkers(call, state, paths);
  for (const entry of paths.flatMap((path) => state.entries.get(path) ?? [])) entry.resolved = resolved;
  if (paths.length > 0) state.save();
  announceResolutions(call.repo, state, paths);
}

/** The list shows paths from the root, which tempts people to give them that way in a subfolder. */
function warnOfNoMatch(call: Call, state: MergeState): void {
  const { ui, options, args } = call;
  ui.warn("arguments do not match paths that need resolving\n");
  const fromRoot = args.map((pattern) => `path:${pattern}`);
  if (args.some((pattern) => pattern.includes(":")) || select(call, state, fromRoot).length === 0) return;
  const flags = [
    options.mark && "-m",
    options.unmark && "-u",
    options.noStatus && "-n",
    options.reMerge && "--re-merge",
  ];
  ui.warn(`(try: hg resolve ${[...flags.filter(Boolean), ...fromRoot].join(" ")})\n`);
}

function suggestNextStep({ repo, ui, session }: Call): void {
  ui.status("(no more unresolved files)\n");
  const command = session.unfinished.continueCommand();
  if (command) ui.warn(`continue: ${command}\n`);
  else if (ui.verbose && repo.workingCopy.isDirty({ missing: true, merge: false, branch: false }))
    ui.note("continue: hg commit\n");
}

function resolve(call: Call): number {
  const { repo, options, args } = call;
  const state = MergeState.read(repo);
  if (!state.isActive && repo.workingCopy.parents.length === 1) {
    throw new HgError("state", "resolve command not applicable when not merging");
  }
  const paths = select(call, state, args);
  let succeeded = true;
  if (options.mark || options.unmark) mark(call, state, paths);
  else succeeded = withMergeTool(repo, options.tool, () => remerge(repo, state, paths));
  if (paths.length === 0 && args.length > 0) warnOfNoMatch(call, state);
  if (state.unresolved().length === 0) suggestNextStep(call);
  return succeeded ? 0 : 1;
}

export default defineBuiltin({
  summary: "list, retry or settle the conflicts of a merge",
  usage: "[OPTION]... [FILE]...",
  description: `A merge cannot be committed until each of its files is resolved. --list shows them, with U for
unresolved and R for resolved. After editing a file by hand, record that with --mark; --unmark takes it back.
Without files, these two act on all.

With none of those options, the named files (or --all) are merged again from the original versions, unless
they are resolved. What a file held before is kept with the suffix .orig.

In templates, {path} is the file and {mergestatus} its letter. Exits with 1 if a file fails to merge.`,
  options: resolveOptions,
  inferRepository: true,
  run(call) {
    checkOptions(call);
    confirm(call);
    return call.options.list ? list(call) : call.repo.withWorkingCopyLock(() => resolve(call));
  },
});
