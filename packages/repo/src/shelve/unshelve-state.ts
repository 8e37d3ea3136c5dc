// .hg/shelvedstate holds an unshelve that stopped at conflicts. Its first line is a version. Version 2 goes
// on with `key=value` lines; version 1 has only the values, in the order of `KEYS`.
import { isNodeId, type NodeId } from "@amalgam/base/node-id";
import { splitLines, splitOnce, splitWords } from "@amalgam/base/strings";
import type { EvolvingHistory } from "../evolution/evolving-history.ts";
import type { RepositoryStorage } from "../storage/repository-storage.ts";

const FILE = "shelvedstate";
const KEYS = [
  "name",
  "originalwctx",
  "pendingctx",
  "parents",
  "nodestoremove",
  "branchtorestore",
  "keep",
  "activebook",
];
const NO_BOOKMARK = ":no-active-bookmark";

export interface UnshelveState {
  readonly name: string;
  /** The working copy's parent before the unshelve. */
  readonly original: NodeId;
  /** That parent with the changes that were uncommitted then. */
  readonly pending: NodeId;
  /** The working copy's parents during the conflict: the pending and the shelved changeset. */
  readonly parents: readonly NodeId[];
  readonly temporary: readonly NodeId[];
  readonly branchToRestore: string | undefined;
  readonly keep: boolean;
  readonly bookmark: string | undefined;
  readonly interactive: boolean;
}

export function isUnshelving(repo: RepositoryStorage): boolean {
  return repo.metadata.exists(FILE);
}

/** Undefined if the file is damaged, or names changesets that are gone. */
export function readUnshelveState(repo: EvolvingHistory): UnshelveState | undefined {
  const [version, ...lines] = splitLines(repo.metadata.readTextIfExists(FILE) ?? "");
  if (version !== "1" && version !== "2") return undefined;
  const values = new Map(
    lines.map((line, index) => (version === "1" ? [KEYS[index], line] : splitOnce(line, "="))),
  );
  const [name, original, pending, parents, temporary, branch, keep, bookmark] = KEYS.map(
    (key) => values.get(key) ?? "",
  );
  const needed = [original, pending, ...splitWords(parents)];
  if (!name || needed.length < 4 || !needed.every((id) => isNodeId(id) && repo.has(id, "all")))
    return undefined;
  const { encoding } = repo.ui;
  return {
    name,
    original,
    pending,
    parents: splitWords(parents),
    temporary: splitWords(temporary).filter((id) => isNodeId(id) && repo.has(id, "all")),
    branchToRestore: encoding.fromLocal(branch) || undefined,
    keep: keep === "keep",
    bookmark: bookmark && bookmark !== NO_BOOKMARK ? encoding.fromLocal(bookmark) : undefined,
    interactive: values.get("interactive") === "interactive",
  };
}

export function writeUnshelveState(repo: RepositoryStorage, state: UnshelveState): void {
  const { encoding } = repo.ui;
  const values = [
    ...[state.name, state.original, state.pending, state.parents.join(" "), state.temporary.join(" ")],
    encoding.toLocal(state.branchToRestore ?? ""),
    state.keep ? "keep" : "nokeep",
    encoding.toLocal(state.bookmark ?? NO_BOOKMARK),
  ];
  const lines = KEYS.map((key, index) => `${key}=${values[index]}\n`);
  repo.metadata.write(FILE, `2\n${lines.join("")}${state.interactive ? "interactive=interactive\n" : ""}`);
}

export function clearUnshelveState(repo: RepositoryStorage): void {
  repo.metadata.remove(FILE);
}
