import {
  atMostOneOf,
  type CommandCall,
  defineCommand,
  HgError,
  type HisteditVerb,
  type OptionValues,
} from "amalgam-hg";
import { baseOf } from "./plan/changesets.ts";
import { initialRules } from "./plan/initial-rules.ts";
import { DRAFT_FILE, type Histedit, keepPlan, withRules } from "./plan/plan.ts";
import { editableRange, findRoot } from "./plan/range.ts";
import type { Rule } from "./plan/state.ts";
import { VerbTable } from "./plan/verbs.ts";
import { abortHistedit } from "./running/abort.ts";
import { editPlan } from "./running/edit-plan.ts";
import { continueHistedit, runnerFor, startHistedit } from "./running/run.ts";
import { reportTrial } from "./running/trial.ts";

const OPTIONS = {
  commands: {
    type: "string",
    valueName: "FILE",
    help: "read the plan from a file, or with - from the input",
  },
  continue: { short: "c", type: "boolean", help: "go on with an interrupted histedit" },
  editPlan: { type: "boolean", help: "change the rest of an interrupted histedit's plan" },
  keep: { short: "k", type: "boolean", help: "leave the originals in place" },
  abort: { type: "boolean", help: "undo an interrupted histedit" },
  outgoing: { short: "o", type: "boolean", help: "edit what another repository does not have yet" },
  force: { short: "f", type: "boolean", help: "with --outgoing, accept an unrelated repository" },
  rev: { short: "r", type: "list", valueName: "REV", help: "the oldest changeset to edit" },
  dryRun: { short: "n", type: "boolean", help: "show what the plan would give, and change nothing" },
  web: { type: "boolean", help: "edit the plan in a browser" },
  autosquash: {
    type: "boolean",
    help: "place fixup!, squash!, fold! and roll! changesets after their targets",
  },
  template: { short: "T", type: "string", valueName: "TEMPLATE", help: "show the result through a template" },
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

const DESCRIPTION = `Opens a plan with one line for each changeset from ANCESTOR to the working copy's parent. \
Reorder the lines and change their verbs, and history is rewritten to match: pick keeps a changeset, mess \
rewords it, edit stops to let you change it, fold and roll combine it with the line above, drop removes it, and \
base builds the following lines on some other changeset. A line may name its changeset by any revset without \
spaces.

Without ANCESTOR, the unpublished line below the working copy is edited. With --outgoing, the changesets that \
DEST lacks are edited; they must all grow from one root, so name the ancestor yourself if they do not.

The work is done in memory, and the working copy is updated once. At a conflict or an edit, histedit stops: \
change files, commit if you like, and run --continue, or run --abort to return to where you began. The originals \
are stripped into a backup bundle, or marked obsolete where markers are enabled.

--dry-run runs the plan in memory and shows the graph that it would give, or the steps and files that would \
conflict. --autosquash starts from a plan in which a changeset whose summary is "fixup! TARGET" or "roll! TARGET" \
is rolled into its target, and one with "squash!" or "fold!" is folded. TARGET is the start of an earlier summary, \
or of a hash. --web opens the plan in a browser, which shows after every change what would conflict, and where you \
can split changesets and resolve conflicts beforehand.

Returns 0 on success, and 1 if it has stopped for you or a dry run met a conflict.`;

function checkOptions({ options, args }: Call): void {
  if (options.force && !options.outgoing) throw new HgError("input", "--force only allowed with --outgoing");
  atMostOneOf(options, "autosquash", "commands");
  atMostOneOf(options, "dryRun", "template");
  atMostOneOf(options, "web", "commands");
  atMostOneOf(options, "web", "dryRun");
  const selects =
    options.outgoing ||
    options.rev.length > 0 ||
    args.length > 0 ||
    options.dryRun ||
    options.autosquash ||
    options.web;
  const plans = selects || options.commands || options.editPlan;
  if (options.continue && (plans || options.abort)) {
    throw new HgError("input", "no arguments allowed with --continue");
  }
  if (options.abort && plans) throw new HgError("input", "no arguments allowed with --abort");
  if (options.editPlan && selects)
    throw new HgError("input", "only --commands argument allowed with --edit-plan");
}

function wantsFullScreen({ config, ui, options }: Call): boolean {
  const chosen = config.string("ui", "interface.histedit") ?? config.string("ui", "interface");
  return chosen === "curses" && !options.commands && ui.interactive && ui.formatted && ui.env.TERM !== "dumb";
}

async function start(histedit: Histedit, call: Call): Promise<number> {
  const { repo, ui, args, options } = call;
  const root = await findRoot(histedit, args, options);
  const proposed = initialRules(histedit, editableRange(histedit, root, options), options.autosquash);
  const carryOut = (rules: Rule[]) => {
    if (options.dryRun) return reportTrial(histedit, baseOf(repo, root), rules);
    startHistedit(histedit, root, rules, options);
    return 0;
  };
  if (!wantsFullScreen(call)) return withRules(histedit, proposed, options.commands, carryOut);
  const chosen = await (await import("./screen/terminal.ts")).editOnScreen(histedit, proposed);
  if (!chosen) return 0;
  ui.status("performing changes\n");
  keepPlan(histedit, chosen);
  return carryOut(chosen);
}

export function histeditCommand(contributedVerbs: readonly HisteditVerb[]) {
  return defineCommand({
    name: "histedit",
    summary: "reorder, combine, reword and drop changesets",
    usage: "[OPTIONS] ([ANCESTOR] | --outgoing [DEST])",
    examples: {
      "hg histedit": "edit the drafts below the working copy",
      "hg histedit '.~2' --web": "edit the last three in a browser",
    },
    description: DESCRIPTION,
    options: OPTIONS,
    async run(call) {
      const { repo, options } = call;
      const histedit = { ...call, repo, verbs: new VerbTable(contributedVerbs) };
      checkOptions(call);
      if (options.web) {
        const root = await findRoot(histedit, call.args, options);
        return (await import("./web/session.ts")).editInBrowser(histedit, root, options);
      }
      if (repo.metadata.exists(DRAFT_FILE))
        (await import("./web/saved-answers.ts")).useSavedAnswers(histedit);
      return repo.withLock(async () => {
        if (options.continue) continueHistedit(histedit, options.template);
        else if (options.abort) abortHistedit(histedit, runnerFor(histedit));
        else if (options.editPlan) editPlan(histedit, options.commands);
        else return await start(histedit, call);
        return 0;
      });
    },
  });
}
