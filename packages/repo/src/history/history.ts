import type { NodeId } from "@amalgam/base/node-id";
import type { Phase } from "../storage/phase.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { Changeset } from "./changeset.ts";
import type { RepositoryHooks } from "./hooks.ts";
import type { RepositoryServices } from "./services.ts";
import type { Tree, WorkingTree } from "./tree.ts";

/** What a changeset reports about itself but does not store. The higher layers widen each to its whole part. */
interface ChangesetLabels {
  readonly phases: { of(rev: number): Phase };
  readonly obsolescence: { readonly obsolete: ReadonlySet<number> };
  readonly visibility: { readonly hidden: ReadonlySet<number>; excluded(): ReadonlySet<number> };
  readonly bookmarks: { at(id: NodeId): readonly string[] };
  readonly tags: { at(id: NodeId): readonly string[] };
}

/** A repository as changesets and other trees. This is all that a tree knows of its repository. */
export interface History extends RepositoryStorage, ChangesetLabels {
  readonly hooks: RepositoryHooks;
  services: RepositoryServices;
  /** Changes whenever revision numbers may have changed. */
  readonly numbering: number;
  readonly workingCopy: WorkingTree;
  /** The working copy, if anything has used it. */
  readonly workingCopyInUse: WorkingTree | undefined;

  /** A changeset by its number or full hash, whatever the view. */
  changeset(revision: number | NodeId): Changeset;
  /** Like `changeset`, and gives the working copy for `WORKING_REV`. */
  tree(rev: number): Tree;
  /** The changeset in view that a number, name or hash from the user stands for. */
  lookup(symbol: string): Changeset;
}
