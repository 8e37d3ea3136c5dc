// `.hg/rebasestate`, one value to a line: the original working-copy parent; an unused line; the external
// parent of a collapse; the collapse, keep and keepbranches flags as 0 or 1; the active bookmark; and then
// `source:result:destination` for each changeset, with -1 as the result of one that is still to do.
import { type Changeset, HgError, type PlanCodec, type Repository, toText } from "amalgam-hg";

export const STATE_FILE = "rebasestate";
const PENDING = "-1";
/** Results that old releases of Mercurial wrote for changesets which take no part. */
const RETIRED_RESULT = /^-[2-5]$/;
const HASH = /^[0-9a-f]{40}$/;

export interface Move {
  readonly source: Changeset;
  readonly destination: Changeset;
  /** Where its children go: the new changeset, itself if it stays, or what it was dropped in favour of. */
  result?: Changeset;
  /** It was dropped, so its result is not its successor. */
  skipped?: boolean;
}

export interface RebaseState {
  readonly originalParent: Changeset;
  /** The one parent outside the set that a collapsed changeset keeps. */
  readonly externalParent: Changeset | undefined;
  readonly collapse: boolean;
  readonly keep: boolean;
  readonly keepBranches: boolean;
  /** Changesets that change no file stay, and so does the closing of a branch. */
  readonly keepEmpty: boolean;
  readonly activeBookmark: string | undefined;
  /** By the source's number, in ascending order. */
  readonly moves: Map<number, Move>;
}

function formatState(repo: Repository, state: RebaseState): string {
  const lines = [
    state.originalParent.id,
    "",
    (state.externalParent ?? repo.nullChangeset).id,
    ...[state.collapse, state.keep, state.keepBranches].map(Number),
    state.activeBookmark ?? "",
  ];
  for (const { source, result, destination } of state.moves.values()) {
    lines.push(`${source.id}:${result && result.rev >= 0 ? result.id : PENDING}:${destination.id}`);
  }
  return `${lines.join("\n")}\n`;
}

/** The state cannot be used. All that can be done with it is to clear it. */
export class BrokenState extends HgError {
  constructor(message: string) {
    super("abort", message, { hint: 'use "hg rebase --abort" to clear broken state' });
  }
}

/** The file is sound, but names a changeset that is gone. */
export class InconsistentState extends BrokenState {
  constructor() {
    super("cannot continue inconsistent rebase");
  }
}

/** The changeset that `amend --restack` began with. The file has no place to say that a rebase is such a one. */
function wasAmended({ source, destination, result }: Move): boolean {
  return result?.id === destination.id && destination.extra.amend_source === source.id;
}

/** The file does not say which changesets were dropped: they are those whose result was already there. */
function markSkipped(moves: readonly Move[]): void {
  const seen = new Set(moves.map((move) => move.destination.id));
  for (const move of moves) {
    if (!move.result || wasAmended(move)) continue;
    move.skipped = seen.has(move.result.id);
    seen.add(move.result.id);
  }
}

function parseState(repo: Repository, contents: Uint8Array): RebaseState {
  const lines = toText(contents).split(/\r?\n/);
  if (lines.length < 7) throw new BrokenState(`.hg/${STATE_FILE} is incomplete`);

  const damaged = (line: number) => new BrokenState(`.hg/${STATE_FILE} is damaged at line ${line + 1}`);
  const changesetAt = (line: number, id = lines[line]): Changeset => {
    if (!HASH.test(id)) throw damaged(line);
    const changeset = repo.find(id);
    if (!changeset) throw new InconsistentState();
    return changeset;
  };
  const flagAt = (line: number): boolean => {
    if (!/^[01]$/.test(lines[line])) throw damaged(line);
    return lines[line] === "1";
  };

  const [collapse, keep, keepBranches] = [3, 4, 5].map(flagAt);
  const hasBookmarkLine = !lines[6].includes(":");
  const moves: Move[] = [];
  for (let line = hasBookmarkLine ? 7 : 6; line < lines.length; line++) {
    if (lines[line] === "") continue;
    const [source, result = "", destination = lines[1]] = lines[line].split(":");
    if (RETIRED_RESULT.test(result)) continue;
    const pending = result === PENDING || result === repo.nullChangeset.id;
    moves.push({
      source: changesetAt(line, source),
      destination: changesetAt(line, destination),
      result: pending ? undefined : changesetAt(line, result),
    });
  }
  if (moves.length === 0) throw new BrokenState(`.hg/${STATE_FILE} is incomplete`);
  moves.sort((left, right) => left.source.rev - right.source.rev);
  if (!collapse) markSkipped(moves);

  const externalParent = changesetAt(2);
  return {
    originalParent: changesetAt(0),
    externalParent: externalParent.rev < 0 ? undefined : externalParent,
    collapse,
    keep,
    keepBranches,
    keepEmpty: keepBranches && moves.some(wasAmended),
    activeBookmark: (hasBookmarkLine && lines[6]) || undefined,
    moves: new Map(moves.map((move) => [move.source.rev, move])),
  };
}

/** A step is a move. The file has neither their order nor a cursor: a move that has a result is passed over. */
export function rebaseCodec(repo: Repository): PlanCodec<Move, RebaseState> {
  return {
    file: STATE_FILE,
    format: ({ data }) => formatState(repo, data),
    parse(contents) {
      const data = parseState(repo, contents);
      return { steps: [...data.moves.values()], origin: data.originalParent.id, data };
    },
  };
}
