import { type CommandCall, type FileSelection, HgError } from "amalgam-hg";

export function recordRenames({ repo, ui, config, args, options }: CommandCall): void {
  const percent = config.integer("automv", "similarity") ?? 0;
  if (percent < 0 || percent > 100) throw new HgError("abort", "automv.similarity must be between 0 and 100");
  const { workingCopy } = repo;
  const { include, exclude }: FileSelection = options;
  const changes = workingCopy.trackingChanges();
  if (changes.every(({ tracked }) => tracked)) return;
  const isCommitted = repo.matcher({ patterns: args, include, exclude }, { typed: true });
  const { parent } = workingCopy;
  const chosen = changes.filter(({ path }) => isCommitted(path));
  const removed = chosen.filter(({ tracked }) => !tracked).map(({ path }) => path);
  const added = chosen
    .filter(
      ({ path, tracked, fromMerge, copySource }) =>
        tracked && !fromMerge && !copySource && !parent.file(path),
    )
    .map(({ path }) => path);
  const renames = workingCopy.recordRenames(added, removed, percent / 100);
  for (const { source, target, score } of renames)
    ui.note(`detected move of ${source} as ${target} (${Math.floor(score * 100)}% similar)\n`);
  if (renames.length > 0) ui.status(`detected move of ${renames.length} files\n`);
}
