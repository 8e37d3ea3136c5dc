import { HgError } from "@amalgam/base/errors";
import { createFormatter } from "@amalgam/query/formatter";
import type { Tree } from "@amalgam/repo/history/tree";
import { pathDisplay, relativePaths, rootedPaths } from "@amalgam/repo/working-copy/patterns";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { atMostOneOf } from "../definition/option-checks.ts";
import { patternOptions, subrepositoryOptions, templateOptions } from "../definition/option-groups.ts";
import { partsOf, selectAcross } from "../nested/parts.ts";
import { copiesOfParts, statusOfParts } from "../nested/status.ts";
import { print0Options } from "./selection.ts";
import { abbreviate, keepingFinalSlash, STATES, type State } from "./status-states.ts";
import { UnfinishedReport } from "./status-unfinished.ts";

const statusOptions = {
  all: { short: "A", type: "boolean", help: "list every file" },
  modified: { short: "m", type: "boolean", help: "list modified files" },
  added: { short: "a", type: "boolean", help: "list added files" },
  removed: { short: "r", type: "boolean", help: "list removed files" },
  deleted: { short: "d", type: "boolean", help: "list missing files" },
  clean: { short: "c", type: "boolean", help: "list unchanged files" },
  unknown: { short: "u", type: "boolean", help: "list files that are not tracked" },
  ignored: { short: "i", type: "boolean", help: "list ignored files" },
  noStatus: { short: "n", type: "boolean", help: "leave out the letters" },
  terse: {
    short: "t",
    type: "string",
    advanced: true,
    help: "show a directory in place of its files if they share one of these states (letters of 'mardcui')",
  },
  copies: { short: "C", type: "boolean", help: "show where copies came from" },
  ...print0Options,
  rev: { type: "list", valueName: "REV", help: "compare with this revision, or compare two" },
  change: { type: "string", valueName: "REV", help: "compare this revision with its first parent" },
  ...patternOptions,
  ...subrepositoryOptions,
  ...templateOptions,
} as const;

type StatusCall = BuiltinCall<typeof statusOptions>;

function comparedTrees({ repo, queries, options }: StatusCall): [Tree, Tree] {
  queries.revealHashes(options.change ? [options.change] : options.rev);
  if (options.rev.length > 0) return queries.pair(options.rev);
  const target = options.change ? queries.singleTree(options.change) : repo.workingCopy;
  return [target.parents[0], target];
}

function shownStates({ ui, options }: StatusCall): State[] {
  const byDefault = (name: State["name"]) => !ui.quiet || (name !== "unknown" && name !== "ignored");
  const chosen = STATES.filter(({ name }) => options[name] || (options.all && byDefault(name)));
  if (chosen.length > 0) return chosen;
  return STATES.filter(({ name }) => name !== "ignored" && name !== "clean" && byDefault(name));
}

function terseLetters({ config, options }: StatusCall): string {
  const given = options.terse === "nothing" ? undefined : options.terse;
  if (options.rev.length === 0) return given ?? config.string("commands", "status.terse", "");
  if (given) throw new HgError("input", "cannot use --terse with --rev");
  return "";
}

function statusDisplay({ repo, config, args }: StatusCall): (path: string) => string {
  if (!config.has("commands", "status.relative")) return pathDisplay(repo, args.length > 0);
  return config.boolean("commands", "status.relative") ? relativePaths(repo) : rootedPaths(repo);
}

function run(call: StatusCall): void {
  const { ui, config, options } = call;
  atMostOneOf(options, "rev", "change");
  const terse = terseLetters(call);
  const [base, target] = comparedTrees(call);
  const display = terse ? keepingFinalSlash(statusDisplay(call)) : statusDisplay(call);
  const states = shownStates(call);
  const shows = (wanted: State["name"]) => states.some(({ name }) => name === wanted);
  const parts = partsOf(call.session, target, selectAcross(target, call), {
    into: options.subrepos ? "all" : "none",
    base,
  });
  const lists = {
    unknown: shows("unknown") || terse !== "",
    ignored: shows("ignored") || terse.includes("i"),
    clean: shows("clean") || terse !== "",
  };
  const full = statusOfParts(parts, lists);
  const status = terse ? abbreviate(full, terse) : full;
  const showsCopies =
    (options.all || (options.copies ?? config.boolean("ui", "statuscopies"))) && !options.noStatus;
  const copies = showsCopies ? copiesOfParts(parts) : undefined;
  const isVerbose =
    (ui.verbose || config.boolean("commands", "status.verbose")) && !ui.plain() && !options.print0;
  const report = isVerbose ? new UnfinishedReport(call) : undefined;

  ui.page("status");
  const formatter = createFormatter(call, "status", options.template);
  const end = options.print0 ? "\0" : "\n";
  for (const { name, letter } of states) {
    const label = `status.${name}`;
    const prefix = options.noStatus ? "" : ui.label(`${letter} `, label);
    for (const path of status[name]) {
      const source = copies?.get(path);
      const origin = source === undefined ? "" : ui.label(`  ${display(source)}${end}`, "status.copied");
      const plain = prefix + ui.label(display(path) + end, label) + origin;
      const fields = {
        itemtype: "file",
        path,
        status: letter,
        source,
        unresolved: report?.takeUnresolved(path),
      };
      formatter.item(fields, { plain, rev: target.rev });
    }
  }
  report?.write(formatter);
  formatter.end();
}

export default defineBuiltin({
  summary: "list the files that have changed",
  description: `Compares the working copy with its parent, or with the revision that --rev gives. Each file has a
letter:

    M  modified
    A  added
    R  removed
    !  missing: tracked, but not on the disk
    ?  not tracked
    I  ignored
    C  unchanged

The last two are listed only on request, and --quiet also hides files that are not tracked. With --copies, a
file's source follows it on an indented line. --verbose adds what to do about an unfinished merge, rebase or
other operation.

Templates can use {path}, {status} and {source}.`,
  usage: "[OPTION]... [FILE]...",
  options: statusOptions,
  inferRepository: true,
  run,
});
