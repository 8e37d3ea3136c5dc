import { sortedText } from "@amalgam/base/bytes";
import { type NodeId, NULL_ID } from "@amalgam/base/node-id";
import type { Narrowing } from "./layout/narrowing.ts";
import { type FileFlag, Manifest, type ManifestDifference } from "./manifest/manifest.ts";
import { Trees } from "./manifest/trees.ts";
import { ManifestLog } from "./manifest-log.ts";
import type { RevlogContext } from "./revlog/context.ts";
import type { Ancestry } from "./revlog/revlog.ts";
import type { Transaction } from "./transaction/transaction.ts";

const MOST_KEPT = 8;

/**
 * Shows tree manifests as flat ones, so that nothing above the store need know of them. The first costs by the
 * number of files, and each further one by how it differs. A folder that a narrow clone lacks is one entry, `FOLDER/`.
 */
export class TreeManifestLog extends ManifestLog {
  override readonly trees: Trees;
  /** The latest comes last. */
  private readonly flattened = new Map<NodeId, Manifest>();

  constructor(context: RevlogContext, narrowing: Narrowing | undefined) {
    super(context);
    this.trees = new Trees(
      context,
      this.revlog,
      (folder) => narrowing?.hasFolder(folder.slice(0, -1)) ?? true,
    );
  }

  override read(id: NodeId): Manifest {
    if (id === NULL_ID) return new Manifest();
    return this.keep(id, this.flattened.get(id) ?? this.flatten(id));
  }

  override find(id: NodeId, path: string) {
    return this.read(id).find(path);
  }

  override differences(baseId: NodeId, id: NodeId): Map<string, ManifestDifference> {
    const found = this.trees.compare(baseId, id);
    return new Map(sortedText(found.keys()).map((path) => [path, found.get(path) as ManifestDifference]));
  }

  override forEachInDelta(rev: number, visit: (path: string, id: NodeId, flag: FileFlag) => void): void {
    const { revlog } = this;
    for (const [path, { after }] of this.trees.compare(revlog.id(revlog.parent1(rev)), revlog.id(rev)))
      if (after) visit(path, after.id, after.flag);
  }

  override add(manifest: Manifest, ancestry: Ancestry, transaction: Transaction): NodeId {
    const differences = this.read(ancestry.parent1).diff(manifest);
    const changes = new Map(Array.from(differences, ([path, { after }]) => [path, after]));
    const id = this.trees.write(changes, ancestry, transaction);
    this.keep(id, new Manifest(manifest.pages, id));
    return id;
  }

  override refresh(): void {
    super.refresh();
    this.trees.refresh();
    // A manifest is made from one of these by way of their trees, which may have been stripped.
    this.flattened.clear();
  }

  private flatten(id: NodeId): Manifest {
    const [baseId, base] = [...this.flattened].at(-1) ?? [];
    if (!baseId || !base) return new Manifest(Buffer.concat(this.trees.flatten(id)), id);
    const changes = Array.from(this.trees.compare(baseId, id), ([path, { after }]) => [path, after] as const);
    return new Manifest(base.withChanges(new Map(changes)).pages, id);
  }

  private keep(id: NodeId, manifest: Manifest): Manifest {
    const { flattened } = this;
    flattened.delete(id);
    flattened.set(id, manifest);
    for (const oldest of [...flattened.keys()].slice(0, -MOST_KEPT)) flattened.delete(oldest);
    return manifest;
  }
}
