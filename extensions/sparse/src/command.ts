import { type CommandCall, defineCommand, HgError, type OptionValues, type Repository } from "amalgam-hg";
import { type FileCounts, ownRules, prepareRefresh, setRules } from "./change.ts";
import type { SparseCheckout } from "./checkout.ts";
import { difference, fromRoot, isEmpty, NO_RULES, parseRules, type Rules, union } from "./rules.ts";

const OPTIONS = {
  include: { short: "I", type: "list", valueName: "PATTERN", help: "check out the files that match" },
  exclude: { short: "X", type: "list", valueName: "PATTERN", help: "leave out the files that match" },
  delete: { short: "d", type: "list", valueName: "PATTERN", help: "take away the rule with this pattern" },
  force: { short: "f", type: "boolean", help: "go on although files have changes, which stay on the disk" },
  enableProfile: { type: "list", valueName: "FILE", help: "follow the rules in this tracked file" },
  disableProfile: { type: "list", valueName: "FILE", help: "stop following them" },
  importRules: {
    type: "list",
    valueName: "FILE",
    help: "copy this file's rules into the working copy's own",
  },
  clearRules: { type: "boolean", help: "take away every rule but the profiles" },
  refresh: { type: "boolean", help: "bring the files in line with a .hg/sparse that was edited" },
  reset: { type: "boolean", help: "take away every rule and profile first" },
  template: { short: "T", type: "string", valueName: "TEMPLATE", help: "show the counts through a template" },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

function show({ ui }: Call, { text, borrowed }: SparseCheckout): void {
  if (text === undefined)
    throw new HgError("abort", "the debugsparse command is only supported on sparse repositories");
  ui.status(`${text}\n`);
  if (borrowed.length > 0)
    ui.status(`Temporarily Included Files (for merge/rebase):\n${borrowed.join("\n")}\n`);
}

function report({ repo, ui, options }: Call, before: Rules, after: Rules, files: FileCounts): void {
  const [profiles, include, exclude] = (["profiles", "include", "exclude"] as const).map(
    (list) => after[list].length - before[list].length,
  );
  if (!options.template) {
    ui.note(
      `Profiles changed: ${profiles}\nInclude rules changed: ${include}\nExclude rules changed: ${exclude}\n`,
    );
    return;
  }
  const fields = {
    profiles_added: profiles,
    include_rules_added: include,
    exclude_rules_added: exclude,
    files_added: files.added,
    files_dropped: files.dropped,
    files_conflicting: files.conflicting,
  };
  repo.printRows([{ fields }], options.template);
}

function edited({ repo, ui, options }: Call, rules: Rules): Rules {
  const typed = (patterns: readonly string[]) => patterns.map((pattern) => fromRoot(repo, ui.cwd, pattern));
  const deleted = typed(options.delete);
  const kept = difference(options.reset ? NO_RULES : rules, {
    profiles: typed(options.disableProfile),
    include: deleted,
    exclude: deleted,
  });
  return union(kept, {
    profiles: typed(options.enableProfile),
    include: typed(options.include),
    exclude: typed(options.exclude),
  });
}

/** The rules of the files that are not in force already, by way of a profile or otherwise. */
function imported({ repo, ui, options }: Call, checkout: SparseCheckout): Rules {
  const { parent, secondParent = parent } = repo.workingCopy;
  const active = union(checkout.rulesAt(parent), checkout.rulesAt(secondParent));
  return difference(
    options.importRules.map((file) => parseRules(ui.readTextFile(file), ui)).reduce(union),
    active,
  );
}

function change(call: Call, checkout: SparseCheckout): void {
  const { repo, options } = call;
  const { force = false } = options;
  const before = ownRules(checkout);
  if (options.refresh) report(call, before, before, prepareRefresh(repo, force)());
  else if (options.clearRules) setRules(checkout, { ...NO_RULES, profiles: before.profiles }, force);
  else if (options.importRules.length > 0) {
    const added = imported(call, checkout);
    const after = union(before, added);
    report(
      call,
      before,
      after,
      isEmpty(added) ? { added: 0, dropped: 0, conflicting: 0 } : setRules(checkout, after, force),
    );
  } else {
    const after = edited(call, before);
    report(call, before, after, setRules(checkout, after, force));
  }
}

export function debugsparse(checkoutOf: (repo: Repository) => SparseCheckout) {
  return defineCommand({
    name: "debugsparse",
    summary: "show or change which files are checked out",
    usage: "[OPTION]...",
    description: `Without options, prints the rules. A change takes effect at once, and is refused if it would drop a file \
that has changes, or take in one that is on the disk untracked. With --force such a file keeps its contents.

A profile is a tracked file of rules. It applies as the working copy's parent has it, so an edit counts once it is \
committed. Templates can use {profiles_added}, {include_rules_added}, {exclude_rules_added}, {files_added}, \
{files_dropped} and {files_conflicting}.`,
    options: OPTIONS,
    arguments: { max: 0 },
    run(call) {
      const { repo, options } = call;
      const { include, exclude, enableProfile, disableProfile } = options;
      const edits =
        options.reset || [include, exclude, options.delete, enableProfile, disableProfile].flat().length > 0;
      const modes = [edits, options.importRules.length > 0, options.clearRules, options.refresh].filter(
        Boolean,
      );
      if (modes.length > 1) throw new HgError("abort", "too many flags specified");
      if (modes.length === 0) show(call, checkoutOf(repo));
      else repo.withLock(() => change(call, checkoutOf(repo)));
    },
  });
}
