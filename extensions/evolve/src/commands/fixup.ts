// The uncommitted changes are committed, moved onto the target and folded into it. `.hg/fixup-state` has the hashes
// of that commit (`tempnode` and `current`), of its parent (`startnode`) and of the `target`.
import { type Changeset, defineCommand, type PlanDefinition, type Repository } from "amalgam-hg";
import { refusal } from "../shared/options.ts";
import { commitRelocated, mergeOnto } from "../shared/relocation.ts";
import { reportPlace } from "../shared/reports.ts";
import { binary, formatState, parseState, unlessDamaged } from "../shared/state-file.ts";
import { FIXUP_STATE } from "../shared/states.ts";
import { changesetOf, parentOf } from "../shared/versions.ts";

/** The files of the temporary changeset must be checked out. They become uncommitted changes again. */
function takeBack(repo: Repository, temporary: Changeset): void {
  repo.workingCopy.moveParent(parentOf(repo, temporary));
  repo.strip([temporary], { backup: false });
}

/** The one step is the hash of the temporary changeset, and the data that of the target. */
const FIXING: PlanDefinition<string, string> = {
  name: "fixup",
  codec: {
    file: FIXUP_STATE.file,
    format({ steps: [id], cursor, origin, data }) {
      if (cursor > 0) return undefined;
      const [tempnode, startnode, target] = [id, origin, data].map((each) => binary(each));
      return formatState({ bookmarkchanges: [], startnode, tempnode, current: tempnode, target });
    },
    parse: (contents) =>
      parseState(FIXUP_STATE, contents, (fields) => ({
        steps: [fields.hash("tempnode")],
        origin: fields.hash("startnode"),
        data: fields.hash("target"),
      })),
  },
  apply(id, { repo, rewrite, plan }) {
    const source = changesetOf(repo, id);
    if (parentOf(repo, source).id !== plan.data)
      mergeOnto(repo, rewrite, { source, destination: changesetOf(repo, plan.data) });
  },
  commit(id, { repo, rewrite, plan, stopped }) {
    const [temporary, target] = [id, plan.data].map((each) => changesetOf(repo, each));
    const isInPlace = parentOf(repo, temporary).id === target.id;
    const moved = isInPlace ? temporary : commitRelocated(repo, rewrite, temporary, stopped === "merged");
    if (!isInPlace) rewrite.supersede([{ old: [temporary], successors: moved ? [moved] : [] }]);
    if (moved) {
      const { message, user, date, extra, phase } = target;
      const fixed = rewrite.combine(target, moved, { message, user, date, extra, phase });
      rewrite.supersede([{ old: [moved, target], successors: [fixed] }]);
    } else repo.ui.warn(`note: ${target.shortId} already has these changes\n`);
    rewrite.checkout(temporary);
  },
  abort({ repo, read, discard }) {
    const plan = unlessDamaged((text) => repo.ui.warn(text), read);
    const temporary = plan && repo.find(plan.steps[0]);
    if (!temporary) return;
    discard(temporary);
    if (temporary.phase === "public" || temporary.children.length > 0)
      repo.ui.warn(`warning: your changes stay committed, as ${temporary.shortId}\n`);
    else takeBack(repo, temporary);
  },
};

function start(repo: Repository, revsets: readonly string[]): number {
  const { workingCopy, bookmarks } = repo;
  repo.requireNoUnfinishedState();
  const [target, another] = revsets.length > 0 ? repo.revs(revsets) : [];
  if (!target) throw refusal("please specify a revision to fixup");
  if (another) throw refusal("please specify just one revision");
  repo.requireRewritable([target], "fixup");
  const [missing] = workingCopy.status().deleted;
  if (missing !== undefined)
    throw refusal(`${missing} is missing`, "restore it, or record its removal with 'hg remove --after'");
  const [origin, active] = [workingCopy.parent.id, bookmarks.active];
  bookmarks.activate(undefined);
  let temporary: Changeset | undefined;
  try {
    temporary = repo.commit({ message: "temporary fixup commit", phase: target.phase });
    if (temporary) repo.plan(FIXING).start({ steps: [temporary.id], origin, data: target.id });
    else repo.ui.status("nothing changed\n");
    return temporary ? 0 : 1;
  } catch (error) {
    const isUntouched = workingCopy.parent.id === temporary?.id && !temporary.obsolete;
    if (temporary && isUntouched && !repo.metadata.exists(FIXUP_STATE.file)) takeBack(repo, temporary);
    throw error;
  } finally {
    if (workingCopy.parent.id === origin) bookmarks.activate(active);
  }
}

export default defineCommand({
  name: "fixup",
  summary: "put the working copy's changes into another changeset",
  usage: "[OPTION]... [-r] REV",
  examples: { "hg fixup -r '.~2'": "put the edits two changesets further down" },
  description: `The changes are moved onto REV and folded into it, which makes its descendants orphans. The working \
copy is left on an obsolete changeset that holds the changes, so its files stay as they were. 'hg evolve' goes from there \
to the new version of REV.

After a conflict, use 'hg resolve' and then --continue. --abort makes the changes uncommitted again.

Returns 0 on success, and 1 if there are no changes.`,
  options: {
    rev: { short: "r", type: "string", valueName: "REV", help: "the changeset that gets the changes" },
    continue: { short: "c", type: "boolean", help: "go on once the conflicts are resolved" },
    abort: { type: "boolean", help: "give up the stopped fixup" },
  },
  run({ repo, ui, options, args }) {
    const revsets = [...args, ...(options.rev ? [options.rev] : [])];
    const way = options.abort ? "abort" : options.continue && "continue";
    if (options.abort && options.continue) throw refusal("cannot specify both --continue and --abort");
    if (way && revsets.length > 0) throw refusal(`cannot specify a revision with --${way}`);
    return repo.withLock(() => {
      if (!way) return start(repo, revsets);
      if (!repo.metadata.exists(FIXUP_STATE.file)) throw refusal(`no interrupted fixup to ${way}`);
      repo.plan(FIXING)[way]();
      if (way === "continue") return 0;
      ui.status("fixup aborted\n");
      reportPlace(repo);
      return 0;
    });
  },
});
