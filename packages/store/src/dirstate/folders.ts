import { toText } from "@amalgam/base/bytes";
import { baseNameOf, parentOf } from "@amalgam/match/paths";
import type { PackedPaths, PathList } from "./path-list.ts";

const SLASH = 0x2f;

/** Neighbours in the list that are files of one folder. */
export interface Run {
  readonly folder: string;
  readonly start: number;
  readonly end: number;
  /** How many bytes of each path stand before its name. */
  readonly prefixSize: number;
}

interface Folder {
  readonly runs: Run[];
  readonly subfolders: string[];
  names?: FileNames;
}

function runFrom({ bytes, bounds }: PackedPaths, start: number): Run {
  const first = bounds[2 * start];
  let prefixSize = bounds[2 * start + 1] - first;
  while (prefixSize > 0 && bytes[first + prefixSize - 1] !== SLASH) prefixSize--;
  let end = start + 1;
  for (; 2 * end < bounds.length; end++) {
    const from = bounds[2 * end];
    const size = bounds[2 * end + 1] - from;
    let at = 0;
    while (at < prefixSize && bytes[from + at] === bytes[first + at]) at++;
    if (at < prefixSize) break;
    while (at < size && bytes[from + at] !== SLASH) at++;
    if (at !== size) break;
  }
  return { folder: toText(bytes, first, first + Math.max(prefixSize - 1, 0)), start, end, prefixSize };
}

/** The names of one folder's files. Asked for in the list's order, they are compared in place. */
export class FileNames {
  private run = 0;
  private offset = 0;
  private all: ReadonlySet<string> | undefined;

  constructor(
    private readonly paths: PathList,
    private readonly runs: readonly Run[],
  ) {}

  has(name: string): boolean {
    if (this.takeNext(name)) return true;
    this.all ??= this.collect();
    return this.all.has(name);
  }

  private takeNext(name: string): boolean {
    if (this.run === this.runs.length) return false;
    const { start, end, prefixSize } = this.runs[this.run];
    const { bytes, bounds } = this.paths.packed;
    const index = start + this.offset;
    const from = bounds[2 * index] + prefixSize;
    if (bounds[2 * index + 1] - from !== name.length) return false;
    for (let at = 0; at < name.length; at++) {
      const code = name.charCodeAt(at);
      if (code !== bytes[from + at] || code > 0x7f) return false;
    }
    this.offset++;
    if (index + 1 === end) {
      this.run++;
      this.offset = 0;
    }
    return true;
  }

  private collect(): Set<string> {
    const names = new Set<string>();
    for (const { start, end } of this.runs)
      for (let index = start; index < end; index++) names.add(baseNameOf(this.paths.at(index)));
    return names;
  }
}

/** A list of paths by folder. It makes no string for a file, which in a long list costs more than all else. */
export class Folders {
  /** In the list's order. */
  readonly runs: Run[] = [];
  private readonly folders = new Map<string, Folder>([["", { runs: [], subfolders: [] }]]);

  constructor(private readonly paths: PathList) {
    for (let start = 0; start < paths.length; ) {
      const run = runFrom(paths.packed, start);
      this.runs.push(run);
      this.folderAt(run.folder).runs.push(run);
      start = run.end;
    }
  }

  /** Whether any path is below it. */
  has(folder: string): boolean {
    return folder === "" ? this.paths.length > 0 : this.folders.has(folder);
  }

  hasFile(path: string): boolean {
    const folder = this.folders.get(parentOf(path));
    if (!folder || folder.runs.length === 0) return false;
    folder.names ??= new FileNames(this.paths, folder.runs);
    return folder.names.has(baseNameOf(path));
  }

  /** As whole paths. */
  subfoldersOf(folder: string): readonly string[] {
    return this.folders.get(folder)?.subfolders ?? [];
  }

  namesIn(folder: string): FileNames {
    return new FileNames(this.paths, this.folders.get(folder)?.runs ?? []);
  }

  private folderAt(path: string): Folder {
    let folder = this.folders.get(path);
    if (!folder) {
      folder = { runs: [], subfolders: [] };
      this.folders.set(path, folder);
      this.folderAt(parentOf(path)).subfolders.push(path);
    }
    return folder;
  }
}
