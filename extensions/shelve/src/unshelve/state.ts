// .hg/shelvedstate holds an unshelve that stopped at conflicts. Its first line is a version. Version 2 goes
// on with `key=value` lines; version 1 has only the values, in the order of `KEYS`.
import { type Repository, toText } from "amalgam-hg";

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
  readonly original: string;
  /** That parent with the changes that were uncommitted then. */
  readonly pending: string;
  /** The working copy's parents during the conflict: the pending and the shelved changeset. */
  readonly parents: readonly string[];
  readonly temporary: readonly string[];
  readonly branchToRestore: string | undefined;
  readonly keep: boolean;
  readonly bookmark: string | undefined;
  readonly interactive: boolean;
}

export function isUnshelving(repo: Repository): boolean {
  return repo.metadata.exists(FILE);
}

/** Undefined if the file is damaged, or names changesets that are gone. */
export function readUnshelveState(repo: Repository): UnshelveState | undefined {
  const [version, ...lines] = toText(repo.metadata.read(FILE) ?? new Uint8Array()).split(/\r\n?|\n/);
  if (version !== "1" && version !== "2") return undefined;
  const values = new Map(
    lines.map((line, index) => {
      const [key, ...value] = version === "1" ? [KEYS[index], line] : line.split("=");
      return [key, value.join("=")];
    }),
  );
  const [name, original, pending, parents, temporary, branch, keep, bookmark] = KEYS.map(
    (key) => values.get(key) ?? "",
  );
  const splitWords = (text: string) => text.match(/\S+/g) ?? [];
  const isPresent = (id: string) => /^[0-9a-f]{40}$/.test(id) && repo.find(id) !== undefined;
  const needed = [original, pending, ...splitWords(parents)];
  if (!name || needed.length < 4 || !needed.every(isPresent)) return undefined;
  const { ui } = repo;
  return {
    name,
    original,
    pending,
    parents: splitWords(parents),
    temporary: splitWords(temporary).filter(isPresent),
    branchToRestore: ui.fromLocal(branch) || undefined,
    keep: keep === "keep",
    bookmark: bookmark && bookmark !== NO_BOOKMARK ? ui.fromLocal(bookmark) : undefined,
    interactive: values.get("interactive") === "interactive",
  };
}

export function writeUnshelveState(repo: Repository, state: UnshelveState): void {
  const { ui } = repo;
  const values = [
    ...[state.name, state.original, state.pending, state.parents.join(" "), state.temporary.join(" ")],
    ui.toLocal(state.branchToRestore ?? ""),
    state.keep ? "keep" : "nokeep",
    ui.toLocal(state.bookmark ?? NO_BOOKMARK),
  ];
  const lines = KEYS.map((key, index) => `${key}=${values[index]}\n`);
  repo.metadata.write(FILE, `2\n${lines.join("")}${state.interactive ? "interactive=interactive\n" : ""}`);
}

export function clearUnshelveState(repo: Repository): void {
  repo.metadata.remove(FILE);
}
