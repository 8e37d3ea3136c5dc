import type { NodeId } from "@amalgam/base/node-id";
import type { Ui } from "@amalgam/base/ui";
import { Filelog } from "../filelog.ts";
import { folderOfRevlog } from "../manifest/trees.ts";
import type { DeltaRevision, Revlog, StoredRevision } from "../revlog/revlog.ts";
import type { Store } from "../store.ts";
import type { Transaction } from "../transaction/transaction.ts";
import type { Added } from "./add.ts";
import type { RevisionDelta } from "./format.ts";

type Kept = (Omit<StoredRevision, "linkRev"> | Omit<DeltaRevision, "linkRev">) & { readonly link: NodeId };

const MOST_BYTES = 48 << 20;
/** What a revision costs apart from its chunk. */
const OVERHEAD = 512;

/** The chunk, wherever it will fit again: it is a whole text, or its base is the changegroup's or precedes the cut. */
function keptForm(revlog: Revlog, rev: number, { delta, ...sent }: RevisionDelta, firstCut: number): Kept {
  const { index } = revlog;
  const base = revlog.id(index.deltaBase(rev));
  const isWhole = index.base(rev) === rev;
  const hasBase = () => base === sent.base || index.linkRev(index.base(rev)) < firstCut;
  const fits = isWhole || (index.hasGeneralDelta && index.base(rev) >= 0 && hasBase());
  // A copy, since a view would keep all that was read with it.
  if (!fits) return { ...sent, delta: Buffer.from(delta) };
  return { ...sent, base, chunk: Buffer.from(revlog.storedChunk(rev)), rawLength: index.rawLength(rev) };
}

/**
 * The revisions that a strip takes out and adds back, kept as they were stored. Adding them from here builds,
 * hashes and compresses nothing.
 */
export class SetAside {
  private readonly changesets: Kept[] = [];
  private readonly manifests: Kept[] = [];
  private readonly folders = new Map<string, Kept[]>();
  private readonly files = new Map<string, Kept[]>();
  private bytes = 0;

  /** @param firstCut The first changeset that is stripped. */
  constructor(
    private readonly store: Store,
    private readonly firstCut: number,
  ) {}

  /** False if they were too many to keep in memory. */
  get isComplete(): boolean {
    return this.bytes <= MOST_BYTES;
  }

  /** For `Selection.onSent`. */
  readonly keep = (revlog: Revlog, rev: number, sent: RevisionDelta | undefined): void => {
    this.bytes += OVERHEAD + Math.max(sent?.delta.length ?? Infinity, revlog.index.storedLength(rev));
    if (sent && this.isComplete) this.groupOf(revlog).push(keptForm(revlog, rev, sent, this.firstCut));
    else this.files.clear();
  };

  addBack(transaction: Transaction, ui: Ui): Added {
    const { changelog, manifests } = this.store;
    const add = (revlog: Revlog, revision: Kept, linkRev: number) =>
      "chunk" in revision
        ? revlog.addStored({ ...revision, linkRev }, transaction)
        : revlog.addDelta({ ...revision, linkRev }, transaction);
    const firstRev = changelog.length;
    ui.status("adding changesets\n");
    const revs = new Map(this.changesets.map((each) => [each.id, add(changelog, each, changelog.length)]));
    const addLinked = (revlog: Revlog, group: readonly Kept[]) => {
      const before = revlog.length;
      for (const each of group) add(revlog, each, revs.get(each.link) ?? changelog.rev(each.link));
      return revlog.length - before;
    };
    ui.status("adding manifests\n");
    addLinked(manifests.revlog, this.manifests);
    for (const [folder, group] of this.folders)
      if (manifests.trees) addLinked(manifests.trees.revlog(folder), group);
    ui.status("adding file changes\n");
    let fileRevisions = 0;
    for (const [path, group] of this.files) fileRevisions += addLinked(this.store.filelog(path), group);
    const duplicates = [...revs.values()].filter((rev) => rev < firstRev);
    // Whatever their flags require, the repository requires already.
    return { duplicates, fileRevisions, files: this.files.size, flags: 0 };
  }

  private groupOf(revlog: Revlog): Kept[] {
    const [groups, path] =
      revlog instanceof Filelog ? [this.files, revlog.path] : [this.folders, folderOfRevlog(revlog.name)];
    if (path === undefined) return revlog === this.store.changelog ? this.changesets : this.manifests;
    const group = groups.get(path) ?? [];
    groups.set(path, group);
    return group;
  }
}
