import { EMPTY_BYTES, sortedText, toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { isNodeId, type NodeId, NULL_ID } from "@amalgam/base/node-id";
import { applyDelta, type DeltaHunk, encodeDelta } from "@amalgam/text/delta";
import {
  comparePath,
  entryAt,
  type FileFlag,
  forEachDifference,
  forEachLine,
  lineEnd,
  lowerBound,
  type ManifestEntry,
  pathEnd,
} from "./manifest/lines.ts";

export type { FileFlag, ManifestEntry };

export interface ManifestDifference {
  /** The entry in the manifest that `diff` was called on. */
  readonly before: ManifestEntry | undefined;
  /** The entry in the other one. */
  readonly after: ManifestEntry | undefined;
}

/** Collects hunks in ascending order, joining those that touch. */
class Splices {
  private readonly hunks: { start: number; end: number; lines: Buffer[] }[] = [];

  add(start: number, end: number, line: Buffer): void {
    const last = this.hunks[this.hunks.length - 1];
    if (last?.end === start) {
      last.end = end;
      last.lines.push(line);
    } else {
      this.hunks.push({ start, end, lines: [line] });
    }
  }

  toDelta(): Buffer {
    return encodeDelta(
      this.hunks.map(({ start, end, lines }): DeltaHunk => {
        return { start, end, bytes: lines.length === 1 ? lines[0] : Buffer.concat(lines) };
      }),
    );
  }
}

/** The delta between two manifests' texts, in whole lines. */
export function manifestDelta(base: Buffer, text: Buffer): Buffer {
  const splices = new Splices();
  forEachDifference(base, text, (start, end, from, to) => splices.add(start, end, text.subarray(from, to)));
  return splices.toDelta();
}

function formatLine(path: string, { id, flag }: ManifestEntry): Buffer {
  if (path === "" || /[\0\n\r]/.test(path)) {
    throw new HgError("storage", `'\\n' and '\\r' disallowed in filenames: ${JSON.stringify(path)}`);
  }
  if (!isNodeId(id)) throw new Error(`not a file revision for ${path}: ${id}`);
  return toBytes(`${path}\0${id}${flag}\n`);
}

/** The files of one tree. Immutable, and searched and compared as the bytes that are stored. */
export class Manifest {
  /**
   * @param id Set once it is stored.
   * @param origin How it differs from a stored manifest, where that is known from a splice.
   */
  constructor(
    readonly text: Buffer = EMPTY_BYTES,
    readonly id: NodeId | undefined = text.length === 0 ? NULL_ID : undefined,
    readonly origin?: { readonly base: NodeId; readonly delta: Buffer },
  ) {}

  get isEmpty(): boolean {
    return this.text.length === 0;
  }

  find(path: string): ManifestEntry | undefined {
    const separator = this.separatorOf(path);
    return separator < 0 ? undefined : entryAt(this.text, separator);
  }

  has(path: string): boolean {
    return this.separatorOf(path) >= 0;
  }

  /** Whether any file is under this folder. The root is "". */
  hasDirectory(folder: string): boolean {
    return !this.under(folder).isEmpty;
  }

  /** The part that is under a folder, with whole paths. Nothing is copied. */
  under(folder: string): Manifest {
    if (folder === "") return this;
    const start = lowerBound(this.text, toBytes(`${folder}/`));
    // "0" is the byte after "/".
    return new Manifest(this.text.subarray(start, lowerBound(this.text, toBytes(`${folder}0`), start)));
  }

  /** The fastest way over every file, in byte order. */
  forEach(visit: (path: string, id: NodeId, flag: FileFlag) => void): void {
    forEachLine(this.text, visit);
  }

  /** In byte order. */
  paths(): string[] {
    const paths: string[] = [];
    this.forEach((path) => {
      paths.push(path);
    });
    return paths;
  }

  /** In byte order. */
  entries(): [path: string, entry: ManifestEntry][] {
    const entries: [string, ManifestEntry][] = [];
    this.forEach((path, id, flag) => {
      entries.push([path, { id, flag }]);
    });
    return entries;
  }

  equals(other: Manifest): boolean {
    return this.text.equals(other.text);
  }

  /** The paths whose revision or flag differs, in byte order. Costs little more than the differences. */
  diff(other: Manifest): Map<string, ManifestDifference> {
    const differences = new Map<string, ManifestDifference>();
    const [left, right] = [this.text, other.text];
    if (left === right) return differences;
    forEachDifference(left, right, (leftStart, leftEnd, rightStart, rightEnd) => {
      const [text, start] = leftEnd > leftStart ? [left, leftStart] : [right, rightStart];
      const length = pathEnd(text, start) - start;
      differences.set(toText(text, start, start + length), {
        before: leftEnd > leftStart ? entryAt(left, leftStart + length) : undefined,
        after: rightEnd > rightStart ? entryAt(right, rightStart + length) : undefined,
      });
    });
    return differences;
  }

  /** A manifest with these files set, or removed where the entry is undefined. This one if nothing changes. */
  withChanges(changes: ReadonlyMap<string, ManifestEntry | undefined>): Manifest {
    const { text } = this;
    const splices = new Splices();
    let start = 0;
    for (const path of sortedText(changes.keys())) {
      const entry = changes.get(path);
      const key = toBytes(path);
      start = lowerBound(text, key, start);
      const exists = start < text.length && comparePath(text, start, key) === 0;
      const end = exists ? lineEnd(text, start + key.length) : start;
      const line = entry ? formatLine(path, entry) : EMPTY_BYTES;
      if (line.compare(text, start, end) !== 0) splices.add(start, end, line);
      start = end;
    }
    const delta = splices.toDelta();
    if (delta.length === 0) return this;
    const origin = this.id === undefined ? undefined : { base: this.id, delta };
    return new Manifest(applyDelta(text, delta), undefined, origin);
  }

  private separatorOf(path: string): number {
    const key = toBytes(path);
    const start = lowerBound(this.text, key);
    return start < this.text.length && comparePath(this.text, start, key) === 0 ? start + key.length : -1;
  }
}
