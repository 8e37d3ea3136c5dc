// Commit messages. Inside the program they are in stored form; the user edits and keeps them in the local one.

import { toBytes } from "@amalgam/base/bytes";
import { HgError, isHgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import { readFile } from "@amalgam/base/platform/files";
import { relative, resolve } from "@amalgam/base/platform/paths";
import { splitLines, trim } from "@amalgam/base/strings";
import { isSystemError, reasonOf } from "@amalgam/base/system-errors";
import type { Ui } from "@amalgam/base/ui";
import { decodeUserFile } from "@amalgam/base/user-files";
import type { Changeset } from "../history/changeset.ts";
import type { NewChangeset } from "../history/new-changeset.ts";
import { subbranchPolicy } from "../history/subbranches.ts";
import { isActiveOnParent } from "../names/bookmark-moves.ts";
import type { NamedHistory } from "../names/named-history.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import { currentFolder } from "../working-copy/patterns.ts";
import { restoreUnshown } from "./narrow-encoding.ts";
import { PendingCommit } from "./pending.ts";

const LAST_MESSAGE = "last-message.txt";
const CUT_LINE = /^HG: -{24} >8 -{24}$/m;

export interface MessageEditing {
  /** Picks the `[committemplate]` and is the editor's `HGEDITFORM`, such as `commit.normal.merge`. */
  readonly form: string;
  /** Opens the editor even if there is a message already. */
  readonly always?: boolean;
  /** Replaces the line that says how to give up. */
  readonly instruction?: string;
  /** The message is that of an amend, which is used again in another way. */
  readonly amends?: boolean;
  /** Has the last word on the edited message, before it is checked for being empty. */
  readonly finish?: (message: string) => string;
}

/** The message that `--message` or `--logfile` gives, in stored form. Empty if there is neither. */
export function messageFromOptions(
  ui: Ui,
  options: { readonly message?: string; readonly logfile?: string },
): string {
  const { message, logfile } = options;
  if (message && logfile) throw new HgError("input", "cannot specify both --message and --logfile");
  if (!logfile) return ui.encoding.fromLocal(message ?? "");
  try {
    const text = decodeUserFile(
      logfile === "-" ? ui.readInput() : readFile(resolve(ui.cwd, logfile)),
      logfile,
    );
    return ui.encoding.fromLocal(logfile === "-" ? text : splitLines(text).join("\n"));
  } catch (error) {
    if (!isSystemError(error)) throw error;
    throw new HgError("abort", `can't read commit message '${logfile}': ${reasonOf(error)}`);
  }
}

function defaultText(commit: PendingCommit, instruction: string): string {
  const { repo, changes } = commit;
  const local = (text: string) => repo.ui.encoding.toLocal(text);
  const files = [
    ...changes.added.map((path) => `added ${path}`),
    ...changes.modified.map((path) => `changed ${path}`),
    ...changes.removed.map((path) => `removed ${path}`),
  ];
  const subbranch = subbranchPolicy(repo)?.extra ?? "";
  const notes = [
    "Enter commit message.  Lines beginning with 'HG:' are removed.",
    instruction,
    "--",
    `user: ${local(commit.user)}`,
    ...(commit.parents.length > 1 ? ["branch merge"] : []),
    ...(commit.extra[subbranch] ? [`${subbranch} '${local(commit.extra[subbranch])}'`] : []),
    `branch '${local(commit.branch)}'`,
    ...(isActiveOnParent(repo) ? [`bookmark '${local(repo.bookmarks.active ?? "")}'`] : []),
    ...(commit.planned.changedNested ?? []).map((path) => `subrepo ${path}`),
    ...(files.length > 0 ? files : ["no files changed"]),
  ];
  const commented = notes.flatMap((note) => note.split("\n")).filter((line) => line !== "");
  const start = commit.message === "" ? "" : `${local(commit.message)}\n`;
  return `${start}\n\n${commented.map((line) => `HG: ${line}\n`).join("")}`;
}

/** The most specific `[committemplate]` item for a form. */
function templateName(repo: RepositoryStorage, form: string): string | undefined {
  const parts = ["changeset", ...form.split(".").filter((part) => part !== "")];
  const names = parts.map((_, index) => parts.slice(0, parts.length - index).join("."));
  return names.find((name) => repo.config.string("committemplate", name));
}

function renderTemplate(commit: PendingCommit, name: string, instruction: string): string {
  const { config, services } = commit.repo;
  const unquoted = (text: string) => /^(["'])(.*)\1$/s.exec(text)?.[2] ?? text;
  // The section's other items are templates that this one can use by name.
  const templates = config.items("committemplate").map(([key, value]) => [`templates.${key}`, value]);
  return config.withOverrides(Object.fromEntries(templates), () =>
    services.render(unquoted(config.string("committemplate", name, "")), commit, { extramsg: instruction }),
  );
}

/** What has become of a typed message. */
interface Whereabouts {
  /** The user has been told where it is, or has taken it back by leaving it empty. */
  isSettled: boolean;
  committedAs?: NodeId;
}

/** The changeset's message after the user has edited it, if they have to. */
function editCommitMessage(
  repo: NamedHistory,
  planned: NewChangeset,
  editing: MessageEditing,
  whereabouts: Whereabouts,
): string {
  if (planned.message !== "" && !editing.always) return planned.message;
  const { ui, config } = repo;
  const { form, instruction = "Leave message empty to abort commit." } = editing;
  const commit = new PendingCommit(repo, planned);
  const template = templateName(repo, form);
  const offered = template ? renderTemplate(commit, template, instruction) : defaultText(commit, instruction);
  const { transplant_source: transplanted, source, rebase_source: rebased } = planned.extra;
  const edited = ui.edit(offered, {
    action: "commit",
    isSafe: () =>
      whereabouts.isSettled || (whereabouts.committedAs !== undefined && repo.has(whereabouts.committedAs)),
    user: ui.encoding.toLocal(planned.user),
    cwd: repo.root,
    folder: config.boolean("experimental", "editortmpinhg") ? repo.metadata.path : undefined,
    env: {
      HGEDITFORM: form || undefined,
      HGREVISION: transplanted === undefined ? (source ?? rebased) : toBytes(transplanted).toString("hex"),
      HG_PENDING: repo.writePending() ? repo.root : undefined,
    },
  });
  const kept = edited.split(CUT_LINE)[0].replace(/(?<![^\n])HG:[^\n]*\n?/g, "");
  const typed = restoreUnshown(ui.encoding, planned.message, ui.encoding.fromLocal(kept));
  const message = (editing.finish ?? String)(typed);
  whereabouts.isSettled = trim(typed) === "";
  if (trim(message) === "") throw new HgError("input", "empty commit message");
  if (template && !editing.always && edited === offered)
    throw new HgError("input", "commit message unchanged");
  return message;
}

/** Keeps a message in `.hg/last-message.txt`, and gives that path as the user would type it. */
export function saveLastMessage(repo: RepositoryStorage, message: string): string {
  // Renaming over a file makes ext4 start writing it to the disk, which takes a tenth of a small commit's time.
  repo.metadata.remove(LAST_MESSAGE);
  repo.metadata.write(LAST_MESSAGE, repo.ui.encoding.toLocal(message));
  return relative(currentFolder(repo), repo.metadata.pathOf(LAST_MESSAGE));
}

/**
 * Lets the user edit the message if `editing` asks for that, saves it, and hands the changeset to `commit`.
 * If that fails, the user is told where an edited message was kept.
 */
export function withCommitMessage<Result extends Changeset | undefined>(
  repo: NamedHistory,
  planned: NewChangeset,
  editing: MessageEditing | undefined,
  commit: (changeset: NewChangeset) => Result,
): Result {
  const whereabouts: Whereabouts = { isSettled: false };
  const message = editing ? editCommitMessage(repo, planned, editing, whereabouts) : planned.message;
  const savedIn = saveLastMessage(repo, message);
  try {
    const created = commit({ ...planned, message });
    whereabouts.committedAs = created?.id;
    return created;
  } catch (error) {
    whereabouts.isSettled ||= message !== planned.message;
    // Mercurial says nothing after an amend, and whoever turns `ui.interactive` off is a script that expects that.
    const isScripted = editing?.amends && repo.config.optionalBoolean("ui", "interactive") === false;
    if (message !== planned.message && !(isScripted && isHgError(error, "hook"))) {
      const command = editing?.amends ? "commit --amend" : "commit";
      repo.ui.write(`note: commit message saved in ${savedIn}\n`);
      repo.ui.write(`note: use 'hg ${command} --logfile ${savedIn} --edit' to reuse it\n`);
    }
    throw error;
  }
}
