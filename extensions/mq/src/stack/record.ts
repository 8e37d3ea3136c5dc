// From the working copy into a patch, new or on top. The changeset, the patch file and the status change in one
// transaction, no working file is written, and the old changeset goes only afterwards, so a kill loses nothing.
import type { Changeset, CommitFlags, CommitOptions, FileSelection, Repository } from "amalgam-hg";
import { backUpAndTell, protectDiff } from "../queue/backups.ts";
import { diffOf, type FormatWish, keepsCopies, withoutOwnHash } from "../queue/diffs.ts";
import { checkNewName } from "../queue/names.ts";
import type { PatchFile } from "../queue/patch-file.ts";
import type { Queue } from "../queue/queue.ts";
import { abort, baseOf, type StatusEntry } from "../queue/status.ts";
import { addApplied } from "./apply.ts";
import {
  exactly,
  newPatchPhase,
  pathsIn,
  requireNoNestedEdits,
  requireOnTop,
  retiring,
} from "./working-copy.ts";

export type Details = Pick<CommitOptions, "message" | "user" | "date">;

export interface RecordOptions extends FileSelection, FormatWish {
  readonly details: Details;
  readonly editForm?: string;
  readonly interactive?: boolean;
}

interface RefreshOptions extends RecordOptions {
  /** Takes only the files that the patch has, and those that are named. */
  readonly short?: boolean;
  /** More to do in the same transaction. It hears whether the user has emptied the message. */
  alongside?(wasEmptied: boolean): void;
}

/** Unlike `hg commit`, mq lets `--user` and `--date` override `-U` and `-D`, which people put in `[defaults]`. */
export function detailsFrom(repo: Repository, flags: CommitFlags): Details {
  const { message, logfile, user, date } = flags;
  const [currentuser, currentdate] = [flags.currentuser && !user, flags.currentdate && !date];
  return repo.parseCommitFlags({ message, logfile, user, date, currentuser, currentdate });
}

const placeholderFor = (name: string) => `[mq]: ${name}`;

function messageOptions({ ui }: Repository, name: string, message: string, editForm: string | undefined) {
  const fallbackMessage = ui.fromLocal(placeholderFor(name));
  return { message: editForm ? message : message || fallbackMessage, editForm, fallbackMessage };
}

function describe(
  { ui }: Repository,
  file: PatchFile,
  name: string,
  created: Changeset,
  options: RecordOptions,
): void {
  const { message, user, date } = options.details;
  if (user) file.setUser(ui.toLocal(user));
  if (date) file.setDate(`${date.time} ${date.offset}`);
  const text = ui.toLocal(created.message);
  if (message || options.editForm) file.setMessage(text === placeholderFor(name) ? "" : text);
}

function requireRecordable(queue: Queue): void {
  if (queue.repo.workingCopy.secondParent) abort("cannot manage merge changesets");
  queue.repo.requireNoUnfinishedState();
  requireOnTop(queue);
  requireNoNestedEdits(queue.repo);
}

export function newPatch(queue: Queue, name: string, options: RecordOptions): void {
  const { repo } = queue;
  const { details, patterns, include, exclude, interactive } = options;
  checkNewName(queue, name);
  requireRecordable(queue);
  queue.transaction("qnew", () => {
    const created = repo.commit({
      ...details,
      ...messageOptions(repo, name, details.message, options.editForm),
      ...{ patterns, include, exclude, interactive, allNested: true },
      phase: newPatchPhase(repo),
      allowEmpty: true,
    });
    if (!created) return;
    queue.series.insertAfter(queue.top?.name, name);
    addApplied(queue, name, created);
    const file = queue.parse();
    file.setParent(baseOf(repo, created).id);
    describe(repo, file, name, created, options);
    queue.write(name, file.description, diffOf(repo, created, options));
  });
}

export function requireRefreshable(queue: Queue, top: StatusEntry): Changeset {
  requireRecordable(queue);
  const old = queue.changesetOf(top);
  if (old.children.length > 0) abort("cannot qrefresh a revision with children");
  if (old.phase === "public") abort("cannot qrefresh public revision", "see 'hg help phases' for details");
  return old;
}

