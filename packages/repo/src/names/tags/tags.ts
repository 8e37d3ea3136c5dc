import { compareText } from "@amalgam/base/bytes";
import { type NodeId, NULL_ID, NULL_REV } from "@amalgam/base/node-id";
import type { EvolvingHistory } from "../../evolution/evolving-history.ts";
import { mergeTags, readLocalTags } from "./files.ts";
import { readGlobalTags } from "./global.ts";

export interface Tag {
  readonly name: string;
  readonly id: NodeId;
  readonly rev: number;
  /** Undefined for `tip`, and for those of extensions. */
  readonly type: "global" | "local" | undefined;
}

export interface TagRecord {
  readonly id: NodeId;
  readonly type: "global" | "local";
}

interface TagTable {
  readonly length: number;
  readonly excluded: ReadonlySet<number>;
  readonly records: ReadonlyMap<string, TagRecord>;
  readonly byName: ReadonlyMap<string, Tag>;
  readonly namesById: ReadonlyMap<NodeId, string[]>;
}

/** The global and local tags of changesets in the current view, and `tip`. */
export class Tags {
  private loaded: TagTable | undefined;

  constructor(private readonly repo: EvolvingHistory) {}

  get(name: string): NodeId | undefined {
    return this.table().byName.get(name)?.id;
  }

  typeOf(name: string): Tag["type"] {
    return this.table().byName.get(name)?.type;
  }

  names(): string[] {
    return this.list().map(({ name }) => name);
  }

  /** By revision, then by name. */
  list(): Tag[] {
    return [...this.table().byName.values()];
  }

  /** The sorted names of a changeset's tags. */
  at(id: NodeId): readonly string[] {
    return this.table().namesById.get(id) ?? [];
  }

  /** What a tag was last set to, even if that deleted it or names no changeset in view. */
  recorded(name: string): TagRecord | undefined {
    return this.table().records.get(name);
  }

  /** Reads the tags again on next use, as is needed after a change to the local ones. */
  invalidate(): void {
    this.loaded = undefined;
  }

  private table(): TagTable {
    const { length } = this.repo.changelog;
    const excluded = this.repo.visibility.excluded();
    if (this.loaded?.length !== length || this.loaded.excluded !== excluded) {
      this.loaded = { length, excluded, ...this.read(excluded) };
    }
    return this.loaded;
  }

  private read(excluded: ReadonlySet<number>): Omit<TagTable, "length" | "excluded"> {
    const { repo } = this;
    const histories = readGlobalTags(repo, repo.view);
    const local = readLocalTags(repo);
    mergeTags(histories, local);
    const { id: tipId, rev: tipRev } = repo.tip;
    const tags: Tag[] = [{ name: "tip", id: tipId, rev: tipRev, type: undefined }];
    const records = new Map<string, TagRecord>();
    for (const [name, ids] of histories) {
      const id = ids.at(-1) ?? NULL_ID;
      const type = local.get(name)?.at(-1) === id ? "local" : "global";
      records.set(name, { id, type });
      const rev = repo.changelog.findRev(id) ?? NULL_REV;
      if (name === "tip" || rev === NULL_REV || excluded.has(rev)) continue;
      tags.push({ name, id, rev, type });
    }
    const real = new Set(tags.map(({ name }) => name));
    for (const [name, id] of repo.hooks.tags.isUsed() ? repo.hooks.tags.call(new Map()) : []) {
      const rev = id === NULL_ID ? NULL_REV : repo.changelog.findRev(id);
      if (rev !== undefined && !excluded.has(rev) && !real.has(name))
        tags.push({ name, id, rev, type: undefined });
    }
    tags.sort((left, right) => left.rev - right.rev || compareText(left.name, right.name));
    const namesById = new Map<NodeId, string[]>();
    for (const { id, name } of tags) namesById.set(id, [...(namesById.get(id) ?? []), name]);
    return { records, byName: new Map(tags.map((tag) => [tag.name, tag])), namesById };
  }
}
