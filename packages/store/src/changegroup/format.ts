// A changegroup is a group of changesets, a group of manifests, in version 03 a named group for each folder
// with a tree manifest, and a named group for each file. Each run of named groups ends with an empty chunk. A group is
// a run of chunks and ends with an empty one; a chunk starts with its length, those four bytes included.
// A revision's chunk holds its id, both parents, the delta's base (from version 02), the changeset that
// introduced it, two bytes of flags (version 03), and the delta.
import { toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import { type Chunks, int32 } from "@amalgam/base/streams/chunks";
import type { ByteReader } from "@amalgam/base/streams/reader";

const CHANGEGROUP_VERSIONS = ["01", "02", "03"] as const;
export type ChangegroupVersion = (typeof CHANGEGROUP_VERSIONS)[number];

export function isChangegroupVersion(version: string): version is ChangegroupVersion {
  return CHANGEGROUP_VERSIONS.some((known) => known === version);
}

export interface RevisionDelta {
  readonly id: NodeId;
  readonly parent1: NodeId;
  readonly parent2: NodeId;
  readonly base: NodeId;
  /** The changeset that introduced the revision. */
  readonly link: NodeId;
  readonly flags: number;
  readonly delta: Buffer;
}

const HEADER_SIZES = { "01": 80, "02": 100, "03": 102 } as const;

export function endOfGroup(): Buffer {
  return int32(0);
}

export function encodeName(name: string): Buffer {
  const bytes = toBytes(name);
  return Buffer.concat([int32(bytes.length + 4), bytes]);
}

/** The start of a revision's chunk: all but the delta, which is `deltaLength` bytes long. */
export function encodeHeader(
  version: ChangegroupVersion,
  { id, parent1, parent2, base, link, flags }: Omit<RevisionDelta, "delta">,
  deltaLength: number,
): Buffer {
  const header = Buffer.allocUnsafe(4 + HEADER_SIZES[version]);
  header.writeInt32BE(header.length + deltaLength);
  header.write(id + parent1 + parent2 + (version === "01" ? "" : base) + link, 4, "hex");
  if (version === "03") header.writeUInt16BE(flags, 104);
  return header;
}

/** The length of a chunk's contents, from the four bytes that start it. */
export function chunkLength(declared: number): number {
  if (declared === 0) return 0;
  if (declared <= 4) throw new HgError("abort", `invalid chunk length ${declared}`);
  return declared - 4;
}

/** Reads a changegroup in order: changesets, manifests, and then each file. */
export class ChangegroupReader {
  constructor(
    private readonly reader: ByteReader,
    readonly version: ChangegroupVersion,
  ) {}

  /** The revisions of the next group. */
  *group(): Iterable<RevisionDelta> {
    const headerSize = HEADER_SIZES[this.version];
    let previous: NodeId | undefined;
    for (let length = this.nextLength(); length > 0; length = this.nextLength()) {
      if (length < headerSize) throw new HgError("abort", `invalid chunk length ${length + 4}`);
      const header = this.reader.read(headerSize);
      const idAt = (index: number) => header.toString("hex", index * 20, index * 20 + 20);
      const [id, parent1, isFirstVersion] = [idAt(0), idAt(1), this.version === "01"];
      yield {
        id,
        parent1,
        parent2: idAt(2),
        base: isFirstVersion ? (previous ?? parent1) : idAt(3),
        link: idAt(isFirstVersion ? 3 : 4),
        flags: this.version === "03" ? header.readUInt16BE(100) : 0,
        delta: this.reader.read(length - headerSize),
      };
      previous = id;
    }
  }

  /** The folders, each with a slash at its end, once the manifests have been read. Each is followed by its `group()`. */
  *folders(): Iterable<string> {
    if (this.version === "03") yield* this.files();
  }

  /** The paths of the files, once the folders have been read. Each is followed by its `group()`. */
  *files(): Iterable<string> {
    for (let length = this.nextLength(); length > 0; length = this.nextLength()) {
      yield toText(this.reader.read(length));
    }
  }

  /** The whole changegroup as it is encoded, for a stream that says nothing else of where it ends. */
  *bytes(): Chunks {
    const end = new ChangegroupEnd(this.version);
    while (!end.isReached) {
      const length = this.nextLength();
      yield int32(length && length + 4);
      yield* this.reader.take(length);
      end.see(length);
    }
  }

  private nextLength(): number {
    return chunkLength(this.reader.readInt32());
  }
}

/** Tells from the lengths of its chunks where a changegroup ends. */
export class ChangegroupEnd {
  private sectionsLeft: number;
  private isInsideGroup = false;
  private unnamedGroupsLeft = 2;

  constructor(version: ChangegroupVersion) {
    this.sectionsLeft = version === "03" ? 2 : 1;
  }

  get isReached(): boolean {
    return this.sectionsLeft === 0;
  }

  see(length: number): void {
    if (length > 0) {
      this.isInsideGroup = true;
      return;
    }
    if (this.unnamedGroupsLeft > 0) this.unnamedGroupsLeft--;
    else if (!this.isInsideGroup) this.sectionsLeft--;
    this.isInsideGroup = false;
  }
}
