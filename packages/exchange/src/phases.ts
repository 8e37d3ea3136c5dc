import { isNodeId, NULL_ID } from "@amalgam/base/node-id";
import { DRAFT, PUBLIC } from "@amalgam/repo/storage/phase";
import type { RepositoryStorage } from "@amalgam/repo/storage/repository-storage";
import { ancestors, descendantMarks, headsOf, parentsOf } from "@amalgam/store/revlog/graph";

/** A peer's phases, from its `phases` namespace, in terms of our revisions. */
export class RemotePhases {
  /** Whether all that it has is public to us. */
  readonly isPublishing: boolean;
  readonly draftRoots: number[] = [];
  private readonly drafts: Uint8Array;

  constructor(
    private readonly repo: RepositoryStorage,
    keys: ReadonlyMap<string, string>,
  ) {
    this.isPublishing = keys.has("publishing");
    for (const [id, phase] of keys) {
      if (!isNodeId(id) || id === NULL_ID) continue;
      const rev = repo.changelog.findRev(id);
      if (Number(phase) === PUBLIC) repo.ui.warn(`ignoring inconsistent public root from remote: ${id}\n`);
      else if (Number(phase) !== DRAFT)
        repo.ui.warn(`ignoring unexpected root from remote: ${phase} ${id}\n`);
      else if (rev !== undefined) this.draftRoots.push(rev);
    }
    this.drafts = descendantMarks(repo.changelog, this.draftRoots);
  }

  isDraft(rev: number): boolean {
    return this.drafts[rev] === 1;
  }

  /** The parents of its draft roots, which it must have as public, whether or not we have asked about them. */
  underDrafts(): number[] {
    return this.draftRoots
      .flatMap((rev) => parentsOf(this.repo.changelog, rev))
      .filter((rev) => !this.isDraft(rev));
  }

  /** The heads of what it lists as public, among changesets that it has and their ancestors. */
  publicHeads(shared: readonly number[]): number[] {
    const { changelog } = this.repo;
    if (this.draftRoots.length === 0) return [...shared];
    return headsOf(
      changelog,
      ancestors(changelog, shared).filter((rev) => !this.isDraft(rev)),
    );
  }
}
