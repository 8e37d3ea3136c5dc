// Taking in a stream clone. Its formats are described in stream-send.ts.

import { formatByteCount } from "@amalgam/base/byte-count";
import { sortedText, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { percentDecode } from "@amalgam/base/percent-encoding";
import type { ByteReader } from "@amalgam/base/streams/reader";
import type { IncomingPart } from "@amalgam/store/bundle/parts";
import { checkStoredPath } from "@amalgam/store/changegroup/add";
import { decodeFolders } from "@amalgam/store/layout/path-encoding";
import {
  SUPPORTED_REQUIREMENTS,
  TREE_REQUIREMENT,
  writeRequirements,
} from "@amalgam/store/layout/requirements";
import { folderOfRevlog } from "@amalgam/store/manifest/trees";
import { FLAG_CENSORED, FLAG_ELLIPSIS, processorsFor } from "@amalgam/store/revlog/flags";
import type { Revlog } from "@amalgam/store/revlog/revlog";
import { acceptTrees, requireFormats } from "../history/stored-formats.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";
import { formatRequirements } from "./stream-send.ts";

export interface StreamHeader {
  readonly fileCount: number;
  readonly byteCount: number;
  readonly requirements: readonly string[];
}

interface FileHeader {
  readonly name: string;
  readonly size: number;
  /** Caches are rebuilt, rather than taken on a peer's word. */
  readonly isCache: boolean;
}

const LONGEST_NAME = 65536;

function firstVersionHeader(reader: ByteReader): FileHeader {
  const line = reader.readLine();
  const [, name, size] = /^([^\0]+)\0(\d+)$/.exec(line) ?? [];
  if (!name) throw new HgError("abort", `unexpected response from remote server:\n${JSON.stringify(line)}`);
  return { name: decodeFolders(name), size: Number(size), isCache: false };
}

export function readVarint(reader: ByteReader): number {
  let value = 0;
  for (let unit = 1; unit < 2 ** 50; unit *= 128) {
    const [byte] = reader.read(1);
    value += (byte & 0x7f) * unit;
    if (byte < 0x80) return value;
  }
  throw new HgError("abort", "a size in the stream clone is too large");
}

function secondVersionHeader(reader: ByteReader): FileHeader {
  const [place, nameLength, size] = [toText(reader.read(1)), readVarint(reader), readVarint(reader)];
  if (nameLength > LONGEST_NAME || !"sc".includes(place)) throw new HgError("abort", "damaged stream clone");
  return { name: toText(reader.read(nameLength)), size, isCache: place === "c" };
}

/** Writes one file if it is history, and refuses any name that is not a store's. */
function receiveFile(
  repo: RepositoryStorage,
  transaction: RepositoryTransaction,
  file: FileHeader,
  reader: ByteReader,
): void {
  const { name, size } = file;
  const isSkipped = file.isCache || /^00(changelog|manifest)[^/]*\.nd?$/.test(name);
  if (
    !isSkipped &&
    !/^(data\/.+|00changelog|(meta\/.+\/)?00manifest)\.[id]$|^(phaseroots|obsstore)$/s.test(name)
  ) {
    throw new HgError("abort", `unexpected file in stream clone: ${JSON.stringify(name)}`);
  }
  checkStoredPath(repo.store, name);
  for (const chunk of reader.take(size)) if (!isSkipped) transaction.append(name, chunk);
}

/** A revision that is censored, or whose text is kept elsewhere, has nothing here to check. */
function checkHashes(repo: RepositoryStorage, names: readonly string[]): void {
  const { store } = repo;
  const check = (revlog: Revlog) => {
    for (let rev = 0; rev < revlog.length; rev++) {
      const flags = revlog.flags(rev);
      if (flags & FLAG_ELLIPSIS) throw new HgError("abort", "a stream clone cannot have ellipsis revisions");
      if (processorsFor(flags, repo.flagProcessors).length > 0) requireFormats(repo, flags);
      else if (!(flags & FLAG_CENSORED)) revlog.checkHash(rev);
    }
    revlog.releaseMemory();
  };
  check(store.changelog);
  check(store.manifests.revlog);
  const { trees } = store.manifests;
  for (const folder of new Set(names.map(folderOfRevlog))) if (trees && folder) check(trees.revlog(folder));
  for (const name of names)
    if (/^data\/.*\.i$/s.test(name)) store.visitFilelog(name.slice("data/".length, -2), check);
}

export function unsupportedRequirements(requirements: readonly string[]): string[] {
  return sortedText(requirements.filter((name) => !SUPPORTED_REQUIREMENTS.includes(name)));
}

function receiveFiles(
  repo: RepositoryStorage,
  header: StreamHeader,
  reader: ByteReader,
  readHeader: (reader: ByteReader) => FileHeader,
): void {
  const { ui } = repo;
  const unsupported = unsupportedRequirements(header.requirements);
  if (unsupported.length > 0) {
    throw new HgError("abort", `unable to apply stream clone: unsupported format: ${unsupported.join(", ")}`);
  }
  const start = performance.now();
  repo.withLock(() => {
    if (repo.store.narrowing) throw new HgError("abort", "cannot apply stream clone to a narrow clone");
    if (repo.changelog.length > 0 || repo.currentTransaction)
      throw new HgError("abort", "cannot apply stream clone to non empty repository");
    ui.status(`${header.fileCount} files to transfer, ${formatByteCount(header.byteCount)} of data\n`);
    if (header.requirements.includes(TREE_REQUIREMENT)) acceptTrees(repo);
    // This process goes on writing in its own formats, so those stay required as well.
    writeRequirements(
      repo.sharedMetadata,
      new Set([...repo.requirements, ...formatRequirements(new Set(header.requirements))]),
    );
    repo.transaction("clone", (transaction) => {
      const progress = ui.progress("clone", { unit: "bytes", total: header.byteCount });
      const names: string[] = [];
      while (names.length < header.fileCount) {
        const file = readHeader(reader);
        receiveFile(repo, transaction, file, reader);
        names.push(file.name);
        progress.increment(file.size);
      }
      progress.done();
      repo.store.refresh();
      checkHashes(repo, names);
      // Phases and markers were read before their files came, so no cache may be made from them.
      transaction.afterwards.cleanup = () => repo.invalidate();
    });
  });
  const seconds = Math.max(performance.now() - start, 1) / 1000;
  const [total, rate] = [header.byteCount, header.byteCount / seconds].map(formatByteCount);
  ui.status(
    `stream-cloned ${header.fileCount} files / ${total} in ${seconds.toFixed(1)} seconds (${rate}/sec)\n`,
  );
}

export function receiveFirstVersion(repo: RepositoryStorage, header: StreamHeader, reader: ByteReader): void {
  receiveFiles(repo, header, reader, firstVersionHeader);
}

export function receiveFilesPart(repo: RepositoryStorage, { parameters, payload }: IncomingPart): void {
  const [fileCount, byteCount] = ["filecount", "bytecount"].map((name) => Number(parameters.get(name)) || 0);
  const requirements = percentDecode(parameters.get("requirements") ?? "")
    .split(",")
    .filter(Boolean);
  receiveFiles(repo, { fileCount, byteCount, requirements }, payload, secondVersionHeader);
}

/** What follows the first four bytes of a packed bundle. */
export function readPackedHeader(reader: ByteReader): StreamHeader {
  const compression = toText(reader.read(2));
  if (compression !== "UN") {
    throw new HgError("abort", `only uncompressed stream clone bundles are supported; got ${compression}`);
  }
  const sizes = reader.read(18);
  const requirements = toText(reader.read(sizes.readUInt16BE(16)));
  if (!requirements.endsWith("\0"))
    throw new HgError("abort", "malformed stream clone bundle: requirements not properly encoded");
  return {
    fileCount: Number(sizes.readBigUInt64BE(0)),
    byteCount: Number(sizes.readBigUInt64BE(8)),
    requirements: requirements.slice(0, -1).split(",").filter(Boolean),
  };
}

export function receivePackedBundle(repo: RepositoryStorage, reader: ByteReader): void {
  if (repo.changelog.length > 0)
    throw new HgError("abort", "cannot apply stream clone bundle on non-empty repo");
  receiveFirstVersion(repo, readPackedHeader(reader), reader);
}
