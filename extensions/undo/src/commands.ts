import { atMostOneOf, defineCommand, HgError, type Invocation, type Repository } from "amalgam-hg";
import type { Status } from "./log/format.ts";
import { OperationLog } from "./log/log.ts";
import { hasEffect, isLocalData, type Operation, readOperation } from "./log/operation.ts";
import { bookmarksName, workingCopyName } from "./log/shares.ts";
import { workingView } from "./observing/working-notes.ts";
import { catchUp } from "./recording/catch-up.ts";
import { applyReversal } from "./reversing/apply.ts";
import { checkReversal } from "./reversing/obstacles.ts";
import { printPreview } from "./reversing/preview.ts";
import { type Direction, reversalOf } from "./reversing/reversal.ts";

const preview = {
  short: "p",
  type: "boolean",
  help: "show the graph that would result, and change nothing",
} as const;
const skip = { type: "boolean", help: "leave the operation as it is, and go past it" } as const;

/** The log with another program's work in it. The locks must be held. */
function currentLog(repo: Repository): OperationLog {
  const log = new OperationLog(repo);
  if (!repo.storage.state.needsRecovery) catchUp(log, workingView(repo), true);
  return log;
}

/** Looking waits for nobody: while another command is at work, the log is shown as it is. */
function logForReading(repo: Repository): OperationLog {
  repo.tryWithLock(() => currentLog(repo));
  return new OperationLog(repo);
}

/** Where another share went, and what it did to bookmarks of its own, is that share's to undo. */
function concerns(log: OperationLog, operation: Operation): boolean {
  const { workingCopy, pushed, changesets, markers, bookmarks, bookmarksOf } = operation;
  if (workingCopy === workingCopyName(log)) return hasEffect(operation);
  return (
    pushed ||
    ![...operation.data.keys()].every(isLocalData) ||
    changesets.size + markers.size > 0 ||
    (bookmarks.size > 0 && bookmarksOf === bookmarksName(log))
  );
}

/** Newest first, read one at a time. */
function* operations(log: OperationLog, statuses?: readonly Status[]): Generator<Operation> {
  for (const entry of log.index.entries.toReversed()) {
    const operation = (statuses?.includes(entry.status) ?? true) && readOperation(log, entry);
    if (operation && concerns(log, operation)) yield operation;
  }
}

function nextOperation(log: OperationLog, direction: Direction): Operation | undefined {
  const [next] = operations(log, [direction === "undo" ? "done" : "undone", "undoing", "redoing"]);
  const status = next?.entry.status;
  const needed = status === "undoing" ? "undo" : status === "redoing" ? "redo" : direction;
  if (needed === direction) return next;
  throw new HgError("state", `the last ${needed} was interrupted`, {
    hint: `run 'hg ${needed}' to finish it`,
  });
}

function reverse(
  { repo, ui, config }: Invocation,
  direction: Direction,
  options: { readonly preview?: boolean; readonly skip?: boolean },
): number {
  const run = (log: OperationLog) => {
    if (!options.preview && repo.storage.state.needsRecovery) {
      throw new HgError("abort", "abandoned transaction found", {
        hint: "run 'hg recover' to clean up transaction",
      });
    }
    const operation = nextOperation(log, direction);
    // An undo of the first release could be interrupted in the middle of an update.
    const finishesCheckout =
      operation?.entry.status.endsWith("ing") && repo.unfinishedOperation() === "update";
    if (!finishesCheckout) repo.requireNoUnfinishedState();
    if (!operation) {
      ui.status(`nothing to ${direction}\n`);
      return 1;
    }
    if (options.skip) {
      log.setStatus(operation.entry, "skipped");
      log.save();
      ui.status(`skipped: ${operation.command}\n`);
      return 0;
    }
    const reversal = reversalOf(log, operation, direction);
    checkReversal(log, reversal);
    if (options.preview) {
      ui.status(`would ${direction}: ${operation.command}\n`);
      printPreview(repo, reversal);
      return 0;
    }
    config.withOverrides(ui.verbose ? {} : { "ui.quiet": "true" }, () => applyReversal(log, reversal));
    ui.status(`${direction === "undo" ? "undid" : "redid"}: ${operation.command}\n`);
    return 0;
  };
  return options.preview ? run(logForReading(repo)) : repo.withLock(() => run(currentLog(repo)));
}

function list({ repo }: Invocation, template: string | undefined): void {
  const rows = [...operations(logForReading(repo))].map(({ command, entry: { time, status } }) => ({
    command,
    date: { time, offset: new Date(time * 1000).getTimezoneOffset() * 60 },
    undone: status === "undone",
    skipped: status === "skipped",
  }));
  repo.printRows(
    rows.map((fields) => ({ fields })),
    template ?? "{date|isodatesec}  {command}{if(undone, '  (undone)')}{if(skipped, '  (skipped)')}\\n",
  );
}

export const undo = defineCommand({
  name: "undo",
  summary: "reverse the last local operation",
  usage: "[OPTION]...",
  examples: { "hg undo --preview": "see what would come back" },
  description: `Puts changesets, phases, bookmarks and the checkout back as they were before the last command that \
changed them. A rebase or a histedit counts as one operation, however often it stopped. Run it again to go further \
back, and 'hg redo' to go forward.

Nothing is discarded: what an undo removes is kept for 'hg redo'. The changes that were uncommitted before \
the command are so again. Edits made since come along, or the undo is refused. It is also refused for whatever \
another repository has been sent. What another program has done in between is an operation too.

Returns 0 on success, and 1 if there is nothing to undo.`,
  options: {
    list: { short: "l", type: "boolean", help: "list the operations, newest first" },
    preview,
    skip,
    template: { short: "T", type: "string", valueName: "TEMPLATE", help: "format the list with a template" },
  },
  arguments: { max: 0 },
  run(call) {
    const { options } = call;
    atMostOneOf(options, "list", "preview", "skip");
    if (options.template && !options.list)
      throw new HgError("input", "--template can only be used with --list");
    return options.list ? list(call, options.template) : reverse(call, "undo", options);
  },
});

export const redo = defineCommand({
  name: "redo",
  summary: "bring back what the last undo reversed",
  usage: "[OPTION]...",
  examples: { "hg redo": "take back the last undo" },
  description: "Returns 0 on success, and 1 if there is nothing to redo.",
  options: { preview, skip },
  arguments: { max: 0 },
  run(call) {
    atMostOneOf(call.options, "preview", "skip");
    return reverse(call, "redo", call.options);
  },
});
