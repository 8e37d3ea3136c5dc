import { EMPTY_BYTES, sortedText, toBytes, toText } from "@amalgam/base/bytes";
import { HgError } from "@amalgam/base/errors";
import { isNodeId, type NodeId, NULL_ID } from "@amalgam/base/node-id";
import { type DeltaHunk, encodeDelta } from "@amalgam/text/delta";
import {
  comparePath,
  entryAt,
  type FileFlag,
  forEachDifference,
  forEachLine,
  lineEnd,
  lowerBound,
  type ManifestEntry,
  malformed,
  pathEnd,
} from "./lines.ts";
import { joinPages, type Pages, pageFor, patchPages, splitIntoPages, unsharedStretches } from "./pages.ts";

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

  toHunks(): DeltaHunk[] {
    return this.hunks.map(({ start, end, lines }) => ({ start, end, bytes: joinPages(lines) }));
  }
}

/** The delta between two manifests' texts, in whole lines. */
export function manifestDelta(base: Buffer, text: Buffer): Buffer {
  const splices = new Splices();
  forEachDifference(base, text, (start, end, from, to) => splices.add(start, end, text.subarray(from, to)));
  return encodeDelta(splices.toHunks());
}

function formatLine(path: string, { id, flag }: ManifestEntry): Buffer {
  if (path === "" || /[\0\n\r]/.test(path)) {
    throw new HgError("storage", `'\\n' and '\\r' disallowed in filenames: ${JSON.stringify(path)}`);
  }
  if (!isNodeId(id)) throw new Error(`not a file revision for ${path}: ${id}`);
  return toBytes(`${path}\0${id}${flag}\n`);
}

function addDifferences(differences: Map<string, ManifestDifference>, left: Buffer, right: Buffer): void {
  forEachDifference(left, right, (leftStart, leftEnd, rightStart, rightEnd) => {
    const text = leftEnd > leftStart ? left : right;
    const start = leftEnd > leftStart ? leftStart : rightStart;
    const length = pathEnd(text, start) - start;
    differences.set(toText(text, start, start + length), {
      before: leftEnd > leftStart ? entryAt(left, leftStart + length) : undefined,
      after: rightEnd > rightStart ? entryAt(right, rightStart + length) : undefined,
    });
  });
}

/** The files of one tree. Immutable, and searched and compared as the bytes that are stored. */
export class Manifest {
  private whole: Buffer | undefined;
  private paged: Pages | undefined;

  /**
   * @param id Set once it is stored.
   * @param origin How it differs from a stored manifest, where that is known from a splice.
   */
  constructor(
    contents: Buffer | Pages = EMPTY_BYTES,
    readonly id: NodeId | undefined = contents.length === 0 ? NULL_ID : undefined,
    readonly origin?: { readonly base: NodeId; readonly delta: Buffer },
  ) {
    if (Buffer.isBuffer(contents)) this.whole = contents;
    else this.paged = contents;
  }

  get text(): Buffer {
    this.whole ??= joinPages(this.pages);
    return this.whole;
  }

  get pages(): Pages {
    this.paged ??= splitIntoPages(this.text);
    return this.paged;
  }

  get isEmpty(): boolean {
    return (this.whole ?? this.pages).length === 0;
  }

  find(path: string): ManifestEntry | undefined {
    const key = toBytes(path);
    const text = this.whole ?? this.pages[pageFor(this.pages, key)] ?? EMPTY_BYTES;
    const start = lowerBound(text, key);
    const exists = start < text.length && comparePath(text, start, key) === 0;
    return exists ? entryAt(text, start + key.length) : undefined;
  }

  has(path: string): boolean {
    return this.find(path) !== undefined;
  }

  /** Whether any file is under this folder. The root is "". */
  hasDirectory(folder: string): boolean {
    return !this.under(folder).isEmpty;
  }

  /** The part that is under a folder, with whole paths. */
  under(folder: string): Manifest {
    if (folder === "") return this;
    // "0" is the byte after "/".
    const [first, beyond] = [toBytes(`${folder}/`), toBytes(`${folder}0`)];
    const { whole } = this;
    const text =
      whole ?? joinPages(this.pages.slice(pageFor(this.pages, first), pageFor(this.pages, beyond) + 1));
    const start = lowerBound(text, first);
    return new Manifest(text.subarray(start, lowerBound(text, beyond, start)));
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
    if (other === this) return differences;
    const stretches = this.paged && other.paged && unsharedStretches(this.paged, other.paged);
    for (const [left, right] of stretches ?? [[this.text, other.text]])
      addDifferences(differences, left, right);
    return differences;
  }

  /** A manifest with these files set, or removed where the entry is undefined. This one if nothing changes. */
  withChanges(changes: ReadonlyMap<string, ManifestEntry | undefined>): Manifest {
    const { pages } = this;
    const splices = new Splices();
    let [page, pageStart] = [0, 0];
    for (const path of sortedText(changes.keys())) {
      const entry = changes.get(path);
      const key = toBytes(path);
      for (const wanted = pageFor(pages, key); page < wanted; page++) pageStart += pages[page].length;
      const text = pages[page] ?? EMPTY_BYTES;
      const start = lowerBound(text, key);
      const exists = start < text.length && comparePath(text, start, key) === 0;
      const end = exists ? lineEnd(text, start + key.length) : start;
      const line = entry ? formatLine(path, entry) : EMPTY_BYTES;
      if (line.compare(text, start, end) !== 0) splices.add(pageStart + start, pageStart + end, line);
    }
    const hunks = splices.toHunks();
    if (hunks.length === 0) return this;
    const patched = patchPages(pages, hunks);
    if (!patched) throw malformed();
    const origin = this.id === undefined ? undefined : { base: this.id, delta: encodeDelta(hunks) };
    return new Manifest(patched, undefined, origin);
  }
}
