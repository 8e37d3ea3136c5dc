import { byteLength } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { type Matcher, matchExactly } from "@amalgam/match/matcher";
import { messageFromOptions } from "@amalgam/repo/commit/message";
import { prepareCommitReport } from "@amalgam/repo/commit/report";
import { commitWorkingCopy } from "@amalgam/repo/commit/working-copy";
import { authorshipFromOptions, defaultDate } from "@amalgam/repo/history/authorship";
import type { Changeset } from "@amalgam/repo/history/changeset";
import type { MessageDraft } from "@amalgam/repo/interactive/selector";
import { requireRewritable } from "@amalgam/repo/rewrite/rewritable";
import { DRAFT, PUBLIC, SECRET } from "@amalgam/repo/storage/phase";
import { pathDisplay } from "@amalgam/repo/working-copy/patterns";
import { type BuiltinCall, defineBuiltin } from "../definition/define.ts";
import { refuseTogether } from "../definition/option-checks.ts";
import {
  authorshipOptions,
  currentAuthorshipOptions,
  messageOptions,
  patternOptions,
  subrepositoryOptions,
} from "../definition/option-groups.ts";
import { addAndRemoveAcross } from "../nested/tracking.ts";
import { choosesFiles, selectFiles } from "./selection.ts";

export const commitOptions = {
  addremove: { short: "A", type: "boolean", help: "first track unknown files and drop missing ones" },
  closeBranch: { type: "boolean", help: "mark this head of the branch as closed" },
  amend: { type: "boolean", help: "replace the working copy's parent instead of adding to it" },
  secret: { short: "s", type: "boolean", help: "put the changeset in the secret phase" },
  draft: { type: "boolean", help: "put the changeset in the draft phase" },
  edit: { short: "e", type: "boolean", help: "edit the message even if one is given" },
  forceCloseBranch: {
    type: "boolean",
    advanced: true,
    help: "close the branch even from a changeset that is not a head",
  },
  interactive: { short: "i", type: "boolean", help: "choose the changes hunk by hunk" },
  ...patternOptions,
  ...messageOptions,
  ...authorshipOptions,
  currentdate: { ...currentAuthorshipOptions.currentdate, advanced: true },
  currentuser: { ...currentAuthorshipOptions.currentuser, advanced: true },
  note: {
    type: "string",
    valueName: "TEXT",
    advanced: true,
    help: "with --amend, a remark for the obsolescence marker",
  },
  keep: { type: "boolean", advanced: true, help: "with --amend, keep the old changeset and its descendants" },
  ...subrepositoryOptions,
} as const;

type CommitCall = BuiltinCall<typeof commitOptions>;

function checkClosing({ repo, ui, options }: CommitCall): void {
  const { branch, parent1 } = repo.workingCopy;
  const heads = repo.branches.heads(branch, { closed: parent1.closesBranch });
  if (parent1.closesBranch && !repo.workingCopy.isDirty({ merge: false, branch: false })) {
    throw new HgError("input", "current revision is already a branch closing head");
  }
  if (heads.length === 0)
    throw new HgError("input", `branch "${ui.encoding.toLocal(branch)}" has no heads to close`);
  if (branch === parent1.branch && !heads.includes(parent1.rev) && !options.forceCloseBranch) {
    throw new HgError("input", "can only close branch heads", {
      hint: "use --force-close-branch to close branch from a non-head changeset",
    });
  }
  if (options.amend && parent1.parent1.branch !== branch && parent1.parent2.branch !== branch) {
    throw new HgError("input", "can only close branch heads");
  }
}

function checkAmendOptions({ note, keep, amend }: CommitCall["options"]): void {
  if (!amend && (note || keep)) throw new HgError("input", `--${keep ? "keep" : "note"} requires --amend`);
  if (!note) return;
  if (byteLength(note) > 255) throw new HgError("input", "cannot store a note of more than 255 bytes");
  if (note.includes("\n")) throw new HgError("input", "note cannot contain a newline");
}

function checkAmending({ repo, session, options }: CommitCall): void {
  const { parent1, isMerge } = repo.workingCopy;
  // Keeping the original leaves no orphans. The other reasons to refuse still hold.
  if (!options.keep || isMerge || parent1.phase === PUBLIC) requireRewritable(repo, [parent1.rev], "amend");
  // An operation that is under way could not go on if a changeset that it knows were stripped.
  if (!repo.obsolescence.isEnabled("createmarkers")) session.unfinished.check();
}

