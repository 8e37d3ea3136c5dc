// What extensions add to the revset and template languages. Text is in stored form, both ways.
import type { NodeId } from "@amalgam/base/node-id";
import type { Tree } from "@amalgam/repo/history/tree";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { DateField, RowsField } from "../data/fields.ts";
import type { RevisionSet } from "../sets/revision-set.ts";

export interface PredicateArguments {
  readonly length: number;
  string(index: number): string;
  revs(index: number): RevisionSet;
}

export interface AddedPredicate {
  readonly help: string;
  matcher(repo: WorkingRepository, args: PredicateArguments): (rev: number) => boolean;
  sort?(repo: WorkingRepository, revs: readonly number[]): readonly number[];
}

/** `range` is the subscript, in which a missing bound is infinite. */
export type AddedRelation = (
  repo: WorkingRepository,
  revs: RevisionSet,
  range: readonly [first: number, last: number] | undefined,
) => readonly number[];

export interface AddedFilesetPredicate {
  readonly help: string;
  matcher(tree: Tree, args: readonly string[]): (path: string) => boolean;
}

export type AddedValue = string | number | boolean | DateField | readonly string[] | RowsField | undefined;

export interface AddedKeyword {
  readonly help: string;
  readonly itemName?: string;
  /** `rev` is `WORKING_REV` for the working copy and for a changeset that is about to be committed. */
  value(repo: WorkingRepository, rev: number): AddedValue;
}

export type AddedFilter = { readonly help: string } & (
  | { readonly input: "text"; apply(text: string): AddedValue }
  | { readonly input: "date"; apply(date: DateField): AddedValue }
);

export interface AddedFunction {
  readonly help: string;
  call(args: readonly string[], repo: WorkingRepository | undefined, rev: number | undefined): AddedValue;
}

export class QueryRegistry {
  readonly filesets = new Map<string, AddedFilesetPredicate>();
  readonly predicates = new Map<string, AddedPredicate>();
  readonly relations = new Map<string, AddedRelation>();
  readonly keywords = new Map<string, AddedKeyword>();
  readonly filters = new Map<string, AddedFilter>();
  readonly functions = new Map<string, AddedFunction>();
}

/** How `outgoing()` and `remote()` ask other repositories. An empty `path` means the default one. */
export interface Remotes {
  outgoing(path: string): Promise<Iterable<NodeId>>;
  lookup(symbol: string, path: string): Promise<NodeId>;
}
