import { type Changeset, HgError, type Repository, type Rewrite, toText } from "amalgam-hg";
import { GRAFT_STATE, readGraftState } from "./state.ts";

/** The engine removes the state once `work` is done, so that this can be run again if it is cut short. */
function end(repo: Repository, outcome: string, work: (rewrite: Rewrite) => void): void {
  const contents = () => toText(repo.metadata.read(GRAFT_STATE) ?? new Uint8Array());
  repo.rewrite({ operation: "graft", state: { file: GRAFT_STATE, contents } }, work);
  repo.ui.status(`${outcome}\nworking directory is now at ${repo.workingCopy.parent.shortId}\n`);
}

export function stopGraft(repo: Repository): void {
  if (!repo.metadata.exists(GRAFT_STATE)) throw new HgError("state", "no interrupted graft found");
  end(repo, "stopped the interrupted graft", (rewrite) => rewrite.discard(rewrite.parent));
}

function canStrip(repo: Repository, created: readonly Changeset[]): boolean {
  const { ui } = repo;
  const published = created.filter(({ phase }) => phase === "public").map(({ shortId }) => shortId);
  if (published.length > 0) ui.warn(`cannot clean up public changesets ${published.join(", ")}\n`);
  const builtUpon = repo.query`descendants(${created}) - ${created}`.length > 0;
  if (builtUpon) ui.warn("new changesets detected on destination branch, can't strip\n");
  return published.length === 0 && !builtUpon;
}

export function abortGraft(repo: Repository): void {
  if (!repo.metadata.exists(GRAFT_STATE)) throw new HgError("state", "no interrupted graft to abort");
  const ids = readGraftState(repo).created;
  if (!ids) throw new HgError("abort", "cannot abort using an old graftstate");
  end(repo, "graft aborted", (rewrite) => {
    // An abort that was cut short may have stripped them already.
    const results = ids.flatMap((id) => repo.find(id) ?? []);
    const created = results.filter((result) => !rewrite.existedBefore(result));
    const returns = results.length > 0 && canStrip(repo, created);
    const start = returns ? (results[0].parents[0] ?? repo.nullChangeset) : rewrite.parent;
    const { active } = repo.bookmarks;
    rewrite.discard(start);
    if (!returns) return;
    if (active !== undefined && created.length < results.length) repo.bookmarks.set(active, start);
    // The originals still exist, so there is nothing that a backup would save.
    repo.strip(created, { backup: false });
  });
}
