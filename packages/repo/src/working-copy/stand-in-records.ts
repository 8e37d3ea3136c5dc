// What spares reading the real files behind stand-ins: a second dirstate, which Mercurial's largefiles reads too.
// It mirrors the stand-ins' entries under the real names. A size and a time say that a file fits the parent's
// stand-in. Mercurial leaves the parents in its header alone, and we put there the one that our entries speak of.
import { isHgError } from "@amalgam/base/errors";
import { type NodeId, NULL_ID } from "@amalgam/base/node-id";
import type { Directory } from "@amalgam/base/platform/directory";
import type { FileStats } from "@amalgam/base/platform/files";
import { Dirstate } from "@amalgam/store/dirstate/dirstate";
import { cleanEntry, type DirstateEntry, entryWithoutStats, UNRECORDED } from "@amalgam/store/dirstate/entry";
import { DIRSTATE_V1 } from "@amalgam/store/dirstate/v1";
import { DirstateV2 } from "@amalgam/store/dirstate/v2";
import type { History } from "../history/history.ts";
import type { StandInLayout } from "../history/stand-ins.ts";

/** A real file's stats, and the stand-in that fitted it then: a stored revision, or its contents. */
interface Sighting {
  readonly entry: DirstateEntry;
  readonly standIn: NodeId | Buffer;
}

export class StandInRecords {
  private readonly directory: Directory;
  private readonly sightings = new Map<string, Sighting>();
  private saved: Dirstate | undefined;

  constructor(
    private readonly repo: History,
    private readonly layout: StandInLayout,
  ) {
    this.directory = repo.metadata.subdirectory(layout.stateFolder);
  }

  /** The real files that it listed when it was read. */
  get paths(): Iterable<string> {
    return (this.saved ?? this.read()).entries.keys();
  }

  /** Call it before the working copy's parent moves, since entries mean nothing without that. */
  read(): Dirstate {
    const { repo } = this;
    const saved = this.open();
    const [recorded] = saved.parents;
    const { parent1 } = repo.workingCopy;
    const rev = recorded === NULL_ID ? parent1.rev : repo.findRev(recorded);
    const parentThen = rev === undefined ? undefined : repo.changeset(rev);
    for (const [path, entry] of saved.entries) {
      if (entry.size === UNRECORDED || !entry.tracked || entry.fromMerge) continue;
      const name = `${this.layout.folder}/${path}`;
      const standIn = parent1.fileId(name);
      if (standIn && standIn === parentThen?.fileId(name)) this.sightings.set(path, { entry, standIn });
    }
    this.saved = saved;
    return saved;
  }

  /** The stats that the real file had when it last fitted the parent's stand-in. */
  whenClean(path: string): DirstateEntry | undefined {
    if (!this.saved) this.read();
    const sighting = this.sightings.get(path);
    const { parent1 } = this.repo.workingCopy;
    const name = `${this.layout.folder}/${path}`;
    const id = sighting && parent1.fileId(name);
    if (!id) return undefined;
    const { standIn, entry } = sighting;
    return (typeof standIn === "string" ? standIn === id : standIn.equals(parent1.read(name)))
      ? entry
      : undefined;
  }

  /** @param clock The file system's time before the file was read, or after it was written. */
  note(path: string, stats: FileStats, clock: number | undefined, standIn: Buffer): void {
    if (!this.saved) this.read();
    this.sightings.set(path, { entry: cleanEntry(stats, clock), standIn });
  }

  /** Hold the working copy's lock. `standIns` has their entries under the real names. */
  write(standIns: ReadonlyMap<string, DirstateEntry>): void {
    const saved = !this.saved || this.saved.isStale() ? this.open() : this.saved;
    const entries = new Map<string, DirstateEntry>();
    for (const [path, entry] of standIns) {
      const isPlain = entry.tracked && entry.inParent1 && !entry.fromMerge;
      entries.set(path, (isPlain && this.whenClean(path)) || entryWithoutStats(entry));
    }
    const parent = this.repo.workingCopy.parent1.id;
    const isKept = ([path, entry]: [string, DirstateEntry]) =>
      JSON.stringify(entry) === JSON.stringify(saved.get(path));
    if (saved.parents[0] === parent && saved.entries.size === entries.size && [...entries].every(isKept))
      return;
    saved.restore({ parents: [parent, NULL_ID], entries, copies: new Map() });
    this.directory.makeDirectory("");
    saved.write();
    this.saved = saved;
  }

  /** It is only a cache, so a damaged one counts as empty. */
  private open(): Dirstate {
    const { directory } = this;
    const format = this.repo.requirements.has("dirstate-v2") ? new DirstateV2(directory) : DIRSTATE_V1;
    const dirstate = new Dirstate(directory, format);
    try {
      void dirstate.entries;
    } catch (error) {
      if (!isHgError(error)) throw error;
      dirstate.reset(NULL_ID, []);
    }
    return dirstate;
  }
}
