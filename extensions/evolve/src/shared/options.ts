import {
  COMMIT_FLAGS,
  type CommandCall,
  type CommitOptions,
  HgError,
  type OptionValues,
  toBytes,
} from "amalgam-hg";

export const NOTE = {
  note: { short: "n", type: "string", valueName: "TEXT", help: "a note for the obsolescence marker" },
} as const;

export const TOOL = {
  tool: { short: "t", type: "string", valueName: "TOOL", help: "the merge tool" },
} as const;

export const DRY_RUN = {
  dryRun: { short: "n", type: "boolean", help: "only say what would be done" },
} as const;

const { currentdate: currentDate, currentuser: currentUser, ...commitFlags } = COMMIT_FLAGS;

export const DESCRIPTION = { ...commitFlags, currentDate, currentUser };

/** Evolve refuses with the general exit code, whatever the cause. */
export function refusal(message: string, hint?: string): HgError {
  return new HgError("abort", message, { hint });
}

/** The checked `--note`, in stored form. */
export function noteOf({
  ui,
  options,
}: Pick<CommandCall<{ readonly note?: string }>, "ui" | "options">): string {
  const note = ui.fromLocal(options.note ?? "");
  if (toBytes(note).length > 255) throw refusal("cannot store a note of more than 255 bytes");
  if (note.includes("\n")) throw refusal("note cannot contain a newline");
  return note;
}

export function descriptionOf({
  repo,
  options,
}: CommandCall<OptionValues<typeof DESCRIPTION>>): Pick<CommitOptions, "message" | "user" | "date"> {
  const { message, logfile, date, user, currentDate, currentUser } = options;
  return repo.parseCommitFlags({
    message,
    logfile,
    date: date || (currentDate ? "now" : undefined),
    user,
    currentuser: currentUser && !user,
  });
}

/** The changesets that the arguments and `--rev` select, oldest first. */
export function selectedBy(
  { repo, args, options }: CommandCall<{ readonly rev: readonly string[] }>,
  fallback?: string,
) {
  const revsets = [...args, ...options.rev];
  if (revsets.length === 0 && fallback) revsets.push(fallback);
  return revsets.length === 0 ? [] : repo.revs(revsets).sort((left, right) => left.rev - right.rev);
}
