// Adding and removing real files that have stand-ins, or are to get them.
import { sortedText } from "@amalgam/base/bytes";
import type { Matcher } from "@amalgam/match/matcher";
import { realPathOf } from "../working-copy/stand-in-patterns.ts";
import type { WorkingRepository } from "../working-copy/working-repository.ts";
import { checkPortable } from "./portability.ts";
import { forgetFiles, type TrackingOptions } from "./track.ts";

/** Adds those of the walked files that get stand-ins, and gives the others, which are to be added as usual. */
export function addWithStandIns(
  repo: WorkingRepository,
  matcher: Matcher,
  walked: readonly string[],
  { display, dryRun }: TrackingOptions,
): string[] {
  const { ui, workingCopy } = repo;
  const { standIns, dirstate, files } = workingCopy;
  if (!standIns) return [...walked];
  const { noun } = standIns.layout;
  const claimed: string[] = [];
  const others: string[] = [];
  for (const path of new Set(walked.map((name) => realPathOf(repo, name)))) {
    const stats = dirstate.isTracked(path) ? undefined : standIns.stat(path);
    if (dirstate.isTracked(standIns.nameOf(path))) ui.warn(`${display(path)} already a ${noun}\n`);
    else (stats && standIns.store.claims(path, stats.size) ? claimed : others).push(path);
  }
  for (const path of claimed) {
    checkPortable(repo, path);
    files.audit(path);
    if (ui.verbose || !(matcher.names(path) || matcher.names(standIns.nameOf(path))))
      ui.status(`adding ${display(path)} as a ${noun}\n`);
    if (!dryRun) standIns.add(path);
  }
  return others;
}

/** The part of `hg addremove` that concerns stand-ins. Gives the paths that it has dealt with. */
export function addAndRemoveStandIns(
  repo: WorkingRepository,
  matcher: Matcher,
  options: TrackingOptions,
): Set<string> {
  const { ui, workingCopy } = repo;
  const { standIns, dirstate } = workingCopy;
  if (!standIns) return new Set();
  const candidates: string[] = [];
  for (const name of workingCopy.walk(matcher.withBadPathHandler(() => {}))) {
    const path = realPathOf(repo, name);
    const isThere = workingCopy.files.isFileOrLink(path);
    if (!dirstate.isTracked(name)) {
      if (isThere && !dirstate.isTracked(path) && !dirstate.isTracked(standIns.nameOf(path)))
        candidates.push(path);
    } else if (path === name || standIns.stat(path)) continue;
    else if (standIns.isUndelivered(path) && !matcher.names(name))
      ui.warn(`not removing ${options.display(path)}: its contents could not be fetched\n`);
    else {
      if (ui.verbose || !matcher.names(name))
        ui.status(`removing ${options.display(path)}\n`, "ui.addremove.removed");
      if (!options.dryRun) forgetFiles(repo, [name]);
    }
  }
  const others = new Set(addWithStandIns(repo, matcher, sortedText(candidates), options));
  return new Set(candidates.filter((path) => !others.has(path)));
}
