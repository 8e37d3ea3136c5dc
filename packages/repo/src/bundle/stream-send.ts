// Stream clones, which carry a store's files as they are.
//
// Version 1 has, for each file, its name, a NUL, its size, a line end and the contents. Version 2 has a
// letter (`s` for the store, `c` for the caches), the lengths of the name and the contents as varints, the
// name and the contents.
import { sortedText, toBytes } from "@amalgam/base/bytes";
import { percentEncode } from "@amalgam/base/percent-encoding";
import { type Chunks, readFileChunks } from "@amalgam/base/streams/chunks";
import { ByteReader } from "@amalgam/base/streams/reader";
import type { OutgoingPart } from "@amalgam/store/bundle/parts";
import { encodeFolders } from "@amalgam/store/layout/path-encoding";
import type { Requirements } from "@amalgam/store/layout/requirements";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import { isPublishing } from "../evolution/phases.ts";
import type { NamedHistory } from "../names/named-history.ts";
import { SECRET } from "../storage/phase.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import { announceCopy } from "./delivery.ts";

const FORMAT_REQUIREMENT =
  /^(generaldelta|revlogv1|sparserevlog|treemanifest|internal-phase.*|(revlog|exp)-compression-.*)$/;
const CACHE_FILE = /^(branch2|tags2)(-[a-z.-]+)?$|^(rbc-names-v1|rbc-revs-v1|hgtagsfnodes1)$/;

/** The requirements that describe the contents of the store's files, and so travel with them. */
export function formatRequirements(requirements: Requirements): string[] {
  return sortedText(requirements).filter((name) => FORMAT_REQUIREMENT.test(name));
}

export function hasSecretChangesets(repo: EvolvingHistory): boolean {
  return repo.phases.mayHave(SECRET) && repo.phases.revs(SECRET).length > 0;
}

export function allowsStreamClones(repo: EvolvingHistory): boolean {
  const { config } = repo;
  if (!config.untrusted.boolean("server", "uncompressed") || repo.store.narrowing) return false;
  return config.boolean("server", "uncompressedallowsecret") || !hasSecretChangesets(repo);
}

/** A file as it was when the store was locked. */
export interface SnapshotFile {
  readonly place: "store" | "cache";
  readonly name: string;
  readonly path: string;
  /** A revlog only grows, so its first `size` bytes can be read later. */
  readonly size: number;
  /** The contents of a file that may be replaced. */
  readonly contents?: Buffer;
}

/** The revlogs' files, with the changelog last. Call it under the store's lock. */
export function revlogFiles({ store: { files } }: RepositoryStorage): SnapshotFile[] {
  const revlogs = [...files.dataFiles(), ...files.topFiles()].filter(
    ({ name, size }) => size > 0 && /\.[id]$/.test(name),
  );
  return revlogs.map(({ name, encoded, size }) => ({
    place: "store",
    name,
    path: files.directory.pathOf(encoded),
    size,
  }));
}

/** What a whole copy has beside the revlogs. What is copied from a publishing repository is public. */
export function companionFiles(repo: RepositoryStorage, withMarkers: boolean): SnapshotFile[] {
  const caches = repo.sharedMetadata.subdirectory("cache");
  const stored = [...(isPublishing(repo) ? [] : ["phaseroots"]), ...(withMarkers ? ["obsstore"] : [])];
  const names = { store: stored, cache: sortedText(caches.list()).filter((name) => CACHE_FILE.test(name)) };
  return (["store", "cache"] as const).flatMap((place) =>
    names[place].flatMap((name) => {
      const directory = place === "store" ? repo.storeDirectory : caches;
      const contents = directory.readIfExists(name);
      return contents?.length
        ? { place, name, path: directory.pathOf(name), size: contents.length, contents }
        : [];
    }),
  );
}

function* contentsOf({ contents, path, size }: SnapshotFile): Chunks {
  const reader = new ByteReader(contents ? [contents] : readFileChunks(path, size));
  try {
    yield* reader.take(size);
  } finally {
    reader.close();
  }
}

export function totalSize(files: readonly SnapshotFile[]): number {
  return files.reduce((total, { size }) => total + size, 0);
}

export function* encodeFirstVersion(files: readonly SnapshotFile[]): Chunks {
  for (const file of files) {
    yield toBytes(`${encodeFolders(file.name)}\0${file.size}\n`);
    yield* contentsOf(file);
  }
}

/** Seven bits to a byte, lowest first. The top bit says that more follow. */
export function varint(value: number): Buffer {
  const bytes = [value % 128];
  for (let rest = Math.floor(value / 128); rest > 0; rest = Math.floor(rest / 128)) {
    bytes[bytes.length - 1] |= 0x80;
    bytes.push(rest % 128);
  }
  return Buffer.from(bytes);
}

function* encodeSecondVersion(files: readonly SnapshotFile[]): Chunks {
  for (const file of files) {
    const name = toBytes(file.name);
    yield* [Buffer.from(file.place[0]), varint(name.length), varint(file.size), name];
    yield* contentsOf(file);
  }
}

export function storeFilesPart(repo: NamedHistory, withMarkers: boolean): OutgoingPart {
  const files = repo.withLock(() => [...revlogFiles(repo), ...companionFiles(repo, withMarkers)], {
    onlyReads: true,
  });
  announceCopy(repo, withMarkers);
  const requirements = percentEncode(formatRequirements(repo.requirements).join(","));
  return {
    type: "stream2",
    parameters: { bytecount: totalSize(files), filecount: files.length, requirements },
    payload: encodeSecondVersion(files),
  };
}

/** A packed bundle: the counts of files and bytes, the requirements after their length, and the files. */
export function* encodePackedBundle(repo: RepositoryStorage, files: readonly SnapshotFile[]): Chunks {
  const requirements = Buffer.from(`${formatRequirements(repo.requirements).join(",")}\0`);
  const sizes = Buffer.alloc(18);
  sizes.writeBigUInt64BE(BigInt(files.length));
  sizes.writeBigUInt64BE(BigInt(totalSize(files)), 8);
  sizes.writeUInt16BE(requirements.length, 16);
  yield* [Buffer.from("HGS1UN"), sizes, requirements];
  yield* encodeFirstVersion(files);
}
