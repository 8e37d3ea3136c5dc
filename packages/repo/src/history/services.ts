import type { Matcher } from "@amalgam/match/matcher";
import type { Changeset } from "./changeset.ts";
import type { NestedEntry, Nesting, NestingFiles } from "./nesting.ts";
import type { StandInLayout, StandInStore, StreamedContents } from "./stand-ins.ts";
import type { FileFlag, Tree } from "./tree.ts";

export interface UnfinishedCheck {
  /** The caller is about to commit, which some operations allow. */
  readonly commit?: boolean;
  /** An uncommitted merge does not count. */
  readonly skipMerge?: boolean;
}

export interface NestedTree {
  readonly tree: Tree;
  /** Files as an archive has them. */
  show(
    paths: readonly string[],
    decode: boolean,
  ): { path: string; flag: FileFlag; read(): Buffer | StreamedContents }[];
  /** The path of the file that a stand-in stands for, or else the same. */
  realName(path: string): string;
}

/** What a repository needs from the layers above it. Whoever opens the repository supplies it. */
export interface RepositoryServices {
  /** The revisions that the user's revsets select, in their order. */
  revs(revsets: readonly string[]): number[];
  /** Expands a template for a tree, with further keywords on top of the usual ones. */
  render(template: string, tree: Tree, keywords?: Readonly<Record<string, unknown>>): string;
  /** The one-line description that commands give of a changeset (`command-templates.oneline-summary`). */
  summarize(changeset: Changeset, command?: string): string;
  /** The paths that a fileset selects in a tree. Its patterns are relative to `cwd`. */
  fileset(expression: string, tree: Tree, cwd: string): Matcher;
  /** Throws if an operation such as a rebase is waiting for the user. */
  checkUnfinished(options?: UnfinishedCheck): void;
  /** Ask through `nested-entries.ts`, which loads it only where there are nested repositories. */
  readonly nesting?: NestingFiles & {
    load(): Nesting;
    /** A Mercurial one's revision, or its working copy without one. Undefined if that is not there. */
    treeOf(entry: NestedEntry, revision: string | undefined): NestedTree | undefined;
  };
  readonly standIns?: StandInLayout & { load(): StandInStore };
}

function unavailable(name: string): never {
  throw new Error(`this repository was opened without the ${name} service`);
}

/** For a repository that is used only as storage. No operation can be waiting in it. */
export const NO_SERVICES: RepositoryServices = {
  revs: () => unavailable("revset"),
  render: () => unavailable("template"),
  summarize: () => unavailable("template"),
  fileset: () => unavailable("fileset"),
  checkUnfinished() {},
};
