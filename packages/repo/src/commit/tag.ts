import { EMPTY_BYTES, toBytes } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID } from "@amalgam/base/node-id";
import { matchExactly } from "@amalgam/match/matcher";
import type { NamedHistory } from "../names/named-history.ts";
import { TAGS_FILE } from "../names/tags/global.ts";
import { borrow } from "../working-copy/partial.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { type CommitOptions, commitWorkingCopy } from "./working-copy.ts";

/** A tags file with lines added. A tag that had a value repeats it first, which ranks the change in merges. */
function withTags(
  repo: NamedHistory,
  before: Buffer,
  names: readonly string[],
  id: NodeId,
  spell: (name: string) => string,
): Buffer {
  const lines = names.flatMap((name) => {
    const ids = repo.tags.recorded(name) ? [repo.tags.get(name) ?? NULL_ID, id] : [id];
    return ids.map((each) => `${each} ${spell(name)}\n`);
  });
  const lacksLineEnd = before.length > 0 && before.at(-1) !== 0x0a;
  return Buffer.concat([before, toBytes((lacksLineEnd ? "\n" : "") + lines.join(""))]);
}

function withTagEvents(
  repo: NamedHistory,
  names: readonly string[],
  id: NodeId,
  isLocal: boolean,
  write: () => void,
): void {
  const { ui, hooks } = repo;
  const argumentsOf = (name: string) => ({
    node: id,
    tag: ui.encoding.toLocal(name),
    local: Number(isLocal),
  });
  for (const name of names) {
    hooks.ask("pretag", argumentsOf(name));
    if (repo.branches.has(name))
      ui.warn(`warning: tag ${ui.encoding.toLocal(name)} conflicts with existing branch name\n`);
  }
  write();
  repo.tags.invalidate();
  repo.visibility.invalidate();
  for (const name of names) hooks.notify("tag", argumentsOf(name));
}

/** Points local tags at a changeset, or removes them with the null id. */
export function setLocalTags(repo: NamedHistory, names: readonly string[], id: NodeId): void {
  repo.withWorkingCopyLock(() =>
    withTagEvents(repo, names, id, true, () => {
      const before = repo.metadata.readIfExists("localtags") ?? EMPTY_BYTES;
      repo.metadata.write(
        "localtags",
        withTags(repo, before, names, id, (name) => repo.ui.encoding.toLocal(name)),
      );
    }),
  );
}

/** Commits a change to `.hgtags` that points tags at a changeset, or removes them with the null id. */
export function commitTags(
  repo: WorkingRepository,
  names: readonly string[],
  id: NodeId,
  options: Omit<CommitOptions, "matcher">,
): void {
  repo.withLocks(() => {
    const { workingCopy } = repo;
    const matcher = matchExactly([TAGS_FILE]);
    const status = workingCopy.status({
      matcher: matcher.withBadPathHandler(() => {}),
      unknown: true,
      ignored: true,
    });
    if (Object.values(status).some((paths) => paths.length > 0)) {
      throw new HgError("abort", "working copy of .hgtags is changed", {
        hint: "please commit .hgtags manually",
      });
    }
    borrow(workingCopy, [TAGS_FILE]);
    withTagEvents(repo, names, id, false, () => {
      const before = workingCopy.has(TAGS_FILE) ? workingCopy.read(TAGS_FILE) : EMPTY_BYTES;
      workingCopy.write(
        TAGS_FILE,
        withTags(repo, before, names, id, (name) => name),
        workingCopy.flag(TAGS_FILE),
      );
      if (!workingCopy.has(TAGS_FILE)) workingCopy.dirstate.setState(TAGS_FILE, { tracked: true });
      commitWorkingCopy(repo, { ...options, matcher });
    });
  });
}
