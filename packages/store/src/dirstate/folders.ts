import { parentOf } from "@amalgam/match/paths";

interface Folder {
  /** Where each run of its files starts and ends in the list. */
  readonly runs: number[];
  readonly subfolders: string[];
  names?: ReadonlySet<string>;
}

/** A list of paths by folder. It hashes no path of a file, which in a long list costs more than all else. */
export class Folders {
  private readonly folders = new Map<string, Folder>([["", { runs: [], subfolders: [] }]]);

  constructor(private readonly paths: readonly string[]) {
    for (let start = 0, end = 0; start < paths.length; start = end) {
      const prefix = paths[start].slice(0, paths[start].lastIndexOf("/") + 1);
      while (end < paths.length && paths[end].startsWith(prefix) && !paths[end].includes("/", prefix.length))
        end++;
      this.folderAt(prefix.slice(0, -1)).runs.push(start, end);
    }
  }

  /** Whether any path is below it. */
  has(folder: string): boolean {
    return folder === "" ? this.paths.length > 0 : this.folders.has(folder);
  }

  hasFile(path: string): boolean {
    const parent = parentOf(path);
    const folder = this.folders.get(parent);
    if (!folder) return false;
    folder.names ??= this.namesIn(parent);
    return folder.names.has(path.slice(path.lastIndexOf("/") + 1));
  }

  /** As whole paths. */
  subfoldersOf(folder: string): readonly string[] {
    return this.folders.get(folder)?.subfolders ?? [];
  }

  /** Those of its files, without the folder's. */
  namesIn(folder: string): ReadonlySet<string> {
    const names = new Set<string>();
    const runs = this.folders.get(folder)?.runs ?? [];
    const nameStart = folder === "" ? 0 : folder.length + 1;
    for (let run = 0; run < runs.length; run += 2) {
      for (let index = runs[run]; index < runs[run + 1]; index++)
        names.add(this.paths[index].slice(nameStart));
    }
    return names;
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