/** What is to be committed, once the working copy has the patch's parent for its own. A missing file counts as removed. */
function selectFiles({ workingCopy }: Repository, old: Changeset, options: RefreshOptions): FileSelection {
  const { patterns = [], include = [], exclude = [], short } = options;
  const changed = (selection: FileSelection) => {
    const status = workingCopy.status(selection);
    return { paths: [...pathsIn(status), ...status.deleted], missing: status.deleted };
  };
  const { paths, missing } = changed({ patterns: short ? [] : patterns, include, exclude });
  const wanted = new Set(
    short ? [...old.files, ...(patterns.length > 0 ? changed({ patterns }).paths : [])] : paths,
  );
  workingCopy.forget(missing.filter((path) => wanted.has(path)));
  const isEverything = !short && patterns.length + include.length + exclude.length === 0;
  return isEverything ? {} : exactly(paths.filter((path) => wanted.has(path)));
}

/** So that the changeset is what pushing its patch would give. */
function forgetCopies({ workingCopy }: Repository): void {
  const { parent, branch } = workingCopy;
  const tracking = workingCopy.trackingChanges().map((file) => ({ ...file, copySource: undefined }));
  workingCopy.prepareRestore({ parents: [parent], branch, tracking, files: new Map() })();
}

/** The successor, if anything was chosen, and the changesets that were needed on the way. */
function commitAgain(repo: Repository, old: Changeset, description: CommitOptions, options: RefreshOptions) {
  const { workingCopy } = repo;
  if (!options.interactive) {
    workingCopy.moveParent(baseOf(repo, old));
    if (!keepsCopies(repo, options)) forgetCopies(repo);
    const selection = selectFiles(repo, old, options);
    return {
      created: repo.commit({ ...description, ...selection, allNested: true, allowEmpty: true }),
      temporary: [],
    };
  }
  const { patterns, include, exclude } = options;
  const { user, phase } = description;
  const chosen = repo.commit({
    message: "qrefresh",
    user,
    phase,
    patterns,
    include,
    exclude,
    interactive: true,
    allNested: true,
    fixedMessage: true,
  });
  if (!chosen) return { temporary: [] };
  const created = repo.rewrite({ operation: "qrefresh", inMemory: true }, (rewrite) =>
    rewrite.combine(old, chosen, description),
  );
  workingCopy.moveParent(created);
  return { created, temporary: [chosen] };
}

export function refresh(queue: Queue, top: StatusEntry, options: RefreshOptions): void {
  const { repo } = queue;
  const { ui } = repo;
  const { name } = top;
  const { details } = options;
  const old = requireRefreshable(queue, top);
  const file = queue.read(name) ?? queue.parse();
  const description = {
    ...messageOptions(repo, name, details.message || ui.fromLocal(file.message), options.editForm),
    user: details.user || (file.user ? ui.fromLocal(file.user) : old.user),
    date: details.date ?? (file.date ? ui.parseDate(file.date) : undefined),
    phase: old.phase,
  };
  const wish = { git: options.git, wasGit: options.wasGit || file.isGit };
  retiring(queue, "qrefresh", () => {
    const { created, temporary } = commitAgain(repo, old, description, { ...options, ...wish });
    if (!created) return {};
    queue.applied = queue.applied.slice(0, -1);
    addApplied(queue, name, created);
    file.setParent(baseOf(repo, created).id);
    describe(repo, file, name, created, options);
    // Elsewhere, emptying the message is how one gives up, so nobody expects it to be gone.
    const wasEmptied = options.editForm !== undefined && created.message === description.fallbackMessage;
    if (wasEmptied && queue.read(name)?.message) backUpAndTell(queue, name);
    else protectDiff(queue, name, [old, created]);
    queue.write(name, file.description, withoutOwnHash(diffOf(repo, created, wish)));
    options.alongside?.(wasEmptied);
    return { replacements: [{ old: [old, ...temporary], successors: [created] }], temporary };
  });
}
