import { asBuffer, fromByteString, toByteString, toText } from "@amalgam/base/bytes";

export interface PackedPaths {
  readonly bytes: Uint8Array;
  /** Where each path starts and ends. */
  readonly bounds: Uint32Array;
}

function pack(paths: readonly string[]): PackedPaths {
  const byteStrings = paths.map(toByteString);
  const bounds = new Uint32Array(2 * paths.length);
  for (let index = 0, at = 0; index < paths.length; index++) {
    bounds[2 * index] = at;
    at += byteStrings[index].length;
    bounds[2 * index + 1] = at;
  }
  return { bytes: Buffer.from(byteStrings.join(""), "latin1"), bounds };
}

function unpack({ bytes, bounds }: PackedPaths): string[] {
  // Slicing one string is several times faster than decoding each path from the bytes.
  const text = asBuffer(bytes).toString("latin1");
  const paths: string[] = [];
  for (let at = 0; at < bounds.length; at += 2)
    paths.push(fromByteString(text.slice(bounds[at], bounds[at + 1])));
  return paths;
}

/** Paths as strings or as bytes, each form made when it is asked for. A status needs a string for few of them. */
export class PathList {
  readonly length: number;
  private knownStrings: readonly string[] | undefined;
  private knownPacked: PackedPaths | undefined;

  constructor(paths: readonly string[] | PackedPaths) {
    if ("bounds" in paths) this.knownPacked = paths;
    else this.knownStrings = paths;
    this.length = "bounds" in paths ? paths.bounds.length / 2 : paths.length;
  }

  at(index: number): string {
    if (this.knownStrings) return this.knownStrings[index];
    const { bytes, bounds } = this.packed;
    return toText(bytes, bounds[2 * index], bounds[2 * index + 1]);
  }

  get strings(): readonly string[] {
    this.knownStrings ??= unpack(this.packed);
    return this.knownStrings;
  }

  get packed(): PackedPaths {
    this.knownPacked ??= pack(this.strings);
    return this.knownPacked;
  }
}
