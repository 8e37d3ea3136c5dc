import { BoundedCache } from "@amalgam/base/bounded-cache";
import { type NodeId, NULL_ID, NULL_REV } from "@amalgam/base/node-id";
import { decodeDelta, forEachInsertion, patchedLength } from "@amalgam/text/delta";
import { DeltaDifferences } from "./manifest/delta-differences.ts";
import { type FileFlag, forEachLine, type ManifestEntry } from "./manifest/lines.ts";
import { Manifest, type ManifestDifference, manifestDelta } from "./manifest/manifest.ts";
import { type Pages, patchPages } from "./manifest/pages.ts";
import type { Trees } from "./manifest/trees.ts";
import type { RevlogContext } from "./revlog/context.ts";
import { type Ancestry, Revlog } from "./revlog/revlog.ts";
import type { Transaction } from "./transaction/transaction.ts";

const CACHE_BYTES = 1 << 20;
const LEAST_CACHED = 5;

/** Every stored manifest. */
export class ManifestLog {
  readonly revlog: Revlog;
  /** Only where each folder has a manifest of its own. */
  readonly trees: Trees | undefined;
  private readonly deltas: DeltaDifferences;
  private readonly cache = new BoundedCache<NodeId, Manifest>(CACHE_BYTES, LEAST_CACHED);
  private lastDelta: { readonly id: NodeId; readonly entries?: Map<string, ManifestEntry> } | undefined;

  constructor(context: RevlogContext) {
    this.revlog = new Revlog(context, "00manifest", { kind: "manifest", makeDelta: manifestDelta });
    this.deltas = new DeltaDifferences(this.revlog);
  }

  read(id: NodeId): Manifest {
    if (id === NULL_ID) return new Manifest();
    const cached = this.cache.get(id);
    if (cached) return cached;
    const rev = this.revlog.rev(id);
    return this.remember(id, rev, this.derive(rev) ?? this.revlog.read(rev));
  }

  /** One file's entry. Where the manifest's own delta sets it, the manifest is not built. */
  find(id: NodeId, path: string): ManifestEntry | undefined {
    const cached = this.cache.get(id);
    if (cached) return cached.find(path);
    if (this.lastDelta?.id !== id) {
      const rev = this.revlog.rev(id);
      this.lastDelta = {
        id,
        entries: this.revlog.deltaBase(rev) === NULL_REV ? undefined : this.deltaEntries(rev),
      };
    }
    return this.lastDelta.entries?.get(path) ?? this.read(id).find(path);
  }

  /** What differs between two manifests, if that can be told without building them. */
  differences(baseId: NodeId, id: NodeId): Map<string, ManifestDifference> | undefined {
    return this.deltas.between(baseId, id);
  }

  refresh(): void {
    this.revlog.refresh();
  }

  /** The entries that a revision's stored delta writes: at least all that differ from its delta base. */
  deltaEntries(rev: number): Map<string, ManifestEntry> {
    const entries = new Map<string, ManifestEntry>();
    this.forEachInDelta(rev, (path, id, flag) => entries.set(path, { id, flag }));
    return entries;
  }

  forEachInDelta(rev: number, visit: (path: string, id: NodeId, flag: FileFlag) => void): void {
    const delta = this.revlog.storedDelta(rev);
    forEachInsertion(delta, (start, end) => forEachLine(delta, visit, start, end));
  }

  add(manifest: Manifest, ancestry: Ancestry, transaction: Transaction): NodeId {
    const { pages, origin } = manifest;
    const id = this.revlog.add({ ...ancestry, text: pages, knownDelta: origin }, transaction);
    this.remember(id, this.revlog.rev(id), pages);
    return id;
  }

  /** Patches the manifest that the revision is stored against, if that is at hand. */
  private derive(rev: number): Pages | undefined {
    const { revlog } = this;
    const baseRev = revlog.deltaBase(rev);
    const base = revlog.flags(rev) === 0 ? this.cache.get(revlog.id(baseRev)) : undefined;
    if (!base) return undefined;
    const delta = revlog.storedDelta(rev);
    if (patchedLength(revlog.rawLength(baseRev), delta) !== revlog.rawLength(rev)) return undefined;
    const pages = patchPages(base.pages, decodeDelta(delta));
    return pages && revlog.matchesHash(rev, pages) ? pages : undefined;
  }

  private remember(id: NodeId, rev: number, contents: Buffer | Pages): Manifest {
    const manifest = new Manifest(contents, id);
    this.cache.set(id, manifest, this.revlog.rawLength(rev) + 256);
    return manifest;
  }
}
