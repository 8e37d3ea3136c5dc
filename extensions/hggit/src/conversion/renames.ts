// Guessing copies and renames for `git.similarity`. They are part of the hash, so the measure is not Git's but the one
// that hg-git uses: the share of bytes in lines that both files have, with long lines cut into pieces.
import { type Config, HgError } from "amalgam-hg";
import { compareBytes } from "../formats/text.ts";
import { readTree, SUBMODULE_MODE, type TreeChange, type TreeEntry, withObjects } from "../git/objects.ts";
import type { Git } from "../git/program.ts";

const LONGEST_PIECE = 64;

export interface RenameSettings {
  readonly similarity: number;
  readonly limit: number;
  readonly considersUnchanged: boolean;
}

type Candidate = TreeEntry & { readonly path: string; readonly isRemoved?: boolean };

/** Undefined if nothing is to be guessed. */
export function renameSettings(config: Config): RenameSettings | undefined {
  const similarity = config.integer("git", "similarity") ?? 0;
  const limit = config.integer("git", "renamelimit") ?? 0;
  if (similarity < 0 || similarity > 100)
    throw new HgError("config", "git.similarity must be between 0 and 100");
  if (limit < 0) throw new HgError("config", "git.renamelimit must be non-negative");
  const considersUnchanged = config.boolean("git", "findcopiesharder");
  return similarity > 0
    ? { similarity, limit: limit || Number.POSITIVE_INFINITY, considersUnchanged }
    : undefined;
}

/** The number of bytes that each distinct piece makes up. */
function piecesOf(contents: Buffer): Map<string, number> {
  const pieces = new Map<string, number>();
  for (const [piece] of contents
    .toString("latin1")
    .matchAll(new RegExp(`[^\\n]{0,${LONGEST_PIECE - 1}}[^]`, "g")))
    pieces.set(piece, (pieces.get(piece) ?? 0) + piece.length);
  return pieces;
}

function isSameKind(left: TreeEntry, right: TreeEntry): boolean {
  return left.mode.slice(0, 2) === right.mode.slice(0, 2);
}

/** A folder's files come right after its own name. */
function inTreeOrder(left: Candidate, right: Candidate): number {
  return compareBytes(left.path.replaceAll("/", "\0"), right.path.replaceAll("/", "\0"));
}

/** Pairs files with equal contents in order. Gives the removed files that this uses up. */
function pairEqual(added: readonly Candidate[], sources: readonly Candidate[], copies: Map<string, string>) {
  const byId = new Map<string, Candidate[]>();
  for (const source of sources) byId.set(source.id, [...(byId.get(source.id) ?? []), source]);
  const turns = new Map<string, number>();
  const used = new Set<Candidate>();
  for (const file of added) {
    const equal = byId.get(file.id);
    const turn = turns.get(file.id) ?? 0;
    turns.set(file.id, turn + 1);
    if (!equal || (turn < equal.length && !isSameKind(equal[turn], file))) continue;
    const source = equal[turn] ?? equal[0];
    copies.set(file.path, source.path);
    if (source.isRemoved && turn < equal.length) used.add(source);
  }
  return used;
}

/** Sources by destination. */
export function guessCopies(
  git: Git,
  parent: string,
  changes: readonly TreeChange[],
  { similarity, limit, considersUnchanged }: RenameSettings,
): Map<string, string> {
  const copies = new Map<string, string>();
  const added: Candidate[] = [];
  const sources: Candidate[] = [];
  for (const { path, before, after } of changes) {
    const isEdit = before && after && isSameKind(before, after);
    if (after && !isEdit) added.push({ ...after, path });
    if (before) sources.push({ ...before, path, isRemoved: !isEdit });
  }
  if (added.length === 0) return copies;
  const changed = new Set(changes.map(({ path }) => path));
  for (const [path, entry] of considersUnchanged ? readTree(git, parent) : [])
    if (!changed.has(path)) sources.push({ ...entry, path });
  const used = pairEqual(added.sort(inTreeOrder), sources.sort(inTreeOrder), copies);
  const [open, unused] = [
    added.filter(({ path }) => !copies.has(path)),
    sources.filter((each) => !used.has(each)),
  ];
  if (open.length * unused.length === 0 || open.length * unused.length > limit ** 2) return copies;

  const files = (list: Candidate[]) => list.filter(({ mode }) => mode !== SUBMODULE_MODE);
  const measured = (list: readonly Candidate[]) =>
    withObjects(
      git,
      list.map(({ id }) => id),
      (objects) =>
        list.map((file) => {
          const contents = objects.require(file.id);
          return { ...file, size: contents.length, pieces: piecesOf(contents) };
        }),
    );
  const earlier = measured(files(unused).sort((left, right) => compareBytes(left.path, right.path)));
  for (const file of measured(files(open))) {
    let best = similarity;
    for (const source of earlier) {
      if (!isSameKind(source, file)) continue;
      let common = 0;
      for (const [piece, count] of file.pieces) common += Math.min(count, source.pieces.get(piece) ?? 0);
      const score = Math.floor((common * 100) / Math.max(file.size, source.size));
      if (score > best) copies.set(file.path, source.path);
      best = Math.max(best, score || 0);
    }
  }
  return copies;
}
