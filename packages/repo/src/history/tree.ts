import type { NodeId } from "@amalgam/base/node-id";
import type { Matcher } from "@amalgam/match/matcher";
import type { Dirstate } from "@amalgam/store/dirstate/dirstate";
import type { Manifest } from "@amalgam/store/manifest/manifest";
import type { Changeset } from "./changeset.ts";
import type { History } from "./history.ts";
import type { Status, StatusOptions } from "./status.ts";

/** A plain file, an executable or a symbolic link. */
export type FileFlag = "" | "x" | "l";

/** A state of the files: a changeset, the working copy, or changes held in memory. */
export interface Tree {
  readonly repo: History;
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

/** The working copy, as far as comparing and listing trees has to tell it from the others. */
export interface WorkingTree extends Tree {
  readonly parent1: Changeset;
  readonly branch: string;
  readonly dirstate: Pick<Dirstate, "parents" | "entries" | "copies" | "get" | "hasDirectory">;
  readonly files: {
    audit(path: string): void;
    isFileOrLink(path: string): boolean;
    pathOf(path: string): string;
    readonly traits: { readonly ignoresCase: boolean };
    stat(path: string): { readonly size: number } | undefined;
  };
  /** Undefined unless an extension provides them. */
  readonly standIns: { beforeCommit(name: string, file: { read(): Buffer }): Buffer | undefined } | undefined;
  status(options?: StatusOptions): Status;
  walk(matcher: Matcher): string[];
}
