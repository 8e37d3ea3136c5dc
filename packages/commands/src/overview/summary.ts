import { WORKING_REV } from "@amalgam/base/node-id";
import { firstLine, trim } from "@amalgam/base/strings";
import type { Changeset } from "@amalgam/repo/history/changeset";
import { changedNested } from "@amalgam/repo/history/nested-entries";
import { qualifiedName, subbranchOf } from "@amalgam/repo/history/subbranches";
import { MergeState } from "@amalgam/repo/merge/state/state";
import { DRAFT, newCommitPhase, phaseName, SECRET } from "@amalgam/repo/storage/phase";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import { missingAncestors } from "@amalgam/store/revlog/graph";
import { defineBuiltin } from "../definition/define.ts";

function printParent({ ui, obsolescence, changelog }: WorkingRepository, parent: Changeset): void {
  const instabilities = obsolescence.instabilities(parent.rev);
  const labels = [
    `log.changeset changeset.${parent.phaseName}`,
    ...(parent.obsolete ? ["changeset.obsolete"] : []),
    ...(instabilities.length > 0 ? ["changeset.unstable"] : []),
    ...instabilities.map((name) => `instability.${name}`),
  ];
  ui.write(`parent: ${parent.rev}:${parent.shortId} `, labels.join(" "));
  ui.write(ui.encoding.toLocal(parent.tags.join(" ")), "log.tag");
  if (parent.isNull) ui.write(changelog.length === 0 ? " (empty repository)" : " (no revision checked out)");
  if (parent.obsolete) ui.write(" (obsolete)");
  if (instabilities.length > 0)
    ui.write(` (${instabilities.map((name) => ui.label(name, `trouble.${name}`)).join(", ")})`);
  ui.write("\n");
  if (parent.message) ui.status(` ${ui.encoding.toLocal(trim(firstLine(parent.message)))}\n`, "log.summary");
}

function printNames({ ui, workingCopy, bookmarks, branches }: WorkingRepository): void {
  const branch = branches.qualifiedNameOf(WORKING_REV);
  ui[branch === "default" ? "status" : "write"](`branch: ${ui.encoding.toLocal(branch)}\n`, "log.branch");
  const names = workingCopy.parents.flatMap((parent) => parent.bookmarks);
  if (names.length === 0) return;
  const { active } = bookmarks;
  ui.write("bookmarks:", "log.bookmark");
  if (active !== undefined) {
    ui.write(
      ui.encoding.toLocal(names.includes(active) ? ` *${active}` : ` [${active}]`),
      "bookmarks.active",
    );
  }
  for (const name of names) if (name !== active) ui.write(` ${ui.encoding.toLocal(name)}`, "log.bookmark");
  ui.write("\n", "log.bookmark");
}

function countFiles(repo: WorkingRepository) {
  const status = repo.workingCopy.status({ unknown: true, undelivered: true });
  const [added, removed] = [new Set(status.added), new Set(status.removed)];
  const { copies } = repo.workingCopy.dirstate;
  let renamed = 0;
  for (const [path, source] of copies) {
    added.delete(path);
    if (removed.delete(source)) renamed++;
  }
  return {
    modified: status.modified.length,
    added: added.size,
    removed: removed.size,
    renamed,
    copied: copies.size - renamed,
    deleted: status.deleted.length,
    unknown: status.unknown.length,
    unresolved: MergeState.read(repo).unresolved().length,
    subrepos: changedNested(repo.workingCopy).length,
  };
}

/** What committing now would amount to. */
function commitOutlook(
  { workingCopy, metadata, branches }: WorkingRepository,
  hasChanges: boolean,
): string | undefined {
  const { parent1 } = workingCopy;
  const branch = branches.qualifiedNameOf(WORKING_REV);
  if (metadata.exists("updatestate")) return "interrupted update";
  if (workingCopy.isMerge) return "merge";
  if (branch !== qualifiedName(parent1.branch, subbranchOf(parent1))) return "new branch";
  if (parent1.closesBranch && branches.heads(branch, { closed: true }).includes(parent1.rev))
    return "head closed";
  if (!hasChanges) return "clean";
  return branches.heads(branch).includes(parent1.rev) ? undefined : "new branch head";
}

function printCommit(repo: WorkingRepository): void {
  const { ui } = repo;
  const counts = countFiles(repo);
  const labels: Record<string, string> = {
    renamed: "status.copied",
    subrepos: "status.modified",
    unresolved: "resolve.unresolved",
  };
  const files = Object.entries(counts)
    .filter(([, count]) => count > 0)
    .map(([kind, count]) => ui.label(`${count} ${kind}`, labels[kind] ?? `status.${kind}`));
  const outlook = commitOutlook(
    repo,
    counts.modified + counts.added + counts.removed + counts.renamed + counts.copied + counts.subrepos > 0,
  );
  const phase = Math.max(...repo.workingCopy.parents.map((parent) => parent.phase));
  const notes = [
    repo.metadata.exists("graftstate") ? "graft in progress" : undefined,
    outlook,
    phase > newCommitPhase(repo.config) ? phaseName(phase) : undefined,
  ].flatMap((note) => (note ? ` (${note})` : []));
  ui[outlook === "clean" ? "status" : "write"](`commit: ${trim(files.join(", ") + notes.join(""))}\n`);
}

function printUpdate({ ui, workingCopy, branches, changelog }: WorkingRepository): void {
  const heads = branches.heads(branches.qualifiedNameOf(WORKING_REV));
  const missing = missingAncestors(
    changelog,
    heads,
    workingCopy.parents.map(({ rev }) => rev),
  ).length;
  if (missing === 0) ui.status("update: (current)\n");
  else if (!heads.includes(workingCopy.parent1.rev)) ui.write(`update: ${missing} new changesets (update)\n`);
  else ui.write(`update: ${missing} new changesets, ${heads.length} branch heads (merge)\n`);
}

function printHistory({ ui, phases, obsolescence, visibility }: WorkingRepository): void {
  const excluded = visibility.excluded();
  const countInView = (revs: Iterable<number>) => [...revs].filter((rev) => !excluded.has(rev)).length;
  const counts = [DRAFT, SECRET].flatMap((phase) => {
    const count = countInView(phases.revs(phase));
    return count > 0 ? `${count} ${phaseName(phase)}` : [];
  });
  if (counts.length > 0) ui.status(`phases: ${counts.join(", ")}\n`);
  if (!obsolescence.isEnabled("createmarkers")) return;
  const { orphans, contentDivergent, phaseDivergent } = obsolescence;
  const troubled = {
    orphan: orphans,
    "content-divergent": contentDivergent,
    "phase-divergent": phaseDivergent,
  };
  for (const [name, revs] of Object.entries(troubled)) {
    if (countInView(revs) > 0) ui.write(`${name}: ${countInView(revs)} changesets\n`);
  }
}

export default defineBuiltin({
  summary: "describe the state of the working copy",
  usage: "[--remote]",
  description: `Shows the parents, the branch and bookmarks, what a commit would hold, whether there is anything to update
to, and how many changesets are not public yet.`,
  options: { remote: { type: "boolean", help: "also ask what a pull and a push would move" } },
  arguments: { max: 0 },
  async run({ repo, ui, session, options }) {
    ui.page("summary");
    for (const parent of repo.workingCopy.parents) printParent(repo, parent);
    printNames(repo);
    printCommit(repo);
    printUpdate(repo);
    printHistory(repo);
    await session.runSummaryHooks();
    if (options.remote) await (await import("./summary-remote.ts")).printRemoteSummary(session);
  },
});