/** With `--addremove`, a commit that fails leaves the files tracked as they were. */
function afterAddRemove<Result>(call: CommitCall, matcher: Matcher, commit: () => Result): Result {
  const { repo } = call;
  if (!call.options.addremove) return commit();
  return repo.workingCopy.restoringOnFailure(() => {
    if (
      !addAndRemoveAcross(call.session, matcher, {
        subrepos: call.options.subrepos,
        display: pathDisplay(repo, choosesFiles(call)),
      })
    ) {
      throw new HgError("abort", "failed to mark all new/missing files as added/removed");
    }
    return commit();
  });
}

async function writeCommit(
  call: CommitCall,
  matcher: Matcher,
  closes: boolean,
  message: string | undefined,
): Promise<Changeset | undefined> {
  const { repo, ui, config, options } = call;
  const common = {
    ...authorshipFromOptions(repo, options),
    message: message ?? messageFromOptions(ui, options),
    matcher,
    extra: closes ? { close: "1" } : undefined,
    phase: options.secret ? SECRET : options.draft ? DRAFT : undefined,
  };
  if (options.amend) {
    const { amendWorkingCopy } = await import("@amalgam/repo/rewrite/amend");
    const refreshesDate = options.currentdate === undefined && config.boolean("rewrite", "update-timestamp");
    const refreshedDate = refreshesDate ? defaultDate(repo) : undefined;
    const note = ui.encoding.fromLocal(options.note ?? "");
    return afterAddRemove(call, matcher, () =>
      amendWorkingCopy(repo, { ...common, edit: options.edit, refreshedDate, note, keep: options.keep }),
    );
  }
  const editing = {
    form: `commit.normal.${repo.workingCopy.isMerge ? "merge" : "normal"}`,
    always: options.edit,
  };
  return afterAddRemove(call, matcher, () => commitWorkingCopy(repo, { ...common, editing }));
}

/** @param message Stands in for that of the options. */
async function commitFiles(call: CommitCall, matcher: Matcher, message?: string): Promise<number> {
  const { repo, ui, config, options, session } = call;
  const closes = Boolean(options.closeBranch || options.forceCloseBranch);
  if (closes) checkClosing(call);
  if (options.amend) checkAmending(call);
  const report = prepareCommitReport(repo);
  const changeset = await writeCommit(call, matcher, closes, message);
  if (!changeset) {
    const missing = options.amend ? 0 : repo.workingCopy.status({ matcher }).deleted.length;
    ui.status(
      missing > 0 ? `nothing changed (${missing} missing files, see 'hg status')\n` : "nothing changed\n",
    );
    return 1;
  }
  report(changeset, { amended: options.amend });
  if (!ui.quiet && config.boolean("commands", "commit.post-status"))
    await session.runCommand(["status", "-mardu"]);
  return 0;
}

export function runCommit(call: CommitCall): Promise<number> {
  const { repo, options, session } = call;
  refuseTogether(options, "subrepos", ["amend"]);
  refuseTogether(options, "draft", ["secret"]);
  checkAmendOptions(options);
  return repo.withLocks(async () => {
    session.unfinished.check(({ allowCommit }) => allowCommit);
    const matcher = selectFiles(repo.workingCopy, call);
    const recursing: Record<string, string> = options.subrepos ? { "ui.commitsubrepos": "true" } : {};
    if (!options.interactive) return repo.config.withOverrides(recursing, () => commitFiles(call, matcher));
    const { withChosenChanges } = await import("@amalgam/repo/interactive/record");
    const given = messageFromOptions(repo.ui, options);
    const messageDraft: MessageDraft = {
      initial: given || (options.amend ? repo.workingCopy.parent1.message : ""),
    };
    const commitChosen = (paths: string[]) => {
      const asChosen = { ...call, options: { ...options, addremove: false } };
      return commitFiles(asChosen, matchExactly(paths), messageDraft.typed ?? given);
    };
    const choose = () => withChosenChanges(repo, matcher, { ...options, messageDraft }, commitChosen);
    return (await afterAddRemove(call, matcher, choose)) ?? 1;
  });
}

export default defineBuiltin({
  summary: "record the working copy's changes as a new changeset",
  description: `Commits the changes to the named files, or all that 'hg status' shows. A merge can only be committed
whole. Without a message, your editor is opened; the message is kept in .hg/last-message.txt in case the
commit fails.

--amend folds the changes into the working copy's parent, and keeps its message, user and date unless new ones
are given. The old changeset is saved in .hg/strip-backup. Public changesets and those with children cannot be
amended.

Exits with 1 if there was nothing to commit.`,
  usage: "[OPTION]... [FILE]...",
  options: commitOptions,
  inferRepository: true,
  run: runCommit,
});
