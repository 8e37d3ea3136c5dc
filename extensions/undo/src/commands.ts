import { atMostOneOf, defineCommand, HgError, type Invocation, type Repository } from "amalgam-hg";
import { applyReversal } from "./apply.ts";
import { OperationLog, type Status } from "./log.ts";
import { checkReversal } from "./obstacles.ts";
import { hasEffect, type Operation, summarizeOperation } from "./operation.ts";
import { printPreview } from "./preview.ts";
import { type Direction, reversalOf } from "./reversal.ts";

const preview = {
  short: "p",
  type: "boolean",
  help: "show the graph that would result, and change nothing",
} as const;

/** Newest first, read one at a time. */
function* operations(repo: Repository, statuses: readonly Status[]): Generator<Operation> {
  const log = new OperationLog(repo);
  for (const entry of log.entries().filter(({ status }) => statuses.includes(status))) {
    const operation = summarizeOperation(entry, log.read(entry));
    if (operation && hasEffect(operation)) yield operation;
  }
}

function nextOperation(repo: Repository, direction: Direction): Operation | undefined {
  const [interrupted] = operations(repo, ["undoing", "redoing"]);
  if (!interrupted) return operations(repo, [direction === "undo" ? "done" : "undone"]).next().value;
  const needed = interrupted.entry.status === "undoing" ? "undo" : "redo";
  if (needed === direction) return interrupted;
  throw new HgError("state", `the last ${needed} was interrupted`, {
    hint: `run 'hg ${needed}' to finish it`,
  });
}

function reverse({ repo, ui, config }: Invocation, direction: Direction, previewOnly = false): number {
  const run = () => {
    const operation = nextOperation(repo, direction);
    const finishesCheckout =
      operation?.entry.status.endsWith("ing") && repo.unfinishedOperation() === "update";
    if (!finishesCheckout) repo.requireNoUnfinishedState();
    if (!operation) {
      ui.status(`nothing to ${direction}\n`);
      return 1;
    }
    const reversal = reversalOf(operation, direction);
    checkReversal(repo, reversal);
    if (previewOnly) {
      ui.status(`would ${direction}: ${operation.command}\n`);
      printPreview(repo, reversal);
      return 0;
    }
    config.withOverrides(ui.verbose ? {} : { "ui.quiet": "true" }, () => applyReversal(repo, reversal));
    ui.status(`${direction === "undo" ? "undid" : "redid"}: ${operation.command}\n`);
    return 0;
  };
  return previewOnly ? run() : repo.withLock(run);
}

function list({ repo }: Invocation, template: string | undefined): void {
  const rows = [...operations(repo, ["done", "undone", "undoing", "redoing"])].map(
    ({ time, command, entry }) => ({
      command,
      date: { time, offset: new Date(time * 1000).getTimezoneOffset() * 60 },
      undone: entry.status === "undone",
    }),
  );
  repo.printRows(
    rows.map((fields) => ({ fields })),
    template ?? "{date|isodatesec}  {command}{if(undone, '  (undone)')}\\n",
  );
}

export const undo = defineCommand({
  name: "undo",
  summary: "reverse the last local operation",
  usage: "[OPTION]...",
  description: `Puts changesets, phases, bookmarks and the checkout back as they were before the last command that \
changed them. A rebase or a histedit counts as one operation, however often it stopped. Run it again to go further \
back, and 'hg redo' to go forward.

Nothing is discarded: what an undo removes is kept for 'hg redo'. Undoing a commit or an amend leaves the files as \
they are, with the changes uncommitted. Other uncommitted changes come along, or the undo is refused. It is also \
refused for a push, and where another program has since built on what would be removed.

Returns 0 on success, and 1 if there is nothing to undo.`,
  options: {
    list: { short: "l", type: "boolean", help: "list the operations, newest first" },
    preview,
    template: { short: "T", type: "string", valueName: "TEMPLATE", help: "format the list with a template" },
  },
  arguments: { max: 0 },
  run(call) {
    const { options } = call;
    atMostOneOf(options, "list", "preview");
    if (options.template && !options.list)
      throw new HgError("input", "--template can only be used with --list");
    return options.list ? list(call, options.template) : reverse(call, "undo", options.preview);
  },
});

export const redo = defineCommand({
  name: "redo",
  summary: "bring back what the last undo reversed",
  usage: "[OPTION]...",
  description: "Returns 0 on success, and 1 if there is nothing to redo.",
  options: { preview },
  arguments: { max: 0 },
  run: (call) => reverse(call, "redo", call.options.preview),
});
