// A bundle starts with "HG10" and two letters for its compression, and holds a changegroup; or with "HG20"
// and its stream parameters, and holds parts; or with "HGS1", and holds the files of a store.
import { toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { percentDecode } from "@amalgam/base/percent-encoding";
import { type Chunks, concatenate, int32 } from "@amalgam/base/streams/chunks";
import { type Compressor, decompress, type Engine } from "@amalgam/base/streams/engines";
import { ByteReader } from "@amalgam/base/streams/reader";
import { splitOnce } from "@amalgam/base/strings";
import { encodeParts, type OutgoingPart } from "./parts.ts";

export interface Bundle {
  readonly format: "changegroup" | "parts" | "files";
  readonly engine: Engine;
  /** The stream parameters of a bundle of parts. */
  readonly parameters: ReadonlyMap<string, string | undefined>;
  /** What follows the header, decompressed. */
  readonly body: ByteReader;
}

/** The bundle needs something that we do not implement. */
export class UnsupportedBundleError extends HgError {
  constructor(
    readonly partType: string | undefined,
    readonly parameters: readonly string[] = [],
  ) {
    const feature = partType ?? "Stream Parameter";
    super("abort", parameters.length > 0 ? `${feature} - ${parameters.join(", ")}` : feature);
  }
}

const ENGINE_CODES: Readonly<Record<Engine, string>> = { none: "UN", zlib: "GZ", bzip2: "BZ", zstd: "ZS" };
const LARGEST_PARAMETERS = 1 << 20;

function engineOf(code: string | undefined): Engine | undefined {
  return (Object.keys(ENGINE_CODES) as Engine[]).find((engine) => ENGINE_CODES[engine] === code);
}

export function checkParametersLength(length: number): number {
  if (length < 0) throw new HgError("abort", `negative bundle param size: ${length}`);
  if (length > LARGEST_PARAMETERS)
    throw new HgError("abort", `bundle parameters are too large: ${length} bytes`);
  return length;
}

function openParts(reader: ByteReader): Bundle {
  const block = toText(reader.read(checkParametersLength(reader.readInt32())));
  const parameters = new Map<string, string | undefined>();
  let engine: Engine = "none";
  for (const item of block === "" ? [] : block.split(" ")) {
    const [name, value] = splitOnce(item, "=").map((text) => text && percentDecode(text));
    if (!name || !/^[a-z]/i.test(name)) throw new HgError("abort", `invalid bundle parameter: '${item}'`);
    parameters.set(name, value);
    if (name.toLowerCase() === "compression") {
      const named = engineOf(value);
      if (!named) throw new UnsupportedBundleError(undefined, [`${name}='${value}'`]);
      engine = named;
    } else if (/^[A-Z]/.test(name)) {
      throw new UnsupportedBundleError(undefined, [name]);
    }
  }
  return { format: "parts", engine, parameters, body: new ByteReader(decompress(engine, reader.rest())) };
}

function openChangegroup(reader: ByteReader): Bundle {
  const code = reader.read(2);
  const engine = engineOf(toText(code));
  if (!engine) throw new HgError("abort", `unknown stream compression type: ${toText(code)}`);
  // The two letters double as the start of the bzip2 stream.
  const compressed = concatenate(engine === "bzip2" ? [code] : [], reader.rest());
  return {
    format: "changegroup",
    engine,
    parameters: new Map(),
    body: new ByteReader(decompress(engine, compressed)),
  };
}

/**
 * Reads a bundle's header.
 * @param fileName Names the file in errors. Without one, a changegroup with no header is accepted too.
 */
export function openBundle(chunks: Chunks, fileName?: string): Bundle {
  const reader = new ByteReader(chunks);
  const start = reader.read(4);
  const magic = start.toString("latin1");
  const plain = { engine: "none", parameters: new Map() } as const;
  if (fileName === undefined && start[0] === 0) {
    return { ...plain, format: "changegroup", body: new ByteReader(concatenate([start], reader.rest())) };
  }
  if (magic === "HG10") return openChangegroup(reader);
  if (magic === "HG20") return openParts(reader);
  if (magic === "HGS1") return { ...plain, format: "files", body: reader };
  const problem = magic.startsWith("HG")
    ? `unknown bundle version ${toText(start, 2)}`
    : "not a Mercurial bundle";
  throw new HgError("abort", `${fileName ?? "stream"}: ${problem}`);
}

export function* encodeChangegroupBundle(changegroup: Chunks, { engine, compress }: Compressor): Chunks {
  yield Buffer.from(engine === "bzip2" ? "HG10" : `HG10${ENGINE_CODES[engine]}`);
  yield* compress(changegroup);
}

export function* encodePartsBundle(parts: readonly OutgoingPart[], compressor?: Compressor): Chunks {
  const parameters =
    compressor && compressor.engine !== "none" ? `Compression=${ENGINE_CODES[compressor.engine]}` : "";
  yield Buffer.concat([Buffer.from("HG20"), int32(parameters.length), Buffer.from(parameters)]);
  yield* compressor ? compressor.compress(encodeParts(parts)) : encodeParts(parts);
}
