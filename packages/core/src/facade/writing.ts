// The public ways to make a changeset outside a rewrite.
import { asBuffer } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { ancestorsOf } from "@amalgam/match/paths";
import { defaultDate, defaultUser } from "@amalgam/repo/commit/authorship";
import { withCommitMessage } from "@amalgam/repo/commit/message";
import { PendingCommit } from "@amalgam/repo/commit/pending";
import { commitWorkingCopy } from "@amalgam/repo/commit/working-copy";
import { announceCommit, type FileChange, writeChangeset } from "@amalgam/repo/commit/write";
import { PHASE_BY_NAME } from "@amalgam/repo/phases";
import type { LocalRepository } from "@amalgam/repo/repository";
import { editingFor } from "@amalgam/repo/rewrite/types";
import type { Changeset, Phase } from "../api/changeset.ts";
import type { CommitOptions, NewChangeset, NewFile } from "../api/commit.ts";
import type { FileSelection } from "../api/working-copy.ts";
import { publicChangeset, revsOf, storedChangeset } from "./changeset.ts";
import { descriptionOf } from "./rewrite.ts";
import { matcherOf } from "./working-copy.ts";

export function commit(repo: LocalRepository, options: CommitOptions & FileSelection): Changeset | undefined {
  const description = descriptionOf(options);
  const created = commitWorkingCopy(repo, {
    ...description,
    allowEmpty: options.allowEmpty,
    editing: editingFor(description),
    matcher: matcherOf(repo, options),
  });
  return created && publicChangeset(created);
}

export function setPhase(repo: LocalRepository, changesets: readonly Changeset[], name: Phase): void {
  repo.transaction("phase", (transaction) => {
    const revs = revsOf(repo, changesets);
    repo.phases.advance(transaction, PHASE_BY_NAME[name], revs);
    repo.phases.retract(transaction, PHASE_BY_NAME[name], revs);
  });
}

function fileChange(file: NewFile | null): FileChange | undefined {
  if (!file) return undefined;
  return {
    read: () => Buffer.from(asBuffer(file.contents)),
    flag: file.flag ?? "",
    copySource: file.copySource,
  };
}

/** No working copy stands between a program and the store, so what a disk would refuse is refused here. */
function checkPaths(pending: PendingCommit): void {
  const { added } = pending.changes;
  const isBadPart = (part: string) => /^(|\.|\.\.|\.hg\.?)$|[\0\r\n]/i.test(part);
  const illegal = added.find((path) => path.split("/").some(isBadPart));
  if (illegal !== undefined) throw new HgError("input", `path contains illegal component: ${illegal}`);
  const clashing = added.find(
    (path) => pending.manifest.hasDirectory(path) || ancestorsOf(path).some((above) => pending.has(above)),
  );
  if (clashing !== undefined)
    throw new HgError("input", `'${clashing}' would be both a file and a directory`);
}

export function createChangeset(repo: LocalRepository, options: NewChangeset): Changeset {
  if (options.parents.length > 2) throw new HgError("input", "a changeset has at most two parents");
  const description = descriptionOf(options);
  const parents = options.parents.map((parent) => storedChangeset(repo, parent));
  const planned = {
    ...description,
    parents,
    files: new Map([...options.files].map(([path, file]) => [path, fileChange(file)])),
    user: description.user ?? defaultUser(repo),
    date: description.date ?? defaultDate(repo),
    extra: { branch: parents[0]?.branch ?? "default", ...description.extra },
  };
  checkPaths(new PendingCommit(repo, planned));
  return repo.withLocks(() => {
    const editing = editingFor(description);
    const write = (changeset: Parameters<typeof writeChangeset>[1]) => writeChangeset(repo, changeset);
    const created = editing ? withCommitMessage(repo, planned, editing, write) : write(planned);
    announceCommit(repo, created);
    return publicChangeset(created);
  });
}
