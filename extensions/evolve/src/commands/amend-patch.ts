// `hg amend --patch`: the working copy's parent is replaced by an edited export of it.
import {
  type Alterations,
  type Changeset,
  type CommandCall,
  type CommitOptions,
  isHgError,
  type NewFile,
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
    /^((?:# HG changeset patch\n(?:#.*\n)*?# Parent .*\n(?:# EXP-.*\n)*)?)([\s\S]*?)((?:(?<=^|\n)diff --git [\s\S]*)?)$/.exec(
      text,
    ) ?? [];
  const field = (name: string) => new RegExp(`^# ${name} (.*)$`, "m").exec(header)?.[1];
  const [user, date, branch, topic] = ["User", "Date", "Branch", "EXP-Topic"].map(field);
  // The user's encoding may not have shown all of what is stored.
  const stored = (typed: string | undefined, original: string) =>
    typed?.trim() && typed.trim() !== ui.toLocal(original).trim() ? ui.fromLocal(typed) : original;
  return {
    message: stored(message, old.message),
    user: stored(user, old.user),
    date: date ? ui.parseDate(date) : old.date,
    extra: {
      ...old.extra,
      branch: stored(branch, old.branch),
      ...(topic && { topic: stored(topic, old.extra.topic ?? "") }),
    },
    diff: toBytes(diff),
  };
}

type Files = Map<string, NewFile | null>;

/** What the changeset is to have for each file that it or the diff changes. Or else why the diff does not apply. */
function patchedFiles(repo: Repository, old: Changeset, diff: Uint8Array): Files | string {
  try {
    return repo.rewrite({ operation: "amend", dryRun: true }, (rewrite) => {
      rewrite.checkout(parentOf(repo, old));
      const failure = diff.length > 0 ? rewrite.patch(diff).failure : undefined;
      if (failure) return failure;
      const patched =
        rewrite.commit({ message: "patched", user: "amend", allowEmpty: true }) ?? rewrite.parent;
      return new Map(
        [...old.files, ...patched.files].map((path) => {
          const file = patched.file(path);
          const copySource = patched.files.includes(path) ? file?.copySource : undefined;
          return [path, file ? { contents: file.read(), flag: file.flag, copySource } : null];
        }),
      );
    });
  } catch (error) {
    if (!isHgError(error)) throw error;
    return error.message;
  }
}

function editUntilItApplies(repo: Repository, old: Changeset): Alterations {
  const { ui, patches } = repo;
  const base = parentOf(repo, old);
  let text = patches.header(old) + toText(patches.make({ from: base, to: old }));
  for (;;) {
    const typed = ui.edit(text, { action: "amend" });
    if (typed.trim() === "") throw refusal("empty patch file, amend aborted");
    if (typed === text) throw refusal("patch unchanged");
    const { diff, ...description } = parseExport(repo, old, typed);
    const files = patchedFiles(repo, old, diff);
    if (typeof files !== "string") return { ...description, files };
    ui.warn(`failed to apply edited patch: ${files}\n`);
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
    if (/^diff --git /m.test(old.message)) throw refusal("cannot use --patch: the message quotes a diff");
    const edited = editUntilItApplies(repo, old);
    repo.rewrite({ operation: "amend", atomic: true }, (rewrite) => {
      const amended = rewrite.replace(old, { ...edited, phase: options.secret ? "secret" : old.phase });
      const successors = [distinct(rewrite, amended, old, "amend")];
      rewrite.finish({ replacements: [{ old: [old], successors }], note });
    });
  });
}
