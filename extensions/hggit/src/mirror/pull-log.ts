// Lets undo, rollback and recover take back what a pull did to Git's names. Refs can take no part in a transaction, so
// a pull lists its moves and counts itself in a file that does, and the names then follow that count. In the store:
//
//   git-pulls/count         the number of the last pull that stands
//   git-pulls/log/followed  the number of the last pull whose moves have been made
//   git-pulls/log/N         `{ "version": 1, "refs": MOVES, "tags": MOVES }`
import { type Repository, toText } from "amalgam-hg";
import { describeObjects } from "../git/objects.ts";
import type { Mirror, NameChanges } from "./mirror.ts";

export const PULL_LOG = "git-pulls/log";
const COUNT = "git-pulls/count";
const FOLLOWED = `${PULL_LOG}/followed`;
const VERSION = 1;
const PULLS_KEPT = 100;

type Move = readonly [name: string, before: string | null, after: string | null];
type Names = ReadonlyMap<string, string>;
type Changes = ReadonlyMap<string, string | undefined>;

function readText({ storage }: Repository, name: string): string {
  return toText(storage.files.read(name) ?? new Uint8Array());
}

function readNumber(repo: Repository, name: string): number {
  return Number(/^\d{1,9}$/m.exec(readText(repo, name))?.[0] ?? 0);
}

/** One that has expired, or cannot be read, moves nothing. The next pull sets those names right. */
function readPull(repo: Repository, number: number): { refs: Move[]; tags: Move[] } {
  try {
    const pull = JSON.parse(readText(repo, `${PULL_LOG}/${number}`));
    if (pull.version === VERSION) return pull;
  } catch {}
  return { refs: [], tags: [] };
}

/** Call it inside the pull's transaction. Gives the function that changes the names once that has closed. */
export function logPull(mirror: Mirror, changes: NameChanges): () => void {
  const { files } = mirror.repo.storage;
  const movesOf = (now: Names, changed: Changes) =>
    Array.from(changed, ([name, id]): Move => [name, now.get(name) ?? null, id ?? null]);
  const [refs, tags] = [movesOf(mirror.refs(), changes.refs), movesOf(mirror.tags(), changes.tags)];
  const number = readNumber(mirror.repo, COUNT) + 1;
  files.write(`${PULL_LOG}/${number}`, JSON.stringify({ version: VERSION, refs, tags }));
  files.write(COUNT, `${number}\n`);
  return () => {
    mirror.setNames(changes);
    files.write(FOLLOWED, `${number}\n`);
    if (number > PULLS_KEPT) files.remove(`${PULL_LOG}/${number - PULLS_KEPT}`);
  };
}

/** A name that something else has moved since, such as a push or hg-git, stays. */
function outcomeOf(moves: readonly Move[], now: Names, isBackward: boolean): Map<string, string | undefined> {
  const changes = new Map<string, string | undefined>();
  for (const [name, before, after] of moves) {
    const [from, to] = isBackward ? [after, before] : [before, after];
    if (((changes.has(name) ? changes : now).get(name) ?? null) === from) changes.set(name, to ?? undefined);
  }
  return changes;
}

/** Takes back the moves of pulls that no longer stand, and makes those that are due. It needs the store's lock. */
export function followPulls(mirror: Mirror): void {
  const { repo } = mirror;
  const [count, followed] = [readNumber(repo, COUNT), readNumber(repo, FOLLOWED)];
  if (count === followed || repo.storage.state.needsRecovery) return;
  const isBackward = count < followed;
  const length = Math.min(Math.abs(count - followed), PULLS_KEPT);
  const pulls = Array.from({ length }, (_, step) =>
    readPull(repo, isBackward ? followed - step : count - length + step + 1),
  );
  const outcome = (kind: keyof NameChanges, now: Names) =>
    outcomeOf(
      pulls.flatMap((pull) => pull[kind]),
      now,
      isBackward,
    );
  if (mirror.exists) {
    const refs = outcome("refs", mirror.refs());
    // Git may have pruned what no ref led to meanwhile.
    const present = describeObjects(
      mirror.git,
      [...refs.values()].flatMap((id) => id ?? []),
    );
    for (const [ref, id] of refs) if (id && !present.has(id)) refs.delete(ref);
    mirror.setNames({ refs, tags: outcome("tags", mirror.tags()) });
  }
  repo.storage.files.write(FOLLOWED, `${count}\n`);
}
