// How a large file's revision becomes a pointer and a blob, and back.
import { type Repository, type StoredFormat, toBytes, toText } from "amalgam-hg";
import { oidOf } from "./blob-folder.ts";
import { LocalStore } from "./local-store.ts";
import { formatPointer, LFS_FLAG, type Pointer, parsePointer } from "./pointer.ts";
import { download } from "./remote.ts";
import { type LargeFileTest, readRules } from "./rules.ts";

/** A revision's text may start with `key: value` lines between two of these. The pointer keeps them. */
const MARK = "\x01\n";
const METADATA_PREFIX = "x-hg-";

function startsWithMark(bytes: Uint8Array): boolean {
  return bytes[0] === 1 && bytes[1] === 0x0a;
}

function store(repo: Repository, bytes: Uint8Array): Uint8Array {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const end = startsWithMark(text) ? text.indexOf(MARK, MARK.length) + MARK.length : 0;
  const contents = text.subarray(end);
  const lines = toText(text.subarray(MARK.length, Math.max(0, end - MARK.length))).matchAll(
    /^([^:\n]+): ([^\n]*)\n/gm,
  );
  const extra = Object.fromEntries([...lines].map(([, key, value]) => [METADATA_PREFIX + key, value]));
  if (!contents.includes(0)) extra["x-is-binary"] = "0";
  const oid = oidOf([contents]);
  new LocalStore(repo).add(oid, [contents]);
  return formatPointer({ oid, size: contents.length }, extra);
}

function textOf({ fields }: Pointer, contents: Uint8Array): Uint8Array {
  const metadata = [...fields].filter(([key]) => key.startsWith(METADATA_PREFIX));
  if (metadata.length === 0 && !startsWithMark(contents)) return contents;
  const lines = metadata.map(([key, value]) => `${key.slice(METADATA_PREFIX.length)}: ${value}\n`);
  return Buffer.concat([toBytes(MARK + lines.join("") + MARK), contents]);
}

export function storeLargeFiles(repo: Repository): void {
  let isLarge: LargeFileTest | undefined;
  let source: string | undefined;
  // Reading the rules here refuses a commit before it has begun, if they are broken.
  repo.hooks.beforeCommit.tap("lfs", () => {
    isLarge = readRules(repo);
  });
  repo.hooks.beforeReceive.tap("lfs", (url) => {
    source = url;
  });
  const format: StoredFormat = {
    flag: LFS_FLAG,
    requirement: "lfs",
    selects(path, size) {
      isLarge ??= readRules(repo);
      return isLarge(path, size);
    },
    write: (text) => store(repo, text),
    read(stored) {
      const pointer = parsePointer(stored);
      download(repo, [pointer], source);
      return textOf(pointer, new LocalStore(repo).read(pointer.oid));
    },
    summarize(stored) {
      const { size, fields } = parsePointer(stored);
      const [path, id] = [fields.get("x-hg-copy"), fields.get("x-hg-copyrev")];
      return { size, copySource: path && id ? { path, id } : undefined };
    },
    prefetch: (stored) => download(repo, stored.map(parsePointer), source),
  };
  repo.storage.addFormat(format);
}
