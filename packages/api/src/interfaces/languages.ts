import type { Changeset, CommitDate } from "./changeset.ts";
import type { Repository } from "./repository.ts";

/** The arguments of one use of a predicate. Each is read in the way that the predicate asks for. */
export interface RevsetArguments {
  readonly length: number;
  /** The argument as a string or a bare word. */
  string(index: number): string;
  /** The argument as a revset. */
  changesets(index: number): Changeset[];
}

export interface RevsetPredicate {
  readonly name: string;
  /** It may start with the signature: `name(first[, second]): what it does`. */
  readonly help: string;
  /** Called once for each use. Gives the test that each candidate is put to. */
  matcher(repo: Repository, args: RevsetArguments): (changeset: Changeset) => boolean;
  /** Puts the matches in the predicate's own order, where the revset has not settled one. */
  sort?(repo: Repository, matches: readonly Changeset[]): readonly Changeset[];
}

/** The name in `SET#NAME` and `SET#NAME[FIRST:LAST]`. */
export interface RevsetRelation {
  readonly name: string;
  /** `range` is the subscript, in which a missing bound is infinite and one number is both. */
  select(
    repo: Repository,
    changesets: readonly Changeset[],
    range: readonly [first: number, last: number] | undefined,
  ): readonly Changeset[];
}

export interface RevsetTable {
  add(predicate: RevsetPredicate): void;
  /** Every real host has it. */
  addRelation?(relation: RevsetRelation): void;
}

export type TemplateValue = string | number | boolean | CommitDate | readonly string[] | undefined;

/** A list whose items have keywords of their own, as in `{list % "{name}"}`. A map is a dictionary. */
export interface TemplateRows {
  readonly rows: readonly Readonly<Record<string, string | number | ReadonlyMap<string, string>>>[];
  /** The keyword that stands for an item where the list is shown or joined. */
  readonly shownAs: string;
}

/** The files that a fileset is asked about. */
export interface FilesetSubject {
  /** Undefined for the working copy. */
  readonly changeset: Changeset | undefined;
  readonly parents: readonly Changeset[];
}

export interface FilesetPredicate {
  readonly name: string;
  /** It may start with the signature: `name(first[, second]): what it does`. */
  readonly help: string;
  /** Called once for each use. Gives the test that each path is put to, those of removed files included. */
  matcher(subject: FilesetSubject, args: readonly string[]): (path: string) => boolean;
}

export interface TemplateKeyword {
  readonly name: string;
  readonly help: string;
  value(changeset: Changeset, repo: Repository): TemplateValue | TemplateRows;
  /** If the value is a list of strings, the keyword for each of them in `{list % "…"}`. `item` by default. */
  readonly itemName?: string;
  /** The value for the working copy and for a commit in the making, which otherwise have none. */
  workingValue?(repo: Repository): TemplateValue;
}

/** A filter, which is also a function of one argument. `input` says what its argument is converted to. */
export type TemplateFilter = { readonly name: string; readonly help: string } & (
  | { readonly input: "text"; apply(text: string): TemplateValue }
  | { readonly input: "date"; apply(date: CommitDate): TemplateValue }
);

export interface TemplateFunction {
  readonly name: string;
  /** It may start with the signature: `name(first[, second]): what it does`. */
  readonly help: string;
  /** Each argument has been rendered to text. */
  call(args: readonly string[], changeset: Changeset | undefined): TemplateValue;
}

export interface TemplateTable {
  addKeyword(keyword: TemplateKeyword): void;
  addFilter(filter: TemplateFilter): void;
  addFunction(templateFunction: TemplateFunction): void;
}
