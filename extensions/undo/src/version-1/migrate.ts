// Moves the logs of version 1 into the store's. They are deleted only once its index has all that they held.
import { type MetadataFiles, platform } from "amalgam-hg";
import type { Entry, WorkingView } from "../log/format.ts";
import type { OperationLog } from "../log/log.ts";
import { type Operation, readOperation } from "../log/operation.ts";
import { REMOVED_BY_UNDO } from "../log/retention.ts";
import { bookmarksName, homeBookmarksName, homeName, workingCopyName } from "../log/shares.ts";
import { setWorkingView } from "../observing/steps.ts";
import { stepOf } from "./convert.ts";
import { bundlesOfOld, type OldEntry, readOldEntries } from "./events.ts";
import { OLD_FOLDER } from "./location.ts";

interface OldLog {
  readonly files: MetadataFiles;
  readonly workingCopy: string;
  readonly bookmarksOf: string;
}

function copyBundles(log: OperationLog, { files }: OldLog, old: OldEntry): string[] {
  const undone = old.events.findLast((event) => event.type === "undone")?.saved?.bundle;
  return bundlesOfOld(old).flatMap((bundle, index) => {
    const contents = files.read(`${OLD_FOLDER}/${bundle}`);
    const name = log.bundleName(`${index}`).replace(/\.hg$/, bundle === undone ? REMOVED_BY_UNDO : ".hg");
    if (contents) log.write(name, contents);
    return contents ? name : [];
  });
}

/** A bundle that no entry names was saved just before a crash, and may be the only copy. */
function removeOldLog({ files }: OldLog, entries: readonly OldEntry[]): void {
  const owned = new Set(entries.flatMap(bundlesOfOld));
  for (const name of files.list(OLD_FOLDER).filter((name) => name.endsWith(".hg"))) {
    if (owned.has(name)) files.remove(`${OLD_FOLDER}/${name}`);
    else files.rename(`${OLD_FOLDER}/${name}`, `strip-backup/${name}`);
  }
  platform.files.remove(files.pathOf(OLD_FOLDER));
}

/** Oldest first. Each list keeps its own order, and in the same second a push counts as the later. */
function interleave(left: readonly Entry[], right: readonly Entry[], pushes: ReadonlySet<Entry>): Entry[] {
  const [first, second, merged] = [[...left], [...right], [] as Entry[]];
  for (
    let [one, other] = [first.at(-1), second.at(-1)];
    one && other;
    [one, other] = [first.at(-1), second.at(-1)]
  ) {
    const isLater = one.time === other.time ? !pushes.has(other) : one.time > other.time;
    merged.push(isLater ? one : other);
    (isLater ? first : second).pop();
  }
  return [...first, ...second, ...merged.reverse()];
}

function importLog(log: OperationLog, source: OldLog, pushes: Set<Entry>): Entry[] {
  const { index } = log;
  const { workingCopy, bookmarksOf } = source;
  const oldEntries = readOldEntries(source.files);
  const earlier = index.entries;
  const newest = oldEntries.findLast(({ status }) => status === "done");
  const imported: Entry[] = [];
  let parents: readonly string[] = [];
  for (const old of oldEntries) {
    const step = stepOf(log, old, parents, old === newest);
    if (old.status === "done") parents = step.checkout.after.parents;
    const key = `${workingCopy} ${old.name} ${old.start.time}`;
    if (index.migrated?.includes(key)) continue;
    const entry = { ...log.newEntry(old.start.time), status: old.status };
    log.addStep(entry, { ...step, workingCopy, bookmarksOf }, copyBundles(log, source, old));
    index.migrated = [...(index.migrated ?? []), key];
    imported.push(entry);
    if (step.pushed) pushes.add(entry);
  }
  index.entries = interleave(earlier, imported, pushes);
  log.hasChanges = true;
  log.afterSaving(() => removeOldLog(source, oldEntries));
  return imported;
}

/** Gives the operations that may be newer than the log's view, and so explain a difference from it. */
export function migrate(log: OperationLog, view: WorkingView): Operation[] {
  const { repo, index } = log;
  const { metadata, shareSource } = repo;
  const pushes = new Set<Entry>();
  const sources = [
    ...(shareSource
      ? [{ files: shareSource, workingCopy: homeName(log), bookmarksOf: homeBookmarksName(log) }]
      : []),
    { files: metadata, workingCopy: workingCopyName(log), bookmarksOf: bookmarksName(log) },
  ];
  const imported = sources.flatMap((source) =>
    source.files.exists(OLD_FOLDER) ? importLog(log, source, pushes) : [],
  );
  const operations = imported.flatMap((entry) => readOperation(log, entry) ?? []);
  const newest = operations.findLast(
    ({ workingCopy, entry }) => workingCopy === workingCopyName(log) && entry.status === "done",
  );
  const hasStopped = view.unfinished && newest && stoppedAt(metadata, view);
  if (hasStopped) setWorkingView(log, view, newest.entry.id);
  return log.isNew ? [] : operations.filter(({ entry }) => entry.time >= index.time);
}

/** Whether the newest entry ends with the very move that left the working copy waiting. */
function stoppedAt(files: MetadataFiles, { parents }: WorkingView): boolean {
  const newest = readOldEntries(files).at(-1);
  const move = newest?.events.findLast((event) => event.type === "parents");
  // A transplant or a graft that stops at once moves nothing, so the entry before it would seem to fit.
  const isOwnMove = parents.length > 1 || newest?.start.trait !== "keeps-files";
  return newest?.status === "done" && isOwnMove && move?.to.join() === parents.join();
}
