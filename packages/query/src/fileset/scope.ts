import type { Matcher } from "@amalgam/match/matcher";
import type { Status } from "@amalgam/repo/history/status";
import type { Tree } from "@amalgam/repo/history/tree";
import type { QueryContext } from "../context/query-context.ts";
import { type Expression, parseError, textOf } from "../syntax/tree.ts";

/** What a part of a fileset is evaluated against. */
export interface FilesetScope {
  readonly queries: QueryContext;
  readonly tree: Tree;
  /** What `modified()` and the like compare the tree with. */
  readonly base: Tree;
  /** The folder that patterns are relative to. */
  readonly cwd: string;
  /** Present inside a `withstatus` node. */
  readonly status?: Status;
  evaluate(node: Expression, scope: FilesetScope): Matcher;
}

export interface Predicate {
  readonly help: string;
  /** A rough cost of testing one file: 1 for a look at the manifest, 30 for reading it. */
  readonly weight: number;
  /** The list of the status that it selects. */
  readonly list?: keyof Status;
  /** Whether it evaluates its last argument in other revisions. */
  readonly changesRevision?: boolean;
  matcher(scope: FilesetScope, args: readonly Expression[]): Matcher;
}

/** A pattern's text, with its prefix if the expression is `kind:text`. */
export function patternOf(node: Expression, isKind: (kind: string) => boolean, complaint: string): string {
  if (node.type !== "kindpat") return textOf(node, complaint);
  const [{ value: kind }, pattern] = node.children;
  const text = textOf(pattern, complaint);
  if (!isKind(kind)) throw parseError(`invalid pattern kind: ${kind}`);
  return `${kind}:${text}`;
}
