// Changes the rules, and the files with them.
import { HgError, platform, type Repository } from "amalgam-hg";
import { REQUIREMENT, RULES_FILE, type SparseCheckout } from "./checkout.ts";
import { formatRules, isEmpty, parseRules, type Rules } from "./rules.ts";

export interface FileCounts {
  readonly added: number;
  readonly dropped: number;
  /** Those that came in, and were on the disk already. */
  readonly conflicting: number;
}

function refuseUnlessForced(
  { ui }: Repository,
  paths: readonly string[],
  force: boolean,
  message: string,
): void {
  for (const path of paths) ui.warn(`pending changes to '${path}'\n`);
  if (paths.length > 0 && !force) throw new HgError("abort", message);
}

function requireRoomForFolders({ root }: Repository, paths: readonly string[]): void {
  const folders = new Set<string>();
  for (const path of paths)
    for (let end = path.indexOf("/"); end > 0; end = path.indexOf("/", end + 1))
      folders.add(path.slice(0, end));
  for (const folder of folders) {
    if ((platform.files.info(platform.paths.join(root, folder))?.kind ?? "folder") !== "folder")
      throw new HgError("abort", `cannot change sparseness, since '${folder}' is in the way of a folder`);
  }
}

/** Throws if the present rules would drop an edit or take in an untracked file. Gives what carries them out. */
export function prepareRefresh(repo: Repository, force: boolean): () => FileCounts {
  const { workingCopy, root } = repo;
  const { missing, surplus } = workingCopy.misfits();
  const { modified, added, removed } = workingCopy.status();
  const changed = new Set([...modified, ...added, ...removed]);
  requireRoomForFolders(repo, missing);
  const inTheWay = missing.filter((path) =>
    platform.files.info(platform.paths.join(root, path), { followLink: false }),
  );
  refuseUnlessForced(
    repo,
    surplus.filter((path) => changed.has(path)),
    force,
    "could not update sparseness due to pending changes",
  );
  refuseUnlessForced(
    repo,
    inTheWay,
    force,
    "cannot change sparseness due to pending changes (delete the files or use --force to bring them back dirty)",
  );
  return () => {
    workingCopy.leaveOut(surplus);
    workingCopy.bringIn(missing);
    return { added: missing.length - inTheWay.length, dropped: surplus.length, conflicting: inTheWay.length };
  };
}

export function ownRules({ text = "", repo }: SparseCheckout): Rules {
  return parseRules(text, repo.ui);
}

/** Changes nothing if it refuses. The caller holds the locks. */
export function setRules(checkout: SparseCheckout, rules: Rules, force: boolean): FileCounts {
  const { repo, text: previous } = checkout;
  const { metadata, storage, workingCopy } = repo;
  const wasRequired = storage.requirements.includes(REQUIREMENT);
  // This warns of a missing profile, also of one that is about to be disabled.
  checkout.rulesAt(workingCopy.parent);
  if (!isEmpty(rules)) storage.setRequirement(REQUIREMENT, true);
  metadata.write(RULES_FILE, formatRules(rules));
  let refresh: () => FileCounts;
  try {
    refresh = prepareRefresh(repo, force);
  } catch (error) {
    if (previous === undefined) metadata.remove(RULES_FILE);
    else metadata.write(RULES_FILE, previous);
    storage.setRequirement(REQUIREMENT, wasRequired);
    throw error;
  }
  const counts = refresh();
  if (isEmpty(rules)) storage.setRequirement(REQUIREMENT, false);
  return counts;
}
