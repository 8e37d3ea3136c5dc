// The build makes a chunk of each module and library, so that a command compiles only the code that it uses.
// `program.dat` has the number of chunks, an offset for each and one for the end (32 bits each, little-endian),
// and then the chunks: each is the source of a function that gives the chunk's exports.
import { openSync, readSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

export type Chunk = (
  load: (chunk: number) => unknown,
  require: ProgramFiles["require"],
  dirname: string,
) => unknown;

/** The first chunks, in the order of the build's entry points. */
export const [MAIN, SDK, TESTING, VERIFIER, HOOK_THREAD] = [0, 1, 2, 3, 4];

/** Where the program is: in an installed package, or inside the standalone executable. */
export interface ProgramFiles {
  readonly folder: string;
  /** Loads Node's modules and the libraries under `./vendor`. */
  require(specifier: string): unknown;
  /** Reads from `program.dat`. */
  read(position: number, length: number): Buffer;
}

export function installedFiles(folder: string): ProgramFiles {
  // Held open, so that an upgrade in the middle of a command cannot mix two versions.
  const descriptor = openSync(join(folder, "program.dat"), "r");
  const read = (position: number, length: number) => {
    const bytes = Buffer.allocUnsafe(length);
    if (readSync(descriptor, bytes, 0, length, position) === length) return bytes;
    throw new Error(`${folder}/program.dat is damaged: install amalgam-hg again`);
  };
  return { folder, require, read };
}

export class ChunkLoader {
  /** The source of each chunk that had to be read from the program's file. */
  readonly sourcesRead = new Map<number, string>();
  private readonly loaded = new Map<number, unknown>();

  /** @param compiled Chunks that are at hand already. */
  constructor(
    private readonly files: ProgramFiles,
    private readonly compiled: Readonly<Record<number, Chunk>> = {},
  ) {}

  readonly load = (chunk: number): unknown => {
    if (!this.loaded.has(chunk)) {
      const run = this.compiled[chunk] ?? this.compile(chunk);
      this.loaded.set(chunk, run(this.load, this.files.require, this.files.folder));
    }
    return this.loaded.get(chunk);
  };

  private compile(chunk: number): Chunk {
    const offsets = this.files.read(4 + 4 * chunk, 8);
    const start = offsets.readUInt32LE(0);
    const source = this.files.read(start, offsets.readUInt32LE(4) - start).toString();
    this.sourcesRead.set(chunk, source);
    return new Script(source, { filename: `amalgam-hg:${chunk}` }).runInThisContext();
  }
}
