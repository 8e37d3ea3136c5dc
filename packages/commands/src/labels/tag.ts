import { HgError } from "@amalgam/base/errors";
import { NULL_ID, NULL_REV, WORKING_REV } from "@amalgam/base/node-id";
import { trim } from "@amalgam/base/strings";
import { commitTags, setLocalTags } from "@amalgam/repo/commit/tag";
import { authorshipFromOptions } from "@amalgam/repo/history/authorship";
import { checkNewName } from "@amalgam/repo/names/lookup";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { defineBuiltin } from "../definition/define.ts";
import { authorshipOptions, messageOptions } from "../definition/option-groups.ts";

function cleanNames(typed: readonly string[]): string[] {
  const names = typed.map(trim);
  if (new Set(names).size < names.length) throw new HgError("input", "tag names must be unique");
  for (const name of names) {
    checkNewName(name);
    if (name === "") throw new HgError("input", "tag names cannot consist entirely of whitespace");
  }
  return names;
}

function requireRemovable(repo: WorkingRepository, name: string, type: "global" | "local"): void {
  const record = repo.tags.recorded(name);
  const refuse = (problem: string) =>
    new HgError("input", `tag '${repo.ui.encoding.toLocal(name)}' ${problem}`);
  if (!record) throw refuse("does not exist");
  if (record.type === "global" && record.id === NULL_ID) throw refuse("is already removed");
  if (record.type !== type) throw refuse(`is not a ${type} tag`);
}

function requireUnused(repo: WorkingRepository, name: string): void {
  if (repo.tags.get(name) === undefined) return;
  throw new HgError("input", `tag '${repo.ui.encoding.toLocal(name)}' already exists (use -f to force)`);
}

function requirePlaceToCommit({ workingCopy, branches }: WorkingRepository, force = false): void {
  if (workingCopy.isMerge) throw new HgError("state", "uncommitted merge");
  const heads = branches.heads(branches.qualifiedNameOf(WORKING_REV));
  if (!force && heads.length > 0 && !heads.includes(workingCopy.parent1.rev)) {
    throw new HgError("input", "working directory is not at a branch head (use -f to force)");
  }
}

export default defineBuiltin({
  summary: "give a changeset one or more lasting names",
  usage: "[-f] [-l] [-m TEXT] [-d DATE] [-u USER] [-r REV] NAME...",
  description: `Tags the working copy's parent, or the changeset given with --rev.

Tags are lines of the tracked file .hgtags, so this makes a commit and they reach others like any change. It
is refused away from a branch head, where it would make a new head, unless --force is given. Local tags are
kept in .hg/localtags and stay in this repository.

When a tag and a branch have the same name, the name means the tag.`,
  options: {
    force: { short: "f", type: "boolean", help: "move a tag that exists, or tag away from a branch head" },
    local: { short: "l", type: "boolean", help: "keep the tag in this repository, without a commit" },
    rev: { short: "r", type: "string", valueName: "REV", help: "the changeset to tag" },
    remove: { type: "boolean", help: "remove the tags" },
    edit: { short: "e", type: "boolean", help: "edit the commit message" },
    message: messageOptions.message,
    ...authorshipOptions,
  },
  arguments: { min: 1 },
  run({ repo, ui, queries, options, args }) {
    const names = cleanNames(args).map((name) => ui.encoding.fromLocal(name));
    const { remove, local, force } = options;
    if (options.rev && remove) throw new HgError("input", "--rev and --remove are incompatible");
    repo.withLocks(() => {
      for (const name of names) {
        if (remove) requireRemovable(repo, name, local ? "local" : "global");
        else if (!force) requireUnused(repo, name);
      }
      if (!local) requirePlaceToCommit(repo, force);
      const rev = remove ? NULL_REV : queries.singleRev(options.rev);
      if (rev === WORKING_REV) throw new HgError("input", "cannot tag working directory");
      if (rev === NULL_REV && !remove) throw new HgError("input", "cannot tag null revision");
      const { id, shortId } = repo.changeset(rev);
      const authorship = authorshipFromOptions(repo, options);
      if (local) return setLocalTags(repo, names, id);
      const listed = names.join(", ");
      const standard = remove ? `Removed tag ${listed}` : `Added tag ${listed} for changeset ${shortId}`;
      return commitTags(repo, names, id, {
        ...authorship,
        message: ui.encoding.fromLocal(options.message ?? "") || standard,
        editing: { form: remove ? "tag.remove" : "tag.add", always: options.edit },
      });
    });
  },
});
