// The uncommitted changes that `amend --to` takes, and what becomes of them in the working copy.
import {
  type Changeset,
  type CommandCall,
  HgError,
  mergeLines,
  type NewFile,
  type OptionValues,
  type Repository,
} from "amalgam-hg";
import type { OPTIONS } from "./options.ts";

export type Call = CommandCall<OptionValues<typeof OPTIONS>>;

/** `null` stands for a removal. */
export type Files = Map<string, NewFile | null>;

export function chooseEdits({ repo, options, args }: Call): Files {
  const { workingCopy } = repo;
  const selection = { patterns: args, include: options.include, exclude: options.exclude };
  const status = workingCopy.status({ ...selection, unknown: true });
  const [unknown, missing] = options.addremove ? [status.unknown, status.deleted] : [[], []];
  if (args.length > 0 && !options.addremove && status.deleted.length > 0)
    throw new HgError("input", `${status.deleted[0]}: file not found!`);
  const contents = options.interactive
    ? repo.patches.chooseChanges(selection, { format: "git" })
    : new Map([
        ...[...status.modified, ...status.added, ...unknown].map(
          (path) => [path, workingCopy.read(path)] as const,
        ),
        ...[...status.removed, ...missing].map((path) => [path, null] as const),
      ]);
  const copies = workingCopy.copies();
  return new Map(
    [...contents].map(([path, bytes]) => [
      path,
      bytes ? { contents: bytes, flag: workingCopy.flag(path), copySource: copies.get(path) } : null,
    ]),
  );
}

/** Does what `--addremove` would have, once it is certain that the edits have been taken. */
export function trackEdits({ workingCopy }: Repository, edits: Files): void {
  const { removed, deleted } = workingCopy.status();
  workingCopy.add(removed.filter((path) => edits.get(path)));
  workingCopy.forget(deleted.filter((path) => edits.get(path) === null));
}

/** Takes the edits out of the files, after they have gone into a later changeset. Any others stay. */
export function withdrawEdits({ workingCopy }: Repository, edits: Files): void {
  const { parent, branch } = workingCopy;
  const files = new Map<string, NewFile | Changeset | null>();
  for (const [path, edit] of edits) {
    const [current, committed] = [workingCopy.read(path), parent.file(path)];
    if (!edit || !current) {
      if (!current && committed) files.set(path, parent);
    } else if (Buffer.compare(current, edit.contents) === 0) files.set(path, committed ? parent : null);
    else if (committed) {
      const sides = { base: edit.contents, local: current, other: committed.read() };
      const { text, hasConflicts } = mergeLines(sides, { base: "", local: "", other: "" });
      if (!hasConflicts) files.set(path, { contents: text, flag: committed.flag });
    }
  }
  const isWithdrawn = (path: string) => files.has(path) || edits.get(path) === null;
  const tracking = workingCopy.trackingChanges().filter(({ path }) => !isWithdrawn(path));
  workingCopy.prepareRestore({ parents: [parent], branch, tracking, files })();
}
