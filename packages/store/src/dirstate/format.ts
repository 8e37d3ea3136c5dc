import { HgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import type { Stats } from "@amalgam/base/platform/files";
import type { DirstateEntry, RecordedTime } from "./entry.ts";
import type { PathList } from "./path-list.ts";

export type Parents = readonly [NodeId, NodeId];

/** Directories that had no unknown file in them. While one's time stays the same, it need not be listed again. */
export interface SearchedDirectories {
  /** Identifies the ignore rules that decided what was unknown. */
  readonly ignoreHash: string;
  readonly times: Map<string, RecordedTime>;
}

export interface DirstateFiles {
  readonly entries: Map<string, DirstateEntry>;
  /** Sources by destination. */
  readonly copies: Map<string, string>;
  searched?: SearchedDirectories;
}

/** The same as a list, in no particular order. For a pass over every file it is far cheaper than the map. */
export interface DirstateListing extends Omit<DirstateFiles, "entries"> {
  readonly paths: PathList;
  entryAt(index: number): DirstateEntry;
}

/** One way of keeping the dirstate in `.hg/dirstate`. */
export interface DirstateFormat {
  /** How much of the file `parseParents` needs. */
  readonly headerSize: number;
  parseParents(header: Buffer): Parents;
  /** The file that `contents` points to, if the format has one. */
  readData?(contents: Buffer): Buffer;
  statData?(contents: Buffer): Stats | undefined;
  parseFiles(contents: Buffer, data?: Buffer): DirstateListing;
  serialize(parents: Parents, files: DirstateFiles): Buffer;
  /** Whether it has room for `searched`. */
  readonly recordsSearches?: boolean;
  /** Deletes the side files of versions that were replaced or never took effect. */
  removeUnusedFiles?(): void;
}

export function damagedDirstate(): HgError {
  return new HgError("abort", "working directory state appears damaged!", {
    hint: "'hg debugrebuilddirstate -r REV' rebuilds it for the changeset that is checked out",
  });
}
