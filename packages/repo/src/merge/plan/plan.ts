// What a merge has to do to each file.
import { sortedText } from "@amalgam/base/bytes";
import type { Ui } from "@amalgam/base/ui";
import type { Changeset } from "../../history/changeset.ts";
import type { FileFlag } from "../../history/tree.ts";
import type { MergeExtras } from "../state/state.ts";

/** Where a merge's messages go. */
export type Reporter = Pick<Ui, "status" | "note" | "warn">;

/** Combines versions of a file. Without one of the two paths, that side deleted it. */
export interface CombineAction {
  readonly kind: "merge" | "changed-deleted" | "deleted-changed";
  readonly localPath: string | undefined;
  readonly otherPath: string | undefined;
  readonly ancestorPath: string | undefined;
  readonly ancestor: Changeset;
  /** Whether the local file goes away. */
  readonly move?: boolean;
  readonly reason: string;
}

export type Action = { readonly reason: string } & (
  | { readonly kind: "keep" | "keep-absent" | "keep-new" | "remove" | "forget" }
  | { readonly kind: "set-flag"; readonly flag: FileFlag }
  /** Takes the other side's file. `createdSince` is the ancestor, if neither that nor the local side has one. */
  | { readonly kind: "get"; readonly flag: FileFlag; readonly createdSince?: Changeset }
  /** Puts the local or the other side's file into the directory that the opposite side renamed. */
  | { readonly kind: "move-local" | "get-moved"; readonly from: string; readonly flag: FileFlag }
  /** Renames a local file that is in a directory's way. */
  | { readonly kind: "move-aside"; readonly from: string; readonly copySource: string }
  | { readonly kind: "path-conflict"; readonly renamedTo: string; readonly origin: "l" | "r" }
  | CombineAction
);

export type ActionKind = Action["kind"];

export type ActionOf<Kind extends ActionKind> = Action & { readonly kind: Kind };

export const COMBINE_KINDS = ["changed-deleted", "deleted-changed", "merge"] as const;

export class MergePlan {
  readonly actions = new Map<string, Action>();
  readonly extras: MergeExtras = new Map();
  /** The names of files that the two sides renamed differently. */
  divergent: ReadonlyMap<string, readonly string[]> = new Map();
  /** Where one side renamed files that the other deleted. */
  renamedAndDeleted: ReadonlyMap<string, readonly string[]> = new Map();

  /** The actions of each kind in turn, by path. */
  select<Kind extends ActionKind>(...kinds: readonly Kind[]): [path: string, action: ActionOf<Kind>][] {
    return kinds.flatMap((kind) => {
      const paths: string[] = [];
      this.actions.forEach((action, path) => {
        if (action.kind === kind) paths.push(path);
      });
      return sortedText(paths).map((path): [string, ActionOf<Kind>] => [
        path,
        this.actions.get(path) as ActionOf<Kind>,
      ]);
    });
  }

  warnOfRenames(reporter: Reporter): void {
    const warn = (renames: ReadonlyMap<string, readonly string[]>, what: string) => {
      for (const source of sortedText(renames.keys())) {
        reporter.warn(`note: possible conflict - ${source} was ${what} to:\n`);
        for (const path of sortedText(renames.get(source) ?? [])) reporter.warn(` ${path}\n`);
      }
    };
    warn(this.divergent, "renamed multiple times");
    warn(this.renamedAndDeleted, "deleted and renamed");
  }
}
