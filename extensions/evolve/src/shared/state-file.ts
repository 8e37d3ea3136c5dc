// Evolve keeps a stopped command in one CBOR map, whose keys and strings are byte strings. Hashes are binary,
// but Mercurial writes those of a phase divergence in hexadecimal.
import { HgError, isHgError, toBytes, toText } from "amalgam-hg";
import { decode, encode } from "cborg";

export function binary(id: string): Uint8Array;
export function binary(id: string | undefined): Uint8Array | null;
export function binary(id: string | undefined): Uint8Array | null {
  return id === undefined ? null : Buffer.from(id, "hex");
}

export function hashOf(value: unknown): string {
  const id =
    value instanceof Uint8Array ? Buffer.from(value).toString(value.length === 20 ? "hex" : "latin1") : "";
  if (!/^[0-9a-f]{40}$/.test(id)) throw new TypeError("a hash is missing");
  return id;
}

/** Fields that are undefined are left out. */
export function formatState(fields: Readonly<Record<string, unknown>>): string {
  const entries = Object.entries(fields).flatMap(([key, value]) =>
    value === undefined ? [] : [[toBytes(key), typeof value === "string" ? toBytes(value) : value] as const],
  );
  return toText(encode(new Map(entries)));
}

export class StateFields {
  private readonly values: ReadonlyMap<string, unknown>;

  constructor(contents: Uint8Array) {
    const decoded: Map<Uint8Array, unknown> = decode(contents, { useMaps: true });
    this.values = new Map([...decoded].map(([key, value]) => [toText(key), value]));
  }

  has(key: string): boolean {
    return Boolean(this.values.get(key));
  }

  text(key: string): string | undefined {
    const value = this.values.get(key);
    return value instanceof Uint8Array ? toText(value) : undefined;
  }

  hash(key: string): string {
    return hashOf(this.values.get(key));
  }

  /** The items of a list, or the pairs of a map. */
  list<Item = unknown>(key: string): Item[] {
    return [...((this.values.get(key) ?? []) as Iterable<Item>)];
  }
}

export class DamagedState extends HgError {
  constructor(file: string, command: string, cause: unknown) {
    super("abort", `.hg/${file} is damaged`, { hint: `use 'hg ${command} --abort' to clear it`, cause });
  }
}

/** Turns whatever `read` trips over into an error that says how to go on. */
export function parseState<Result>(
  { file, command }: { readonly file: string; readonly command: string },
  contents: Uint8Array,
  read: (fields: StateFields) => Result,
): Result {
  try {
    return read(new StateFields(contents));
  } catch (error) {
    throw isHgError(error) ? error : new DamagedState(file, command, error);
  }
}

/** For an abort, which must get past a damaged file. */
export function unlessDamaged<Result>(warn: (text: string) => void, read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof DamagedState)) throw error;
    warn(`${error.message}: it is cleared, and no changeset is removed\n`);
    return undefined;
  }
}
