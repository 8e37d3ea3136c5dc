import { type Changeset, defineCommand, HgError, isHgError, toBytes } from "amalgam-hg";
import { type Call, followsEvolve, OPTIONS } from "./options.ts";
import { commitInPieces } from "./pieces.ts";

interface Selection {
  readonly whole: Changeset;
  readonly descendants: readonly Changeset[];
}

/** Where the user was. */
interface Start {
  readonly parent: Changeset;
  readonly bookmark: string | undefined;
}

/** The changeset that was split still has what is discarded. A file that was saved meanwhile gets a backup. */
function discardRest({ repo }: Call, whole: Changeset, last: Changeset): void {
  const isUntouched = Object.values(repo.compare({ from: whole })).every((paths) => paths.length === 0);
  if (isUntouched) repo.workingCopy.update(last, { clean: true });
  else repo.workingCopy.revert(last);
}

/** Replaces the changeset, which is checked out. On a failure the files are again its own, with any later edits. */
async function replaceByPieces(call: Call, { whole, descendants }: Selection, start: Start): Promise<void> {
  const { repo, ui, options, runCommand } = call;
  const { pieces, discards } = await commitInPieces(call, whole);
  const last = pieces[pieces.length - 1];
  try {
    if (last.id !== whole.id) {
      repo.setPhase(pieces, whole.phase);
      repo.rewrite({ operation: "split" }, (rewrite) =>
        rewrite.finish({
          replacements: [{ old: [whole], successors: pieces }],
          note: ui.fromLocal(options.note ?? ""),
        }),
      );
    }
    const staysOnPiece = start.parent.id === whole.id || (followsEvolve(call) && descendants.length === 0);
    if (discards) discardRest(call, whole, last);
    if (!staysOnPiece) repo.workingCopy.update(start.parent);
    if (!staysOnPiece || start.parent.id === whole.id) repo.bookmarks.activate(start.bookmark);
    if (last.id !== whole.id && descendants.length > 0) {
      const sources = descendants.map(({ id }) => `--rev=${id}`);
      await runCommand(["rebase", ...sources, `--dest=${last.id}`, "--keepbranches", "--preserve-empty"]);
    }
  } catch (error) {
    // The rollback restores the parent, but not the files.
    if (repo.find(last.id)) repo.workingCopy.update(last, { clean: true });
    throw error;
  }
}

/** The failure of the split is the one to report, even if a file that was saved meanwhile stops this too. */
function returnTo({ repo, ui }: Call, { parent, bookmark }: Start): void {
  try {
    repo.workingCopy.update(parent);
    repo.bookmarks.activate(bookmark);
  } catch (error) {
    if (!isHgError(error)) throw error;
    ui.warn(`cannot return to ${parent.shortId}: ${error.message}\n`);
  }
}

async function split(call: Call, selection: Selection): Promise<void> {
  const { repo } = call;
  const start = { parent: repo.workingCopy.parent, bookmark: repo.bookmarks.active };
  repo.workingCopy.update(selection.whole);
  // A bookmark elsewhere must not follow the pieces.
  if (start.bookmark && repo.bookmarks.get(start.bookmark)?.id !== selection.whole.id)
    repo.bookmarks.activate(undefined);
  try {
    await repo.transaction("split", () => replaceByPieces(call, selection, start));
  } catch (error) {
    if (repo.workingCopy.parent.id === selection.whole.id) returnTo(call, start);
    throw error;
  }
}

function checkOptions(call: Call): void {
  const { ui, options, args } = call;
  const note = ui.fromLocal(options.note ?? "");
  if (toBytes(note).length > 255 || note.includes("\n"))
    throw new HgError("input", "a note must be one line of at most 255 bytes");
  if (!options.interactive && (args.length === 0 || !followsEvolve(call)))
    throw new HgError("abort", "no files or directories specified", { hint: "do you want --interactive" });
}

function checkedSelection(call: Call): Selection {
  const { repo, ui, options, args } = call;
  checkOptions(call);
  const revsets = [...(followsEvolve(call) ? [] : args), ...(options.rev ? [options.rev] : [])];
  const [whole, other] = repo.revs(revsets.length > 0 ? revsets : ".");
  if (other) throw new HgError("input", "cannot split multiple revisions");
  if (!whole) throw new HgError("input", "empty revision set");
  const rebases = options.rebase ?? !(followsEvolve(call) && repo.obsolescence.allowsOrphans);
  const all = rebases ? repo.query`descendants(${whole}) - ${whole}` : [];
  // Obsolete descendants stay behind, so that the rebase cannot conflict.
  const descendants = repo.query`${all} - (${all} & obsolete())::`;
  repo.requireRewritable([whole, ...descendants], "split");
  if (whole.parents.length > 1) throw new HgError("input", "cannot split a merge changeset");
  if (ui.toLocal(whole.message).split("?").length !== whole.message.split("?").length) {
    throw new HgError(
      "input",
      "the message has characters that your encoding lacks, which would become '?'",
      {
        hint: "split it with --encoding UTF-8",
      },
    );
  }
  repo.requireNoUnfinishedState();
  repo.workingCopy.requireClean();
  for (const descendant of descendants) repo.workingCopy.requireNoObstacles(descendant, descendant.files);
  if (options.interactive && !ui.interactive)
    throw new HgError("input", "running non-interactively, use commit instead");
  return { whole, descendants };
}

export default defineCommand({
  name: "split",
  summary: "split a changeset into smaller ones",
  usage: "[OPTION]... [[-r] REV]",
  examples: { "hg split -r .^": "cut the last commit but one into pieces" },
  description: `Asks which changes go into a first changeset and for its message, then does the same with what is \
left, until nothing is. The working copy's parent is split by default. If you give up on the way, nothing changes.

Under the evolve extension the arguments are files, and the changes to all others go into the last piece. With \
--no-interactive, those files make up the first. Descendants become orphans unless --rebase is given.`,
  options: OPTIONS,
  run: (call) => call.repo.withLock(() => split(call, checkedSelection(call))),
});
