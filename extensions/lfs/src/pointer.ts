// What a revlog holds in place of a large file: lines of `KEY VALUE`, the version first and the rest sorted.
import { type Changeset, HgError, toBytes, toText } from "amalgam-hg";

export const LFS_FLAG = 0x2000;
const VERSION = "https://git-lfs.github.com/spec/v1";

/** A large file's contents, by their SHA-256. */
export interface Blob {
  readonly oid: string;
  readonly size: number;
}

export interface Pointer extends Blob {
  readonly fields: ReadonlyMap<string, string>;
}

export function isOid(text: unknown): text is string {
  return typeof text === "string" && /^[0-9a-f]{64}$/.test(text);
}

export function formatPointer({ oid, size }: Blob, extra: Readonly<Record<string, string>>): Uint8Array {
  const fields = Object.entries({ ...extra, oid: `sha256:${oid}`, size }).sort(([left], [right]) =>
    left < right ? -1 : 1,
  );
  return toBytes([["version", VERSION], ...fields].map(([key, value]) => `${key} ${value}\n`).join(""));
}

export function parsePointer(stored: Uint8Array): Pointer {
  const text = toText(stored);
  const fields = new Map(
    [...text.matchAll(/^([a-z0-9.-]+) ([^\n]*)\n/gm)].map(([, key, value]) => [key, value]),
  );
  const [oid, size] = [fields.get("oid")?.replace(/^sha256:/, ""), fields.get("size") ?? ""];
  if (fields.get("version") !== VERSION || !isOid(oid) || !/^\d+$/.test(size)) {
    throw new HgError("storage", `cannot parse git-lfs text: ${JSON.stringify(text.slice(0, 300))}`);
  }
  return { oid, size: Number(size), fields };
}

/** Undefined unless the changeset has the file as a large one. */
export function pointerIn(changeset: Changeset | undefined, path: string): Pointer | undefined {
  const stored = changeset?.file(path)?.stored;
  return stored && stored.flags & LFS_FLAG ? parsePointer(stored.read()) : undefined;
}

/** Each blob once, sorted. */
export function distinct(blobs: readonly Blob[]): Blob[] {
  const sizes = new Map(blobs.map(({ oid, size }) => [oid, size]));
  return [...sizes]
    .map(([oid, size]) => ({ oid, size }))
    .sort((left, right) => (left.oid < right.oid ? -1 : 1));
}

/** The blobs that the changesets bring. */
export function blobsOf(changesets: readonly Changeset[]): Blob[] {
  return distinct(
    changesets.flatMap((changeset) => changeset.files.flatMap((path) => pointerIn(changeset, path) ?? [])),
  );
}
