// Other extensions' files and notes, which come back together with the history.
import type { DataChange, Repository } from "amalgam-hg";
import { decode, encode, type MoveList } from "../log/format.ts";
import type { OperationLog } from "../log/log.ts";
import { type Moves, readOperation } from "../log/operation.ts";

/** Both versions go into the log each time, so a larger file is left out. */
const LARGEST = 4 << 20;

const encoded = (contents: Uint8Array | undefined) => (contents ? encode(contents) : null);

export function dataMoves(changes: readonly DataChange[]): MoveList<string> {
  return changes
    .filter(({ before, after }) => Math.max(before?.length ?? 0, after?.length ?? 0) <= LARGEST)
    .map(({ key, before, after }) => [key, encoded(before), encoded(after)] as const)
    .filter(([, before, after]) => before !== after);
}

/** A rollback restores data unannounced, and it can only be the last operation's. Gives what has changed since. */
export function watchLastData(log: OperationLog): () => MoveList<string> {
  const { data } = log.repo.storage;
  const last = log.index.entries.at(-1);
  const keys = last?.hasData ? [...(readOperation(log, last)?.data.keys() ?? [])] : [];
  const originals = keys.map((key) => ({ key, before: data.read(key) }));
  return () => dataMoves(originals.map((original) => ({ ...original, after: data.read(original.key) })));
}

/** What something else has changed since stays as it is. */
export function restoreData({ storage, ui }: Repository, moves: Moves<string>): void {
  for (const [key, { before, after }] of moves) {
    const now = encoded(storage.data.read(key));
    if (now === before) storage.data.write(key, after === null ? undefined : decode(after));
    else if (now !== after) ui.warn(`warning: not restoring ${key}, which has changed since\n`);
  }
}
