import {
  type Changeset,
  defineCommand,
  type FileSelection,
  HgError,
  type Invocation,
  type Ui,
} from "amalgam-hg";
import { analyse, type FileAnalysis } from "./analysis.ts";
import { editLines } from "./edit-lines.ts";
import { affectedChangesets, showPreview } from "./preview.ts";
import { type NewTexts, rewriteStack } from "./rewrite.ts";

/** The drafts under the working copy, oldest first, down to a merge or a public changeset. */
function draftStack({ repo, ui, config }: Invocation): Changeset[] {
  const limit = config.integer("absorb", "max-stack-size") || Number.POSITIVE_INFINITY;
  const { parent, secondParent } = repo.workingCopy;
  if (secondParent) throw new HgError("state", "outstanding uncommitted merge");
  if (parent.parents.length > 1) throw new HgError("input", "cannot absorb into a merge");
  const stack: Changeset[] = [];
  let next: Changeset | undefined = parent;
  for (
    ;
    next && next.phase !== "public" && next.parents.length < 2 && stack.length < limit;
    next = next.parents[0]
  ) {
    stack.push(next);
  }
  if (stack.length >= limit) ui.warn(`absorb: only the recent ${limit} changesets will be analysed\n`);
  if (stack.length === 0) throw new HgError("input", "no mutable changeset to change");
  return stack.reverse();
}

/** @param takesClean Whether files that have not changed count too. */
function targetContents(
  { repo }: Invocation,
  selection: FileSelection,
  isInteractive: boolean,
  takesClean: boolean,
) {
  const { modified, clean } = repo.workingCopy.status({ ...selection, clean: takesClean });
  const chosen = isInteractive ? repo.patches.chooseChanges(selection) : undefined;
  const targets = new Map<string, Uint8Array>();
  for (const path of [...modified, ...clean]) {
    const contents = chosen ? chosen.get(path) : repo.workingCopy.read(path);
    if (contents && repo.workingCopy.flag(path) !== "l") targets.set(path, contents);
  }
  return targets;
}

function newTextsFor(ui: Ui, files: readonly FileAnalysis[], letsUserEdit: boolean): NewTexts {
  const byChangeset = new Map<string, Map<string, { text: string; isChanged: boolean }>>();
  for (const analysis of files) {
    const { weave, chunks, versions } = analysis;
    weave.apply(chunks.flatMap(({ edits }) => edits));
    const texts = letsUserEdit
      ? editLines(ui, analysis)
      : versions.map((_, version) => weave.textOf(version));
    for (const [version, { changeset, file, text }] of versions.entries()) {
      if (version === 0 || !file) continue;
      const change = { text: texts[version], isChanged: texts[version] !== text };
      byChangeset.set(changeset.id, (byChangeset.get(changeset.id) ?? new Map()).set(file.path, change));
    }
  }
  return byChangeset;
}

function reportChunks(ui: Ui, files: readonly FileAnalysis[]): void {
  const count = (chunks: FileAnalysis["chunks"]) =>
    `${chunks.filter(({ edits }) => edits.length > 0).length} of ${chunks.length} chunk(s) applied\n`;
  if (!ui.verbose) ui.status(count(files.flatMap(({ chunks }) => chunks)));
  for (const { path, chunks } of files) {
    if (chunks.some(({ edits }) => edits.length > 0)) ui.note(`${path}: ${count(chunks)}`);
  }
}

export default defineCommand({
  name: "absorb",
  summary: "fold uncommitted changes into the draft changesets that made those lines",
  usage: "[OPTION] [FILE]...",
  examples: {
    "hg absorb -n": "show where each edit would go",
    "hg absorb -a src": "put the edits in src there, without asking",
  },
  description: `Finds, for each changed line of the working copy, the draft ancestor that brought the line in, and
amends that changeset. A change that could belong to several stays uncommitted. The files on disk are not
touched, and a changeset that becomes empty is dropped.

It looks back as far as a merge or a public changeset, and at absorb.max-stack-size changesets at most. It shows
what it would do and asks first, unless --apply-changes is given.

With --template, each line of the plan has a linetype: path, hunk, deleted, inserted, summary or changeset. The
first four have a keyword of their own name, a summary has count, and node is the changeset that takes a line.

Exits with 1 if no change could be placed.`,
  options: {
    applyChanges: { short: "a", type: "boolean", help: "go ahead without showing the plan and asking" },
    printChanges: { short: "p", type: "boolean", help: "show the plan even with --apply-changes" },
    interactive: { short: "i", type: "boolean", help: "choose the changes hunk by hunk" },
    editLines: {
      short: "e",
      type: "boolean",
      advanced: true,
      help: "edit which changesets have which lines",
    },
    dryRun: { short: "n", type: "boolean", help: "say what would happen, and change nothing" },
    template: { short: "T", type: "string", valueName: "TEMPLATE", help: "format the plan with a template" },
    include: { short: "I", type: "list", valueName: "PATTERN", help: "act only on files that match" },
    exclude: { short: "X", type: "list", valueName: "PATTERN", help: "leave out files that match" },
  },
  run(call) {
    const { repo, ui, options, args } = call;
    return repo.withLock(() => {
      if (!options.dryRun) repo.requireNoUnfinishedState();
      const stack = draftStack(call);
      const base = stack[0].parents[0] ?? repo.nullChangeset;
      const selection = { patterns: args, include: options.include, exclude: options.exclude };
      const takesClean = Boolean(options.editLines) && args.length > 0;
      const files = analyse(
        stack,
        base,
        targetContents(call, selection, Boolean(options.interactive), takesClean),
      );
      const affected = affectedChangesets(stack, files);
      if (options.printChanges || !options.applyChanges) showPreview(call, files, affected, options.template);
      if (!options.dryRun) {
        if (
          !options.applyChanges &&
          affected.length > 0 &&
          ui.choose("apply changes (y/N)? ", ["y", "n"], "n") === "n"
        ) {
          throw new HgError("canceled", "absorb cancelled\n");
        }
        if (rewriteStack(call, stack, base, newTextsFor(ui, files, Boolean(options.editLines))))
          reportChunks(ui, files);
        else ui.status("nothing applied\n");
      }
      return affected.length > 0 ? 0 : 1;
    });
  },
});
