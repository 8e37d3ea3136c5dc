// Makes a changeset's changes uncommitted, and has the user commit them bit by bit.
import { type Changeset, type FileSelection, HgError, optionWords } from "amalgam-hg";
import { type Call, followsEvolve, OPTIONS } from "./options.ts";

const ANSWERS = `y - yes, continue selection
c - commit, select all remaining changes
d - discard, discard remaining changes
q - quit, abort the split
? - ?, display help
`;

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

function hasChanges({ repo }: Call, selection?: FileSelection): boolean {
  const { modified, added, removed } = repo.workingCopy.status(selection);
  return modified.length + added.length + removed.length > 0;
}

function askToGoOn({ ui }: Call): "y" | "c" | "d" {
  for (;;) {
    const answer = ui.choose("continue splitting? [Ycdq?]", ["y", "c", "d", "q", "?"], "y");
    if (answer === "q") throw new HgError("abort", "user quit");
    if (answer !== "?") return answer;
    ui.write(ANSWERS);
  }
}

/** The changeset must be checked out. What the user discards is left uncommitted. */
export async function commitInPieces(
  call: Call,
  whole: Changeset,
): Promise<{ pieces: Changeset[]; discards: boolean }> {
  const { repo, ui, options, args, runCommand } = call;
  const { workingCopy } = repo;
  const { message } = repo.parseCommitFlags({ message: options.message, logfile: options.logfile });
  const isEvolve = followsEvolve(call);
  const date = options.date || (options.currentDate ? "now" : undefined);
  const user = options.user || (isEvolve && !options.currentUser ? ui.toLocal(whole.user) : undefined);
  const pieces: Changeset[] = [];
  const commit = async (...selection: string[]) => {
    const { id } = workingCopy.parent;
    const wording = message
      ? [`--message=${ui.toLocal(message)}`]
      : ["--edit", `--message=${messageFor(call, whole, pieces)}`];
    await runCommand(["commit", ...wording, ...optionWords(OPTIONS, { date, user }), ...selection]);
    if (workingCopy.parent.id !== id) pieces.push(workingCopy.parent);
  };
  workingCopy.moveParent(whole.parents[0] ?? repo.nullChangeset);
  const patterns = isEvolve ? args : [];
  let next: "y" | "c" | "d" = "y";
  while (next === "y" && hasChanges(call, { patterns })) {
    await commit(...(options.interactive ? ["--interactive"] : []), "--", ...patterns);
    if (isEvolve && hasChanges(call, { patterns })) next = askToGoOn(call);
    else if (isEvolve) ui.status("no more changes to split\n");
  }
  if (pieces.length === 0 && patterns.length > 0 && next === "y")
    throw new HgError("input", "the changeset changes none of these files");
  if (next === "d") ui.status("discarding remaining changes\n");
  else if (hasChanges(call)) await commit();
  if (pieces.length > 0) return { pieces, discards: next === "d" };
  throw new HgError(
    "input",
    next === "d" ? "all changes would be discarded: use 'hg prune'" : "cannot split an empty revision",
  );
}
