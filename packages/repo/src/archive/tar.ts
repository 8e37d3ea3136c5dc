// The pax form of tar. It is written here because tar libraries take names as Unicode, and ours are bytes.
//
// Each member is a 512-byte header and its contents, padded to whole blocks. Before it comes a member of type `x`
// with records of the form "LENGTH KEY=VALUE\n": its time, and a name or a link that is long or not ASCII.
// Every byte is as Mercurial writes it, since packagers pin the checksums of archives.
import { byteLength, EMPTY_BYTES, hasEscapedBytes, isAscii, toBytes, toText } from "@amalgam/base/bytes";
import { type Chunks, collect, concatenate } from "@amalgam/base/streams/chunks";
import { contentsOf, type Member, PERMISSIONS } from "./member.ts";

const BLOCK_SIZE = 512;
const RECORD_SIZE = 20 * BLOCK_SIZE;
const NAME_SIZE = 100;
const LARGEST_OCTAL = 8 ** 11 - 1;
const OFFSETS = {
  mode: 100,
  owner: 108,
  group: 116,
  size: 124,
  time: 136,
  checksum: 148,
  type: 156,
  link: 157,
  magic: 257,
};

interface Header {
  readonly name: Buffer;
  readonly type: "0" | "2" | "x";
  readonly mode: number;
  readonly time: number;
  readonly link: Buffer;
}

const PAX_HEADER: Header = {
  name: Buffer.from("././@PaxHeader"),
  link: EMPTY_BYTES,
  time: 0,
  type: "x",
  mode: 0,
};

function entry({ name, type, mode, time, link }: Header, size: number, contents: Chunks): Chunks {
  const header = Buffer.alloc(BLOCK_SIZE);
  const writeOctal = (value: number, offset: number, digits: number) =>
    header.write(`${value.toString(8).padStart(digits, "0")}\0`, offset);
  name.copy(header, 0, 0, NAME_SIZE);
  link.copy(header, OFFSETS.link, 0, NAME_SIZE);
  writeOctal(mode, OFFSETS.mode, 7);
  writeOctal(0, OFFSETS.owner, 7);
  writeOctal(0, OFFSETS.group, 7);
  writeOctal(size > LARGEST_OCTAL ? 0 : size, OFFSETS.size, 11);
  writeOctal(time, OFFSETS.time, 11);
  header.write(type, OFFSETS.type);
  header.write("ustar\x0000", OFFSETS.magic);
  header.fill(" ", OFFSETS.checksum, OFFSETS.type);
  writeOctal(
    header.reduce((sum, byte) => sum + byte, 0),
    OFFSETS.checksum,
    6,
  );
  return concatenate([header], contents, [Buffer.alloc(-size & (BLOCK_SIZE - 1))]);
}

function paxRecord(key: string, value: Buffer): Buffer {
  const rest = byteLength(` ${key}=\n`) + value.length;
  // The length counts its own digits.
  const length = rest + String(rest + String(rest).length).length;
  return Buffer.concat([toBytes(`${length} ${key}=`), value, toBytes("\n")]);
}

/** What stands in the header itself, for readers that know no records. */
function asciiOf(text: string): Buffer {
  return toBytes(text.replace(/[^\0-\x7f]/gu, "?"));
}

function entriesFor(member: Member, time: number): Chunks {
  const { path, flag } = member;
  const { size, chunks } = contentsOf(member);
  const isLink = flag === "l";
  const link = isLink ? toText(collect(chunks)) : "";
  const names = Object.entries({ path, linkpath: link }).filter(
    ([, name]) => !isAscii(name) || name.length > NAME_SIZE,
  );
  const charset = names.some(([, name]) => hasEscapedBytes(name)) ? [["hdrcharset", "BINARY"]] : [];
  const records = [
    ...charset,
    ...names,
    ...(size > LARGEST_OCTAL ? [["size", `${size}`]] : []),
    ["mtime", `${time}.0`],
  ].map(([key, value]) => paxRecord(key, toBytes(value)));
  const own: Header = {
    name: asciiOf(path),
    link: asciiOf(link),
    time: Math.max(0, time),
    type: isLink ? "2" : "0",
    mode: PERMISSIONS[flag],
  };
  const extended = Buffer.concat(records);
  return concatenate(
    entry(PAX_HEADER, extended.length, [extended]),
    isLink ? entry(own, 0, []) : entry(own, size, chunks),
  );
}

export function* tarStream(members: Iterable<Member>, time: number): Chunks {
  let size = 2 * BLOCK_SIZE;
  for (const member of members) {
    for (const piece of entriesFor(member, time)) {
      size += piece.length;
      yield piece;
    }
  }
  yield Buffer.alloc(2 * BLOCK_SIZE + ((RECORD_SIZE - (size % RECORD_SIZE)) % RECORD_SIZE));
}
