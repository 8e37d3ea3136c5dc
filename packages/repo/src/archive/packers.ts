// Packs members into each kind of archive file.

import { asBuffer, hasEscapedBytes, toByteString } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { startPiped } from "@amalgam/base/platform/programs";
import { compressBzip2Stream } from "@amalgam/base/streams/bzip2";
import { type Chunks, regroup } from "@amalgam/base/streams/chunks";
import type { Environment } from "@amalgam/base/ui";
import { contentsOf, type Member, PERMISSIONS, type Sink } from "./member.ts";
import { tarStream } from "./tar.ts";

export interface Packing {
  readonly members: Iterable<Member>;
  /** The time of every member, in seconds. */
  readonly time: number;
  /** The name of the archive's file, if it goes to one. */
  readonly fileName?: string;
  readonly sink: Sink;
  readonly env: Environment;
}

const FILE_TYPES = { "": 0o100000, x: 0o100000, l: 0o120000 };
/** Zip cannot date anything before 1980. */
const EARLIEST_ZIP_TIME = 315_532_800;
const UNKNOWN_SYSTEM = 255;

function drain(chunks: Chunks, sink: Sink): void {
  for (const chunk of regroup(chunks)) sink(chunk);
}

function packGzip({ members, time, fileName = "", sink }: Packing): void {
  const { Deflate, GZheader, zlibDeflateSetHeader }: typeof import("pako") = require("pako");
  const name = toByteString(fileName.replace(/\.gz$/, "")) || null;
  const header = Object.assign(new GZheader(), { time: Math.max(0, time), os: UNKNOWN_SYSTEM, name });
  const gzip = new Deflate({ level: 9, gzip: true, legacyHash: true });
  gzip.onStart = (stream) => void zlibDeflateSetHeader(stream, header);
  gzip.onData = (piece) => sink(asBuffer(piece));
  drain(tarStream(members, time), (chunk) => gzip.push(chunk, false));
  gzip.push(new Uint8Array(0), true);
}

/** No library compresses xz without native code, so this takes the program that anyone who reads it has. */
async function packXz({ members, time, sink, env }: Packing): Promise<void> {
  const { pipeline }: typeof import("node:stream/promises") = require("node:stream/promises");
  const xz = startPiped(["xz", "--compress", "--threads=1", "--stdout"], { env: { PATH: env.PATH } });
  xz.stderr.resume();
  const finished = new Promise<void>((resolve, reject) => {
    xz.on("error", (cause) => {
      reject(
        new HgError("abort", "cannot run xz, which txz archives need", {
          cause,
          hint: "install xz, or use tgz",
        }),
      );
    });
    xz.on("close", (status) => (status === 0 ? resolve() : reject(new HgError("abort", "xz failed"))));
  });
  const collect = async () => {
    for await (const chunk of xz.stdout) sink(chunk);
  };
  await Promise.all([finished, pipeline(regroup(tarStream(members, time)), xz.stdin), collect()]);
}

function packZip({ members, time, sink }: Packing, compress: boolean): Promise<void> {
  const { ZipFile }: typeof import("yazl") = require("yazl");
  const { Readable }: typeof import("node:stream") = require("node:stream");
  const zip = new ZipFile();
  const mtime = new Date(1000 * Math.max(time, EARLIEST_ZIP_TIME));
  return new Promise((resolve, reject) => {
    const guarded = (step: () => void) => {
      try {
        step();
      } catch (error) {
        reject(error);
      }
    };
    zip.on("error", reject);
    zip.outputStream.on("data", (chunk) => guarded(() => sink(chunk))).on("end", resolve);
    for (const member of members) {
      const { path, flag } = member;
      if (hasEscapedBytes(path) || /\\|^[a-z]:/i.test(path)) {
        throw new HgError("abort", `a zip archive cannot hold the name '${path}'`, {
          hint: "use a tar archive",
        });
      }
      const options = { mtime, compress, mode: FILE_TYPES[flag] | PERMISSIONS[flag] };
      const stream = () =>
        Readable.from(contentsOf(member).chunks, { objectMode: false }).on("error", reject);
      zip.addReadStreamLazy(path, options, (supply) => guarded(() => supply(null, stream())));
    }
    zip.end();
  });
}

export const PACKERS = {
  tar: ({ members, time, sink }) => drain(tarStream(members, time), sink),
  tbz2: ({ members, time, sink }) => drain(compressBzip2Stream(tarStream(members, time)), sink),
  tgz: packGzip,
  txz: packXz,
  zip: (packing) => packZip(packing, true),
  uzip: (packing) => packZip(packing, false),
} satisfies Record<string, (packing: Packing) => void | Promise<void>>;
