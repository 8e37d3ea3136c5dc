// On file systems that ignore case, or how a letter is composed, two names can be one file.
import { foldCase, IGNORES_UNICODE_FORM } from "@amalgam/base/platform/file-names";
import { listDirectory } from "@amalgam/base/platform/folders";
import { unlessUnreadable } from "@amalgam/base/system-errors";
import { baseNameOf, directoriesOf, parentOf } from "@amalgam/match/paths";
import type { History } from "../history/history.ts";

type WorkingNames = Pick<History["workingCopy"], "files" | "dirstate">;

/** Gives the same for all the spellings of one file. */
export type Folding = (path: string) => string;

/** Undefined on a disk where each spelling is a file of its own. */
export function foldingOf({ files }: WorkingNames): Folding | undefined {
  if (files.traits.ignoresCase) return foldCase;
  return IGNORES_UNICODE_FORM ? (path) => path.normalize("NFD") : undefined;
}

/** Whether the dirstate has the file that a path names on this file system. */
export function trackedSpellingTest(workingCopy: WorkingNames): (path: string) => boolean {
  const { entries } = workingCopy.dirstate;
  const fold = foldingOf(workingCopy);
  if (!fold) return (path) => entries.has(path);
  const folded = new Set(Array.from(entries.keys(), fold));
  return (path) => folded.has(fold(path));
}

/** Whether what the disk has under an untracked name is a file that is tracked under another. */
export function isOtherSpelling(workingCopy: WorkingNames, path: string): boolean {
  if (workingCopy.dirstate.get(path)?.tracked) return false;
  const spellings = Spellings.of(workingCopy);
  return spellings !== undefined && spellings.ofUntracked(path) === undefined;
}

function joined(folder: string, name: string): string {
  return folder === "" ? name : `${folder}/${name}`;
}

/** The one spelling of each file and folder: that of the tracked files, or else the disk's. Do not keep it. */
export class Spellings {
  private tracked: { readonly files: Map<string, string>; readonly folders: Map<string, string> } | undefined;
  private readonly listings = new Map<string, ReadonlyMap<string, string>>();

  private constructor(
    private readonly workingCopy: WorkingNames,
    private readonly fold: Folding,
  ) {}

  static of(workingCopy: WorkingNames): Spellings | undefined {
    const fold = foldingOf(workingCopy);
    return fold && new Spellings(workingCopy, fold);
  }

  /** A name that the dirstate has exactly is kept, even if only as removed. */
  ofTyped(path: string): string {
    const { dirstate } = this.workingCopy;
    return dirstate.get(path) || dirstate.hasDirectory(path) ? path : this.of(path);
  }

  /** For a file that was found on the disk. Undefined if it is a tracked one. */
  ofUntracked(path: string): string | undefined {
    if (this.known().files.has(this.fold(path))) return undefined;
    return joined(this.of(parentOf(path)), baseNameOf(path));
  }

  /** Of a name that has no file or folder yet, the folders above are corrected. */
  of(path: string): string {
    if (path === "") return path;
    const { files, folders } = this.known();
    const stored = files.get(this.fold(path)) ?? folders.get(this.fold(path));
    if (stored !== undefined) return stored;
    const [folder, name] = [this.of(parentOf(path)), baseNameOf(path)];
    return joined(folder, this.namesIn(folder).get(this.fold(name)) ?? name);
  }

  private known() {
    if (!this.tracked) {
      const paths = [...this.workingCopy.dirstate.entries].flatMap(([path, { tracked }]) =>
        tracked ? path : [],
      );
      this.tracked = { files: this.byFold(paths), folders: this.byFold([...directoriesOf(paths)]) };
    }
    return this.tracked;
  }

  private namesIn(folder: string): ReadonlyMap<string, string> {
    const list = () => listDirectory(this.workingCopy.files.pathOf(folder));
    const names = this.listings.get(folder) ?? this.byFold(unlessUnreadable(list) ?? []);
    this.listings.set(folder, names);
    return names;
  }

  private byFold(spellings: readonly string[]): Map<string, string> {
    return new Map(spellings.map((spelling) => [this.fold(spelling), spelling]));
  }
}
