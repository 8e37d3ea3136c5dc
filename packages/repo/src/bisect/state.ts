// `.hg/bisect.state` has a line of `KIND ID` for each mark.
import { HgError } from "@amalgam/base/errors";
import { isNodeId, type NodeId } from "@amalgam/base/node-id";
import { splitLines, splitWords } from "@amalgam/base/strings";
import type { RepositoryStorage } from "../storage/repository-storage.ts";

const FILE = "bisect.state";
const KINDS = ["bad", "current", "good", "skip"] as const;

export type BisectState = Record<(typeof KINDS)[number], NodeId[]>;

export function readBisectState(repo: RepositoryStorage): BisectState {
  const state: BisectState = { bad: [], current: [], good: [], skip: [] };
  for (const [word, id = ""] of splitLines(repo.metadata.readTextIfExists(FILE) ?? "").map(splitWords)) {
    const kind = KINDS.find((candidate) => candidate === word);
    if (!kind || !isNodeId(id)) {
      throw new HgError("abort", `unknown bisect kind ${word}`, {
        hint: "use 'hg bisect --reset' to start again",
      });
    }
    state[kind].push(id);
  }
  return state;
}

export function writeBisectState(
  repo: RepositoryStorage,
  state: Record<keyof BisectState, readonly NodeId[]>,
): void {
  const lines = KINDS.flatMap((kind) => state[kind].map((id) => `${kind} ${id}\n`));
  repo.withWorkingCopyLock(() => repo.metadata.write(FILE, lines.join("")));
}

export function resetBisectState(repo: RepositoryStorage): void {
  repo.metadata.remove(FILE);
}
