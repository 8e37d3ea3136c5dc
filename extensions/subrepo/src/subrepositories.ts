import {
  HgError,
  type NestedCheckout,
  type NestedEntry,
  type Nesting,
  type NestingContext,
  type Repository,
} from "amalgam-hg";
import { phaseFor, prepareCommit } from "./commit.ts";
import { SubrepositoryFiles } from "./files.ts";
import { Git } from "./git.ts";
import { gitCheckout } from "./git-checkout.ts";
import { gitFiles } from "./git-files.ts";
import { prepareMove } from "./move.ts";
import type { Scope } from "./scope.ts";

const SETTINGS_HINT = "see 'hg help config.subrepos' for details";

/** All of an entry comes from whoever wrote the changeset. */
function requireUsable({ config }: Repository, context: NestingContext, entry: NestedEntry): void {
  const { path, kind, revision } = entry;
  const allows = (name: string, byDefault: boolean) =>
    config.has("subrepos", name) ? config.boolean("subrepos", name) : byDefault;
  if (/^~|\$/.test(path)) throw new HgError("abort", `subrepo path contains illegal component: ${path}`);
  context.audit(path);
  if (!allows("allowed", true)) throw new HgError("abort", "subrepos not enabled", { hint: SETTINGS_HINT });
  if (kind === "svn") throw new HgError("abort", `Subversion subrepository "${path}" is not supported`);
  if (kind !== "hg" && kind !== "git") throw new HgError("abort", `unknown subrepo type ${kind}`);
  if (!allows(`${kind}:allowed`, kind === "hg"))
    throw new HgError("abort", `${kind} subrepos not allowed`, { hint: SETTINGS_HINT });
  if (!/^([0-9a-f]{40}|[0-9a-f]{64})?$/.test(revision))
    throw new HgError("abort", `invalid revision '${revision}' for subrepository "${path}"`);
}

/** The same object, whose failures say which subrepository they come from. */
function placing<Methods extends object>(context: NestingContext, path: string, methods: Methods): Methods {
  const placed = Object.entries(methods).map(([name, method]) => [
    name,
    (...args: unknown[]) => context.within(path, () => method(...args)),
  ]);
  return Object.fromEntries(placed);
}

export function subrepositoriesOf(repo: Repository, context: NestingContext): Nesting {
  const files = new SubrepositoryFiles(repo, context);
  function checkout(entry: NestedEntry): NestedCheckout {
    requireUsable(repo, context, entry);
    const inner =
      entry.kind === "git" ? gitCheckout(new Git(repo, context, entry)) : context.mercurial(entry);
    return placing(context, entry.path, inner);
  }
  const scope: Scope = { repo, context, checkout, entries: (tree) => files.entries(tree) };
  return {
    checkout,
    entries: scope.entries,
    paths: (tree) => files.paths(tree),
    foreign(entry) {
      requireUsable(repo, context, entry);
      if (entry.kind !== "git") return undefined;
      return placing(context, entry.path, gitFiles(new Git(repo, context, entry)));
    },
    prepareCommit: (request) => prepareCommit(scope, request),
    phaseFor: (changeset, phase) => phaseFor(scope, changeset, phase),
    prepareMove: (move) => prepareMove(scope, move),
  };
}
