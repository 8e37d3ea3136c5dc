import type { NodeId } from "@amalgam/base/node-id";
import type { Manifest } from "@amalgam/store/manifest/manifest";
import type { LocalRepository } from "../repository/local-repository.ts";
import type { Changeset } from "./changeset.ts";

/** A plain file, an executable or a symbolic link. */
export type FileFlag = "" | "x" | "l";

/** A state of the files: a changeset, the working copy, or changes held in memory. */
export interface Tree {
  readonly repo: LocalRepository;
  /** `WORKING_REV` for anything that is not committed. */
  readonly rev: number;
  /** `WORKING_ID` for anything that is not committed. */
  readonly id: NodeId;
  /** The first parent, which is the null changeset for a root, and the second one of a merge. */
  readonly parents: readonly Changeset[];
  /** Every file. An uncommitted file has a stand-in id that matches no stored revision. */
  readonly manifest: Manifest;

  has(path: string): boolean;
  /** The contents as they are or would be stored. Throws if there is no such file. */
  read(path: string): Buffer;
  /** Empty for a missing file too. */
  flag(path: string): FileFlag;
  /** The path that this tree itself copied the file from. A copy inherited from a parent does not count. */
  copySource(path: string): string | undefined;
}
