// `hg amend --patch`: the working copy's parent is replaced by an edited export of it.
import {
  type Changeset,
  type CommandCall,
  type CommitOptions,
  isHgError,
  type Repository,
  toBytes,
  toText,
} from "amalgam-hg";
import { noteOf, refusal } from "../shared/options.ts";
import { distinct, parentOf } from "../shared/versions.ts";

interface Edited extends Pick<CommitOptions, "message" | "user" | "date" | "extra"> {
  readonly diff: Uint8Array;
}

function parseExport({ ui }: Repository, old: Changeset, text: string): Edited {
  const [, header, message, diff] =
    /^((?:# HG changeset patch\n(?:#.*\n)*?# Parent .*\n)?)([\s\S]*?)((?:(?<=^|\n)diff --git [\s\S]*)?)$/.exec(
      text,
    ) ?? [];
  const field = (name: string) => new RegExp(`^# ${name} (.*)$`, "m").exec(header)?.[1];
  const [user, date, branch] = ["User", "Date", "Branch"].map(field);
  return {
    message: message.trim() ? ui.fromLocal(message) : old.message,
    user: user ? ui.fromLocal(user) : old.user,
    date: date ? ui.parseDate(date) : old.date,
    extra: { ...old.extra, ...(branch && { branch: ui.fromLocal(branch) }) },
    diff: toBytes(diff),
  };
}

/** Why the diff does not apply, if it does not. */
function failureOf(repo: Repository, base: Changeset, { diff }: Edited): string | undefined {
  try {
    return repo.rewrite({ operation: "amend", dryRun: true }, (rewrite) => {
      rewrite.checkout(base);
      return diff.length > 0 ? rewrite.patch(diff).failure : undefined;
    });
  } catch (error) {
    if (!isHgError(error)) throw error;
    return error.message;
  }
}

function editUntilItApplies(repo: Repository, old: Changeset): Edited {
  const { ui, patches } = repo;
  const base = parentOf(repo, old);
  let text = patches.header(old) + toText(patches.make({ from: base, to: old }));
  for (;;) {
    const typed = ui.edit(text, { action: "amend" });
    if (typed.trim() === "") throw refusal("empty patch file, amend aborted");
    if (typed === text) throw refusal("patch unchanged");
    const edited = parseExport(repo, old, typed);
    const failure = failureOf(repo, base, edited);
    if (!failure) return edited;
    ui.warn(`failed to apply edited patch: ${failure}\n`);
    if (ui.choose("try to fix the patch (yn)?", ["y", "n"], ui.interactive ? "y" : "n") === "n")
      throw refusal("Could not apply amended patch");
    text = typed;
  }
}

export function amendByPatch(
  call: CommandCall<Readonly<Record<string, unknown>> & { readonly note?: string }>,
): void {
  const { repo, options, args } = call;
  const isGiven = (value: unknown) => (Array.isArray(value) ? value.length > 0 : Boolean(value));
  const other = Object.keys(options).find(
    (name) => !["patch", "note", "secret"].includes(name) && isGiven(options[name]),
  );
  if (other || args.length > 0)
    throw refusal("--patch takes no files, and no options but --note and --secret");
  const note = noteOf(call);
  repo.withLock(() => {
    const old = repo.workingCopy.parent;
    repo.requireNoUnfinishedState();
    repo.requireRewritable([old], "amend");
    repo.workingCopy.requireClean();
    if (old.parents.length > 1) throw refusal("cannot amend a merge with --patch");
    const { diff, ...description } = editUntilItApplies(repo, old);
    const { active } = repo.bookmarks;
    repo.bookmarks.activate(undefined);
    try {
      repo.rewrite({ operation: "amend" }, (rewrite) => {
        rewrite.checkout(parentOf(repo, old));
        if (diff.length > 0) rewrite.patch(diff);
        const amended = rewrite.commit({
          ...description,
          phase: options.secret ? "secret" : old.phase,
          allowEmpty: true,
        });
        const successors = [distinct(rewrite, amended ?? old, old, "amend")];
        rewrite.finish({ replacements: [{ old: [old], successors }], note });
      });
    } finally {
      repo.bookmarks.activate(active);
    }
  });
}
