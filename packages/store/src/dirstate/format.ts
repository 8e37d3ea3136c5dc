import { HgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import type { DirstateEntry } from "./entry.ts";

export type Parents = readonly [NodeId, NodeId];

export interface DirstateFiles {
  readonly entries: Map<string, DirstateEntry>;
  /** Sources by destination. */
  readonly copies: Map<string, string>;
}

/** One way of keeping the dirstate in `.hg/dirstate`. */
export interface DirstateFormat {
  /** How much of the file `parseParents` needs. */
  readonly headerSize: number;
  parseParents(header: Buffer): Parents;
  parseFiles(contents: Buffer): DirstateFiles;
  serialize(parents: Parents, files: DirstateFiles): Buffer;
}

export function damagedDirstate(): HgError {
  return new HgError("abort", "working directory state appears damaged!", {
    hint: "'hg debugrebuilddirstate -r REV' rebuilds it for the changeset that is checked out",
  });
}
