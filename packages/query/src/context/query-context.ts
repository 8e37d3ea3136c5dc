import type { Tree } from "@amalgam/repo/history/tree";
import type { WorkingRepository } from "@amalgam/repo/working-copy/working-repository";
import type { RevisionSet } from "../sets/revision-set.ts";
import type { QueryRegistry } from "./registry.ts";

/** What filesets and templates see of `Queries`: they may hold revsets, which may hold them in turn. */
export interface QueryContext {
  readonly repo: WorkingRepository;
  readonly registry: QueryRegistry;
  revs(specs: string | readonly string[]): RevisionSet;
  pair(specs: readonly string[]): [Tree, Tree];
}
