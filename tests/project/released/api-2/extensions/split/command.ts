import {
  type Changeset,
  type CommandCall,
  defineCommand,
  HgError,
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
  workingCopy.update(whole);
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

async function split(call: Call, whole: Changeset, descendants: readonly Changeset[]): Promise<void> {
  const { repo, runCommand } = call;
  const { parent } = repo.workingCopy;
  const { active } = repo.bookmarks;
  // A bookmark elsewhere must not follow the pieces.
  if (active && repo.bookmarks.get(active)?.id !== whole.id) repo.bookmarks.activate(undefined);
  const pieces = await commitInPieces(call, whole).catch((error: unknown) => {
    // The rollback will restore the parent, but not the files.
    repo.workingCopy.update(parent, { clean: true });
    repo.bookmarks.activate(active);
    throw error;
  });
  const last = pieces[pieces.length - 1];
  if (last.id !== whole.id) {
    repo.setPhase(pieces, whole.phase);
    repo.rewrite({ operation: "split" }, (rewrite) =>
      rewrite.finish({ replacements: [{ old: [whole], successors: pieces }] }),
    );
  }
  if (parent.id !== whole.id) repo.workingCopy.update(parent);
  repo.bookmarks.activate(active);
  if (last.id !== whole.id && descendants.length > 0) {
    await runCommand(["rebase", ...descendants.map(({ id }) => `--rev=${id}`), `--dest=${last.id}`]);
  }
}

function checkedSelection({ repo, ui, options, args }: Call) {
  const revsets = [...args, ...(options.rev ? [options.rev] : [])];
  const [whole, other] = repo.revs(revsets.length > 0 ? revsets : ".");
  if (other) throw new HgError("input", "cannot split multiple revisions");
  if (!whole) throw new HgError("input", "empty revision set");
  const all = options.rebase ? repo.query`descendants(${whole}) - ${whole}` : [];
  // Obsolete descendants stay behind, so that the rebase cannot conflict.
  const descendants = repo.query`${all} - (${all} & obsolete())::`;
  repo.requireRewritable([whole, ...descendants], "split");
  if (whole.parents.length > 1) throw new HgError("input", "cannot split a merge changeset");
  repo.requireNoUnfinishedState();
  repo.workingCopy.requireClean();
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
  run: (call) =>
    call.repo.withLock(() => {
      const { whole, descendants } = checkedSelection(call);
      return call.repo.transaction("split", () => split(call, whole, descendants));
    }),
});
