import {
  type Changeset,
  type CommandCall,
  defineCommand,
  HgError,
  isHgError,
  type OptionValues,
  optionWords,
} from "amalgam-hg";

const AUTHORSHIP = {
  date: { short: "d", type: "string", valueName: "DATE", help: "the date to record" },
  user: { short: "u", type: "string", valueName: "USER", help: "the committer to record" },
} as const;

const OPTIONS = {
  rev: { short: "r", type: "string", valueName: "REV", help: "the changeset to split" },
  rebase: { type: "boolean", default: true, help: "move its descendants onto the last piece" },
  ...AUTHORSHIP,
} as const;

type Call = CommandCall<OptionValues<typeof OPTIONS>>;

interface Selection {
  readonly whole: Changeset;
  readonly descendants: readonly Changeset[];
}

/** Where the user was. */
interface Start {
  readonly parent: Changeset;
  readonly bookmark: string | undefined;
}

function messageFor({ repo, ui }: Call, whole: Changeset, pieces: readonly Changeset[]): string {
  const notes =
    pieces.length === 0
      ? [`Splitting ${whole.shortId}. Write commit message for the first split changeset.`]
      : [
          `Splitting ${whole.shortId}. So far it has been split into:`,
          ...pieces.map((piece) => `- ${repo.describe(piece, "split")}`),
          "Write commit message for the next split changeset.",
        ];
  return notes.map((note) => `HG: ${note}\n`).join("") + ui.toLocal(whole.message);
}

/** Makes the changeset's changes uncommitted, and has the user commit them bit by bit. */
async function commitInPieces(call: Call, whole: Changeset): Promise<Changeset[]> {
  const { repo, options, runCommand } = call;
  const { workingCopy } = repo;
  const hasChanges = () => {
    const { modified, added, removed } = workingCopy.status();
    return modified.length + added.length + removed.length > 0;
  };
  workingCopy.moveParent(whole.parents[0] ?? repo.nullChangeset);
  const pieces: Changeset[] = [];
  while (hasChanges()) {
    const { id } = workingCopy.parent;
    await runCommand([
      "commit",
      "--interactive",
      "--edit",
      `--message=${messageFor(call, whole, pieces)}`,
      ...optionWords(AUTHORSHIP, options),
    ]);
    if (workingCopy.parent.id !== id) pieces.push(workingCopy.parent);
  }
  if (pieces.length === 0) throw new HgError("input", "cannot split an empty revision");
  return pieces;
}

/** Replaces the changeset, which is checked out. On a failure the files are again its own, with any later edits. */
async function replaceByPieces(call: Call, { whole, descendants }: Selection, start: Start): Promise<void> {
  const { repo, runCommand } = call;
  const pieces = await commitInPieces(call, whole);
  const last = pieces[pieces.length - 1];
  try {
    if (last.id !== whole.id) {
      repo.setPhase(pieces, whole.phase);
      repo.rewrite({ operation: "split" }, (rewrite) =>
        rewrite.finish({ replacements: [{ old: [whole], successors: pieces }] }),
      );
    }
    if (start.parent.id !== whole.id) repo.workingCopy.update(start.parent);
    repo.bookmarks.activate(start.bookmark);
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

function checkedSelection({ repo, ui, options, args }: Call): Selection {
  const revsets = [...args, ...(options.rev ? [options.rev] : [])];
  const [whole, other] = repo.revs(revsets.length > 0 ? revsets : ".");
  if (other) throw new HgError("input", "cannot split multiple revisions");
  if (!whole) throw new HgError("input", "empty revision set");
  const all = options.rebase ? repo.query`descendants(${whole}) - ${whole}` : [];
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
  if (!ui.interactive) throw new HgError("input", "running non-interactively, use commit instead");
  return { whole, descendants };
}

export default defineCommand({
  name: "split",
  summary: "split a changeset into smaller ones",
  usage: "[--no-rebase] [[-r] REV]",
  description: `Asks which changes go into a first changeset and for its message, then does the same with what is \
left, until nothing is. The working copy's parent is split by default. If you give up on the way, nothing changes.`,
  options: OPTIONS,
  run: (call) => call.repo.withLock(() => split(call, checkedSelection(call))),
});
