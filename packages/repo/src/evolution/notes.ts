// What extensions have noted about changesets, in the store's file `changeset-notes`. It is only appended to, so
// any Mercurial can roll it back. The first line is `{"version":1}`, and each other is a `NoteRecord` in JSON.
// No note is ever copied or removed: a rewrite says what each successor came from, and a reader follows that back.
import { HgError } from "@amalgam/base/errors";
import type { NodeId } from "@amalgam/base/node-id";
import type { RepositoryStorage } from "../storage/repository-storage.ts";
import type { RepositoryTransaction } from "../storage/transaction.ts";
import type { Replacement } from "./create-markers.ts";
import type { EvolvingHistory } from "./evolving-history.ts";

export const NOTES_FILE = "changeset-notes";
const HEADER = '{"version":1}';
/** Where Mercurial says what a changeset was made from, newest kind first. */
const SOURCE_EXTRAS = ["amend_source", "histedit_source", "rebase_source"];

/** `null` is a note that was deleted, which hides an inherited one. `withdrawn` takes back what was set. */
type NoteRecord =
  | readonly [type: "set", id: NodeId, kind: string, value: unknown]
  | readonly [type: "withdrawn", id: NodeId, kind: string]
  | readonly [type: "rewritten", id: NodeId, from: readonly NodeId[]];

/** Makes one note of those of the changesets that were folded together. */
export type Combine = (values: readonly unknown[]) => unknown;

function parseRecord(line: string): NoteRecord | undefined {
  try {
    const record = JSON.parse(line);
    const isSound = record[0] === "rewritten" ? Array.isArray(record[2]) : typeof record[2] === "string";
    return isSound && typeof record[1] === "string" ? record : undefined;
  } catch {
    return undefined;
  }
}

function append(
  repo: RepositoryStorage,
  transaction: RepositoryTransaction,
  records: readonly NoteRecord[],
): string {
  const header = repo.storeDirectory.stat(NOTES_FILE)?.size ? "" : `${HEADER}\n`;
  const text = header + records.map((record) => `${JSON.stringify(record)}\n`).join("");
  transaction.append(NOTES_FILE, text);
  return text;
}

/** Lets notes follow a rewrite, whichever extensions are enabled. A repository without notes gets no file. */
export function recordRewrite(
  repo: RepositoryStorage,
  transaction: RepositoryTransaction,
  replacements: readonly Replacement[],
): void {
  if (!repo.storeDirectory.exists(NOTES_FILE)) return;
  const records = replacements.flatMap(({ old, successors }) =>
    successors.map((id): NoteRecord => ["rewritten", id, old]),
  );
  append(repo, transaction, records);
}

export class ChangesetNotes {
  private byChangeset = new Map<NodeId, { readonly record: NoteRecord; readonly line: number }[]>();
  private lines = 0;
  private stamp = "";

  constructor(private readonly repo: EvolvingHistory) {}

  /** The changeset's own note, or else the one that it has inherited. */
  get(kind: string, id: NodeId, combine: Combine): unknown {
    this.refresh();
    if (this.lines === 0) return undefined;
    const asking = new Set<NodeId>();
    const inherit = (ids: readonly NodeId[], before: number): unknown => {
      const values = ids.map((each) => find(each, before));
      if (values.length < 2 || values.every((value) => value === undefined)) return values[0];
      return combine(values.map((value) => structuredClone(value ?? undefined))) ?? null;
    };
    const find = (wanted: NodeId, before: number): unknown => {
      let [isRewritten, isWithdrawn] = [false, false];
      for (const { record, line } of this.byChangeset.get(wanted)?.toReversed() ?? []) {
        if (line >= before || (record[0] === "rewritten" ? isRewritten : isWithdrawn || record[2] !== kind))
          continue;
        if (record[0] === "set") return record[3];
        const value = record[0] === "rewritten" ? inherit(record[2], line) : undefined;
        if (value !== undefined) return value;
        isRewritten ||= record[0] === "rewritten";
        isWithdrawn ||= record[0] === "withdrawn";
      }
      if (isRewritten || asking.has(wanted)) return undefined;
      asking.add(wanted);
      const value = this.foreignSources(wanted)
        .map((ids) => inherit(ids, before))
        .find((each) => each !== undefined);
      asking.delete(wanted);
      return value;
    };
    return structuredClone(find(id, Number.POSITIVE_INFINITY) ?? undefined);
  }

  /** What was set on this very changeset. */
  own(kind: string, id: NodeId): unknown {
    this.refresh();
    const last = this.byChangeset.get(id)?.findLast(({ record }) => record[2] === kind);
    return last?.record[3];
  }

  /** Undefined goes back to what the changeset has inherited. */
  setOwn(transaction: RepositoryTransaction, kind: string, id: NodeId, value: unknown): void {
    this.refresh();
    this.take(
      append(this.repo, transaction, [
        value === undefined ? ["withdrawn", id, kind] : ["set", id, kind, value],
      ]),
    );
    this.stamp = this.currentStamp();
    transaction.on("abort", NOTES_FILE, () => {
      this.stamp = "";
    });
  }

  /** What another program, or another repository, may have made a changeset from. A copy's source does not count. */
  private foreignSources(id: NodeId): NodeId[][] {
    const { repo } = this;
    const marked = new Set(repo.obsolescence.markersTo(id).map((marker) => marker.predecessor));
    if (marked.size > 0 || !repo.has(id, "all")) return [[...marked]];
    const { extra } = repo.changeset(id);
    return SOURCE_EXTRAS.map((name) => extra[name]?.split(",") ?? []).filter((ids) =>
      ids.every((source) => /^[0-9a-f]{40}$/.test(source) && !repo.has(source, "all")),
    );
  }

  private currentStamp(): string {
    const stats = this.repo.storeDirectory.stat(NOTES_FILE);
    return `${stats?.size} ${stats?.mtimeMs}`;
  }

  private refresh(): void {
    const stamp = this.currentStamp();
    if (stamp === this.stamp) return;
    [this.byChangeset, this.lines, this.stamp] = [new Map(), 0, ""];
    this.take(this.repo.storeDirectory.readTextIfExists(NOTES_FILE) ?? "");
    this.stamp = stamp;
  }

  /** A last line without its end is still being written. */
  private take(text: string): void {
    for (const content of text.split("\n").slice(0, -1)) {
      const line = ++this.lines;
      if (line === 1 && content === HEADER) continue;
      const record = line === 1 ? undefined : parseRecord(content);
      if (!record) {
        const problem = /^\{"version":\d/.test(content)
          ? "was written by a later release"
          : `is damaged at line ${line}`;
        throw new HgError("storage", `${this.repo.storeDirectory.pathOf(NOTES_FILE)} ${problem}`);
      }
      const records = this.byChangeset.get(record[1]) ?? [];
      records.push({ record, line });
      this.byChangeset.set(record[1], records);
    }
  }
}
