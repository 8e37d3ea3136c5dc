// Commits only the changes that the user picks.

import { sortedText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { processId } from "@amalgam/base/platform/machine";
import type { Matcher } from "@amalgam/match/matcher";
import type { WhitespaceOptions } from "@amalgam/text/whitespace";
import { checkNamedFiles } from "../commit/working-copy.ts";
import { nestedEntries, nestingOf } from "../history/nested-entries.ts";
import { changedFiles } from "../history/status.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import { runInScope } from "../storage/scope.ts";
import { recheckFiles } from "../working-copy/reformat.ts";
import type { WorkingCopy } from "../working-copy/working-copy.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { applyChosen, chooseChanges, interactiveDiffOptions } from "./choose.ts";
import type { MessageDraft } from "./selector.ts";

/** Holds the whole files while the working copy has only parts of them, in case the process dies. */
const BACKUP_FOLDER = "record-backups";

/** Says where the files are that a killed process had set aside. The working copy's lock must be held. */
export function warnOfSetAsideFiles({ metadata, ui }: RepositoryStorage): void {
  // A commit that ran to its end may leave a `.changed` file, and has said so.
  if (metadata.list(BACKUP_FOLDER).every((name) => name.endsWith(".changed"))) return;
  ui.warn(
    `an interrupted interactive commit left whole copies of its files in ${metadata.pathOf(BACKUP_FOLDER)}\n`,
  );
  ui.warn("(they have the changes that you did not choose: move them back, or delete them)\n");
}

export interface RecordOptions extends WhitespaceOptions {
  /** Without one, the configured user is required before any question is asked. */
  readonly user?: string;
  /** Set by an operation that is itself unfinished, such as an unshelve. */
  readonly allowUnfinished?: boolean;
  /** Offers plain diffs, without copies and flags. */
  readonly contentsOnly?: boolean;
  /** Lets the user of the full-screen selector edit the message. */
  readonly messageDraft?: MessageDraft;
}

export interface RecordedChanges {
  /** Every path to commit, with the sources of renames. Sorted. */
  readonly paths: string[];
  /** The stored contents of the files of which only some changes were taken. */
  readonly partial: Map<string, Buffer>;
}

/** Asks which of the working copy's changes to take. Changes nothing. */
export function chooseChangesToRecord(
  repo: WorkingRepository,
  matcher: Matcher,
  options: RecordOptions = {},
): RecordedChanges {
  const { workingCopy } = repo;
  const strict = matcher.withBadPathHandler((path, reason) => {
    throw new HgError("input", `${path}: ${reason}`);
  });
  const status = workingCopy.status({ matcher: strict });
  checkNamedFiles(workingCopy, strict, status);
  const offer = { before: workingCopy.parent1, after: workingCopy, paths: changedFiles(status), matcher };
  const paths: string[] = [];
  const partial = new Map<string, Buffer>();
  const chosen = chooseChanges(
    { ...offer, operation: "record", message: options.messageDraft },
    { ...interactiveDiffOptions(repo, "commit", options), git: !options.contentsOnly },
  );
  if (chosen.some(({ diff }) => diff.after)) repo.ui.note("resolving manifests\n");
  for (const { diff, hunks } of chosen) {
    paths.push(diff.path);
    if (diff.origin === "rename" && diff.before) paths.push(diff.before.path);
    if (diff.binary || !diff.after) continue;
    const contents = applyChosen(repo, diff.path, diff.before, hunks);
    if (!contents.equals(diff.after.contents)) partial.set(diff.path, contents);
  }
  return { paths: sortedText(paths), partial };
}

/** Saves a file that is about to be given `contents`, and gives the function that brings it back. */
function setAside(workingCopy: WorkingCopy, path: string, contents: Buffer): () => void {
  const { files, repo } = workingCopy;
  const original = files.read(path);
  const flag = workingCopy.flag(path);
  const name = path.replace(/[^\w.-]/g, "_").slice(-200);
  const backup = `${BACKUP_FOLDER}/${name}.${processId()}-${files.version}`;
  repo.metadata.write(backup, original);
  return () => {
    if (
      files.isFileOrLink(path) &&
      !workingCopy.read(path).equals(contents) &&
      !files.read(path).equals(original)
    ) {
      repo.metadata.write(`${backup}.changed`, files.read(path));
      repo.ui.warn(`${path} changed meanwhile: that version is in ${repo.metadata.pathOf(backup)}.changed\n`);
    }
    files.write(path, original, flag);
    recheckFiles(workingCopy, [path]);
    repo.metadata.remove(backup);
  };
}

function withPartialFiles<Result>(
  workingCopy: WorkingCopy,
  partial: RecordedChanges["partial"],
  body: () => Result,
): Result {
  const { metadata } = workingCopy.repo;
  const restorers: (() => void)[] = [];
  const restore = () => {
    for (const restorer of restorers) restorer();
    if (metadata.list(BACKUP_FOLDER).length === 0) metadata.removeTree(BACKUP_FOLDER);
  };
  return runInScope({ succeeded: restore, failed: restore }, () => {
    for (const [path, contents] of partial) {
      restorers.push(setAside(workingCopy, path, contents));
      workingCopy.write(path, contents, workingCopy.flag(path));
      recheckFiles(workingCopy, [path]);
    }
    return body();
  });
}

/**
 * Asks which changes to take, and calls `commit` with their paths while those files hold only what was taken,
 * so that hooks see what is committed. The rest is put back afterwards. If nothing was taken, says so and
 * gives undefined.
 */
export function withChosenChanges<Result>(
  repo: WorkingRepository,
  matcher: Matcher,
  options: RecordOptions,
  commit: (paths: string[]) => Result,
): Result | undefined {
  const { ui, workingCopy } = repo;
  if (!ui.interactive) throw new HgError("input", "running non-interactively");
  if (!options.user) ui.username();
  return repo.withWorkingCopyLock(() => {
    if (!options.allowUnfinished) repo.services.checkUnfinished({ commit: true });
    if (workingCopy.isMerge)
      throw new HgError("input", 'cannot partially commit a merge (use "hg commit" instead)');
    const edited = nestedEntries(workingCopy).find(
      (entry) => matcher.matches(entry.path) && nestingOf(workingCopy)?.checkout(entry).hasEdits(),
    );
    if (edited) throw new HgError("abort", `uncommitted changes in subrepository "${edited.path}"`);
    warnOfSetAsideFiles(repo);
    const { paths, partial } = chooseChangesToRecord(repo, matcher, options);
    if (paths.length > 0) return withPartialFiles(workingCopy, partial, () => commit(paths));
    ui.status("no changes to record\n");
    return undefined;
  });
}
