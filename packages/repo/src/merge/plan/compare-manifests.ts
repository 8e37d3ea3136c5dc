// The three-way comparison of file lists, against one ancestor.
import { sortedText } from "@amalgam/base/bytes";
import type { ManifestEntry } from "@amalgam/store/manifest/manifest";
import type { MergeCopies } from "../../copies/merge-copies.ts";
import type { Changeset } from "../../history/changeset.ts";
import type { Tree } from "../../history/tree.ts";
import { setExtra } from "../state/state.ts";
import { type Action, type CombineAction, MergePlan } from "./plan.ts";

export interface Comparison {
  readonly local: Tree;
  readonly other: Changeset;
  readonly ancestor: Changeset;
  readonly copies: MergeCopies;
  /** Whether the result has both sides as parents, as opposed to moving local changes onto the other. */
  readonly isBranchMerge: boolean;
  readonly isGraft: boolean;
  /** Settles a file that one side changed and the other deleted in favour of the other side. */
  readonly preferOther: boolean;
  /** Looks also at the files that the other side left alone. */
  readonly exhaustive: boolean;
}

type Paths = [local: string | undefined, other: string | undefined, ancestor: string | undefined];

function sources({ copies, movedWithDirectory }: MergeCopies["local"]): Set<string> {
  return new Set([...copies.values(), ...movedWithDirectory.values()]);
}

/**
 * The local copies that will take in the other side's changes to their sources. One whose name the other side has
 * given to a new file is merged with that file instead, so its source has to be a conflict.
 */
function receivingCopies({ copies, other, ancestor }: Comparison): Map<string, string> {
  const isTaken = (path: string, source: string) =>
    other.has(path) && !ancestor.has(path) && other.has(source) && copies.other.copies.get(path) !== source;
  return new Map([...copies.local.copies].filter(([path, source]) => !isTaken(path, source)));
}

class Planner {
  readonly plan = new MergePlan();
  private readonly copiedLocally: ReadonlySet<string>;
  private readonly copiedByOther: ReadonlySet<string>;

  constructor(private readonly sides: Comparison) {
    const { local, other, divergent } = sides.copies;
    this.copiedLocally = sources(sides.isGraft ? { ...local, copies: receivingCopies(sides) } : local);
    this.copiedByOther = sources(other);
    this.plan.divergent = divergent;
    this.plan.renamedAndDeleted = new Map([...local.renamedAndDeleted, ...other.renamedAndDeleted]);
  }

  compare(path: string, local: ManifestEntry | undefined, other: ManifestEntry | undefined): void {
    if (local && other) {
      if (local.id !== other.id || local.flag !== other.flag) this.inBoth(path, local, other);
    } else if (local) {
      if (!this.copiedByOther.has(path)) this.onlyLocal(path, local);
    } else if (other && !this.copiedLocally.has(path)) this.onlyOther(path, other);
  }

  private inBoth(path: string, local: ManifestEntry, other: ManifestEntry): void {
    const base = this.sides.ancestor.manifest.find(path);
    const localSource = this.sides.copies.local.copies.get(path);
    const otherSource = this.sides.copies.other.copies.get(path);
    if (!base) {
      const source = localSource ?? otherSource;
      this.combine(path, [path, path, source], source ? `both renamed from ${source}` : "both created");
    } else if (localSource !== undefined) {
      this.combine(path, [path, localSource, localSource], `local replaced from ${localSource}`);
    } else if (otherSource !== undefined) {
      this.combine(path, [otherSource, path, otherSource], `other replaced from ${otherSource}`);
    } else this.inAllThree(path, local, other, base);
  }

  private inAllThree(path: string, local: ManifestEntry, other: ManifestEntry, base: ManifestEntry): void {
    const hasLink = local.flag === "l" || other.flag === "l" || base.flag === "l";
    const isLocalUnchanged = local.id === base.id && local.flag === base.flag;
    if (other.id === base.id && other.flag === base.flag) {
      this.set(path, { kind: "keep", reason: "remote unchanged" });
    } else if (other.id === base.id && !hasLink) {
      this.set(path, { kind: "set-flag", flag: other.flag, reason: "update permissions" });
    } else if (isLocalUnchanged || (local.id === base.id && !hasLink)) {
      const flag = isLocalUnchanged ? other.flag : local.flag;
      if (local.id === other.id) this.set(path, { kind: "set-flag", flag, reason: "update permissions" });
      else {
        this.set(path, { kind: "get", flag, reason: "remote is newer" });
        this.note(path, "filenode-source", "other");
      }
    } else this.combine(path, [path, path, path], "versions differ");
  }

