// The body of a version 2 bundle is a run of parts, and ends with a zero. A part is the length of its header;
// the header (type, id, the counts and sizes of its parameters, and their text); and its payload, as frames
// that each start with a length. A length of 0 ends the payload, and -1 says that another part interrupts it.
import { toBytes, toText } from "@amalgam/base/bytes";
import { HgError, isHgError } from "@amalgam/base/errors";
import { type Chunks, int32, regroup } from "@amalgam/base/streams/chunks";
import { ByteReader } from "@amalgam/base/streams/reader";

export type PartParameters = Readonly<Record<string, string | number | undefined>>;

export interface OutgoingPart {
  readonly type: string;
  /** Whether a receiver that does not know the type may skip the part. */
  readonly isAdvisory?: boolean;
  /** Parameters that the receiver must understand. */
  readonly parameters?: PartParameters;
  readonly advisoryParameters?: PartParameters;
  readonly payload?: Chunks;
}

export interface IncomingPart {
  readonly type: string;
  readonly id: number;
  readonly isMandatory: boolean;
  readonly parameters: ReadonlyMap<string, string>;
  readonly mandatoryParameters: readonly string[];
  readonly payload: ByteReader;
}

export const INTERRUPTION = -1;
export const LONGEST_PARAMETER = 255;
const FRAME_SIZE = 32768;
/** Two counts, and for each of 510 parameters two sizes and two texts. */
const LARGEST_HEADER = 1 + 255 + 4 + 2 + 510 * 512;

function encodeParameters(parameters: PartParameters = {}): Buffer[][] {
  return Object.entries(parameters)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [toBytes(name), toBytes(String(value))]);
}

function encodeHeader(part: OutgoingPart, id: number): Buffer {
  const mandatory = encodeParameters(part.parameters);
  const advisory = encodeParameters(part.advisoryParameters);
  const texts = [...mandatory, ...advisory].flat();
  const sizes = [mandatory.length, advisory.length, ...texts.map((text) => text.length)];
  if (sizes.some((size) => size > LONGEST_PARAMETER)) {
    throw new HgError("abort", `a parameter of the ${part.type} bundle part is longer than 255 bytes`);
  }
  const type = Buffer.from(part.isAdvisory ? part.type : part.type.toUpperCase());
  const header = Buffer.concat([Buffer.of(type.length), type, int32(id), Buffer.from(sizes), ...texts]);
  return Buffer.concat([int32(header.length), header]);
}

function* encodePart(part: OutgoingPart, id: number): Chunks {
  yield encodeHeader(part, id);
  for (const frame of regroup(part.payload ?? [], FRAME_SIZE)) {
    yield int32(frame.length);
    yield frame;
  }
  yield int32(0);
}

/** Encodes parts, each with its index as its id. If one fails midway, the receiver is told before the throw. */
export function* encodeParts(parts: readonly OutgoingPart[]): Chunks {
  for (const [id, part] of parts.entries()) {
    let hasStarted = false;
    try {
      for (const chunk of encodePart(part, id)) {
        hasStarted = true;
        yield chunk;
      }
    } catch (error) {
      if (!hasStarted || !isHgError(error)) throw error;
      const message = toText(toBytes(`unexpected error: ${error.message}`), 0, LONGEST_PARAMETER);
      yield int32(INTERRUPTION);
      yield* encodePart({ type: "error:abort", isAdvisory: true, parameters: { message } }, 0);
      yield int32(0);
      throw error;
    }
  }
  yield int32(0);
}

export function checkHeaderLength(length: number): number {
  if (length < 0) throw new HgError("abort", `negative part header size: ${length}`);
  if (length > LARGEST_HEADER) throw new HgError("abort", `part header is too large: ${length} bytes`);
  return length;
}

export function checkFrameLength(length: number): number {
  if (length < INTERRUPTION) throw new HgError("abort", `negative payload chunk size: ${length}`);
  return length;
}

type Interrupt = (part: IncomingPart) => void;

function* readPayload(reader: ByteReader, interrupt: Interrupt | undefined): Chunks {
  for (let length = reader.readInt32(); length !== 0; length = reader.readInt32()) {
    if (checkFrameLength(length) !== INTERRUPTION) {
      yield* reader.take(length);
      continue;
    }
    if (!interrupt) throw new HgError("abort", "unexpected interruption of a bundle part");
    const part = readPart(reader, undefined);
    if (part) interrupt(part);
    part?.payload.skipRest();
  }
}

function readPart(reader: ByteReader, interrupt: Interrupt | undefined): IncomingPart | undefined {
  const length = checkHeaderLength(reader.readInt32());
  if (length === 0) return undefined;
  const header = new ByteReader([reader.read(length)]);
  const type = toText(header.read(header.read(1)[0]));
  const id = header.read(4).readUInt32BE();
  const [mandatoryCount, advisoryCount] = header.read(2);
  const sizes = header.read(2 * (mandatoryCount + advisoryCount));
  const pairs: [string, string][] = [];
  for (let at = 0; at < sizes.length; at += 2) {
    pairs.push([toText(header.read(sizes[at])), toText(header.read(sizes[at + 1]))]);
  }
  return {
    type: type.toLowerCase(),
    id,
    isMandatory: type !== type.toLowerCase(),
    parameters: new Map(pairs),
    mandatoryParameters: pairs.slice(0, mandatoryCount).map(([name]) => name),
    payload: new ByteReader(readPayload(reader, interrupt)),
  };
}

/** The parts in order. What the caller leaves unread of a payload is skipped. */
export function* readParts(reader: ByteReader, interrupt?: Interrupt): Iterable<IncomingPart> {
  for (let part = readPart(reader, interrupt); part; part = readPart(reader, interrupt)) {
    yield part;
    part.payload.skipRest();
  }
}
