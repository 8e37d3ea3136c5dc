import {
  HgError,
  type NestedCommit,
  type NestedEntry,
  type Nesting,
  type OuterTree,
  type Phase,
} from "amalgam-hg";
import { formatState } from "./files.ts";
import { entriesByPath, type Scope } from "./scope.ts";

const PHASES: readonly Phase[] = ["public", "draft", "secret", "archived", "internal"];
const isAbove = (phase: Phase, other: Phase) => PHASES.indexOf(phase) > PHASES.indexOf(other);

export function prepareCommit(
  scope: Scope,
  { parents, isChosen, omitsDefinitions }: Parameters<Nesting["prepareCommit"]>[0],
): ReturnType<Nesting["prepareCommit"]> {
  const { repo, context } = scope;
  const before = entriesByPath(scope, parents[0]);
  const recorded = new Map<string, NestedEntry>();
  const edited: NestedEntry[] = [];
  for (const entry of scope.entries(context.workingCopy)) {
    const { path } = entry;
    if (!isChosen(path)) {
      const old = before.get(path);
      if (!old) throw new HgError("abort", `commit with new subrepo ${path} excluded`);
      recorded.set(path, old);
      continue;
    }
    const checkout = scope.checkout(entry);
    if (checkout.hasEdits()) {
      if (!repo.config.boolean("ui", "commitsubrepos")) {
        throw new HgError("abort", `uncommitted changes in subrepository "${context.prefix}${path}"`, {
          hint: "use --subrepos for recursive commit",
        });
      }
      edited.push(entry);
      recorded.set(path, entry);
    } else recorded.set(path, { ...entry, revision: checkout.current() });
  }
  const changed = [...recorded.values()]
    .filter((entry) => edited.includes(entry) || before.get(entry.path)?.revision !== entry.revision)
    .map(({ path }) => path);
  const hasLost = parents.flatMap(scope.entries).some(({ path }) => !recorded.has(path) && isChosen(path));
  if (changed.length === 0 && !hasLost) return undefined;
  if (omitsDefinitions) throw new HgError("abort", "can't commit subrepos without .hgsub");
  const commit = (request: NestedCommit) => {
    for (const entry of edited) {
      repo.ui.status(`committing subrepository ${context.prefix}${entry.path}\n`);
      recorded.set(entry.path, { ...entry, revision: scope.checkout(entry).commit(request) });
    }
    return formatState(recorded.values());
  };
  return { changed, commit };
}

/** `phases.checksubrepos` says what happens where a recorded revision is more private than the changeset. */
export function phaseFor(scope: Scope, changeset: OuterTree, phase: Phase): Phase {
  const { config, ui } = scope.repo;
  const policy = config.string("phases", "checksubrepos") ?? "follow";
  if (policy === "ignore") return phase;
  if (policy !== "follow" && policy !== "abort")
    throw new HgError("abort", `invalid phases.checksubrepos configuration: ${policy}`);
  let highest = { phase, path: "" };
  for (const entry of scope.entries(changeset).filter(({ kind }) => kind === "hg")) {
    const found = scope.checkout(entry).phaseOf(entry.revision);
    const own = isAbove(found, "secret") ? "secret" : found;
    if (isAbove(own, highest.phase)) highest = { phase: own, path: entry.path };
  }
  if (highest.phase === phase) return phase;
  const [name, origin] = [highest.phase, `from subrepository ${highest.path}`];
  if (policy === "abort")
    throw new HgError("abort", `can't commit in ${phase} phase conflicting ${name} ${origin}`);
  ui.warn(`warning: changes are committed in ${name} phase ${origin}\n`);
  return highest.phase;
}