  private onlyLocal(path: string, local: ManifestEntry): void {
    const { other, ancestor, copies, preferOther } = this.sides;
    const moved = copies.local.movedWithDirectory.get(path);
    const source = copies.local.copies.get(path);
    const base = ancestor.manifest.find(path);
    if (moved !== undefined && other.has(moved)) {
      this.combine(moved, [path, moved, undefined], "remote directory rename, both created", true);
    } else if (moved !== undefined) {
      const reason = `remote directory rename - move from ${path}`;
      this.set(moved, { kind: "move-local", from: path, flag: local.flag, reason });
    } else if (source !== undefined)
      this.combine(path, [path, source, source], `local copied/moved from ${source}`);
    else if (!base) this.set(path, { kind: "keep-new", reason: "ancestor missing, remote missing" });
    else if (local.id !== base.id && preferOther) this.set(path, { kind: "remove", reason: "remote delete" });
    else {
      if (local.id === base.id) this.set(path, { kind: "remove", reason: "other deleted" });
      else this.combine(path, [path, undefined, path], "prompt changed/deleted");
      this.note(path, "merge-removal-candidate", "yes");
    }
  }

  private onlyOther(path: string, entry: ManifestEntry): void {
    const { local, other, ancestor, copies } = this.sides;
    const moved = copies.other.movedWithDirectory.get(path);
    const source = copies.other.copies.get(path);
    const base = ancestor.manifest.find(path);
    if (moved !== undefined && local.has(moved)) {
      this.combine(moved, [moved, path, undefined], "local directory rename, both created");
    } else if (moved !== undefined) {
      const reason = `local directory rename - get from ${path}`;
      this.set(moved, { kind: "get-moved", from: path, flag: entry.flag, reason });
    } else if (source !== undefined) {
      const move = !other.has(source);
      this.combine(path, [source, path, source], `remote ${move ? "moved" : "copied"} from ${source}`, move);
    } else if (!base)
      this.set(path, { kind: "get", flag: entry.flag, createdSince: ancestor, reason: "remote created" });
    else if (entry.id !== base.id) this.changedOnlyByOther(path, entry);
    else {
      this.set(path, { kind: "keep-absent", reason: "local not present, remote unchanged" });
      this.note(path, "merge-removal-candidate", "yes");
    }
  }

  private changedOnlyByOther(path: string, { flag }: ManifestEntry): void {
    const { local, copies, preferOther } = this.sides;
    const move = [...copies.local.directoryMoves].find(([from]) => path.startsWith(from));
    const moved = move && move[1] + path.slice(move[0].length);
    if (moved !== undefined && local.has(moved)) {
      this.combine(moved, [moved, path, path], `local directory rename - respect move from ${path}`);
    } else if (preferOther) this.set(path, { kind: "get", flag, reason: "remote recreating" });
    else {
      this.combine(path, [undefined, path, path], "prompt deleted/changed");
      this.note(path, "merge-removal-candidate", "yes");
    }
  }

  private combine(
    path: string,
    [localPath, otherPath, ancestorPath]: Paths,
    reason: string,
    move = false,
  ): void {
    let kind: CombineAction["kind"] = "merge";
    if (localPath === undefined) kind = "deleted-changed";
    else if (otherPath === undefined) kind = "changed-deleted";
    this.set(path, { kind, localPath, otherPath, ancestorPath, ancestor: this.sides.ancestor, move, reason });
  }

  private set(path: string, action: Action): void {
    this.plan.actions.set(path, action);
  }

  private note(path: string, key: string, value: string): void {
    if (this.sides.isBranchMerge) setExtra(this.plan.extras, path, key, value);
  }
}

export function compareManifests(sides: Comparison): MergePlan {
  const { local, other, ancestor, copies } = sides;
  const planner = new Planner(sides);
  const { manifest } = local;
  if (sides.exhaustive || ancestor.id === other.id || ancestor.id === local.parents[0].id) {
    for (const [path, { before, after }] of manifest.diff(other.manifest))
      planner.compare(path, before, after);
    return planner.plan;
  }
  // Only what the other side changed can need an action, and whatever local copies connect with that.
  const changed = ancestor.manifest.diff(other.manifest);
  const connected = [...copies.local.copies]
    .filter(([, source]) => changed.has(source))
    .map(([path]) => path);
  for (const path of sortedText(
    new Set([...changed.keys(), ...connected, ...copies.local.movedWithDirectory.keys()]),
  )) {
    planner.compare(path, manifest.find(path), other.manifest.find(path));
  }
  return planner.plan;
}
