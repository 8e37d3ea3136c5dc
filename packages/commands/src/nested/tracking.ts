// Adding, and adding and removing, in nested repositories too.
import type { RepositorySession } from "@amalgam/dispatch/session/session";
import type { Matcher } from "@amalgam/match/matcher";
import { type AddRemoveOptions, addAndRemove } from "@amalgam/repo/tracking/add-remove";
import { addAndRemoveStandIns } from "@amalgam/repo/tracking/stand-ins";
import { type ForeignPart, partsOf, skipForeign } from "./parts.ts";

/** Tells whether every named file could be added. */
export function addToForeign(
  { ui }: RepositorySession,
  { foreign, matcher }: ForeignPart,
  display: (path: string) => string,
  dryRun?: boolean,
): boolean {
  const { unknown, ignored, modified, added, clean } = foreign.status(undefined);
  const paths = [...unknown.filter(matcher.matches), ...ignored.filter((path) => matcher.names(path))];
  const tracked = [...modified, ...added, ...clean].filter((path) => matcher.names(path));
  for (const path of paths)
    if (ui.verbose || !matcher.names(path)) ui.status(`adding ${display(path)}\n`, "ui.addremove.added");
  if (!dryRun && paths.length > 0) foreign.add(paths);
  for (const path of tracked) ui.warn(`${display(path)} already tracked!\n`);
  return tracked.length === 0;
}

export function addAndRemoveAcross(
  session: RepositorySession,
  matcher: Matcher,
  options: AddRemoveOptions & { readonly subrepos?: boolean },
): boolean {
  const reach = { into: options.subrepos ? "all" : "below", innerFirst: true } as const;
  const parts = partsOf(session, session.repo.workingCopy, matcher, reach);
  const outermost = parts[parts.length - 1];
  const first =
    session.repo.workingCopy.standIns && addAndRemoveStandIns(session.repo, outermost.matcher, options);
  const outcomes = parts.map((part) => {
    if (part.foreign) return !skipForeign(session, part, "addremove");
    const { repo } = part.session;
    const display = (path: string) => options.display(part.prefix + path);
    const claimed = part === outermost ? first : undefined;
    return repo.withWorkingCopyLock(() => addAndRemove(repo, part.matcher, { ...options, display, claimed }));
  });
  return !outcomes.includes(false);
}
